/** Why a value cannot be taken, in a sentence that a person can act on. */
export class InvalidValue {
  constructor(
    readonly code: string,
    readonly message: string,
  ) {}
}

/** Turns what a client sent into a value, or refuses it. `label` is the field's name in sentences. */
export type Reader<T> = (value: unknown, label: string) => T | InvalidValue;
