import { Fault, type Declaration, type Layer } from '../advice/index.js';

abstract class ServiceError extends Fault {
  static override readonly layer: Layer = 'service';
}

/** Says what the service was doing. It declares no status, so its cause decides the answer. */
export class ServiceFailure extends ServiceError {}

/** A subclass of this, or of the next two, needs `declares` only for a code of its own. */
export abstract class NotFound extends ServiceError {
  static override readonly declares: Declaration = {
    status: 404,
    code: 'NOT_FOUND',
    meaning: 'What was asked for does not exist. It may have been deleted.',
    remedy: 'Check the address and what you sent, and try again.',
  };

  constructor(resource: string, id: bigint | number | string, options?: ErrorOptions) {
    super(`${resource} not found with id : '${id}'`, options);
  }
}

/** The request clashes with what is stored. */
export abstract class Conflict extends ServiceError {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'CONFLICT',
    meaning: 'The request clashes with what is stored.',
    remedy: 'Check what is stored now, and change the request to fit it.',
  };
}

export abstract class ValueTaken extends Conflict {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'VALUE_TAKEN',
    meaning: 'A value must be unique, and another record has it.',
    remedy: 'Choose a different value.',
  };

  constructor(resource: string, field: string, options?: ErrorOptions) {
    const message = `Another ${resource} already has this ${field}. Choose a different one.`;
    super(message, { ...options, errors: [{ field, code: 'taken', message }] });
  }
}

export class BusinessRuleViolated extends ServiceError {
  static override readonly declares: Declaration = {
    status: 422,
    code: 'BUSINESS_RULE_VIOLATED',
    meaning: 'The request is well formed, but breaks a business rule that has no code of its own.',
    remedy: 'Read the rule in the message, and change the request to fit it.',
  };
}

/** The write named the version that its author saw, and another is stored now. */
export class EditConflict extends Conflict {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'EDIT_CONFLICT',
    meaning: 'A concurrent edit: someone else changed this after the form was loaded.',
    remedy: 'Check what is stored now, and send the form again if you still want to.',
  };

  constructor(resource: string, options?: ErrorOptions) {
    super(`This ${resource} has been changed since you loaded it.`, options);
  }
}
