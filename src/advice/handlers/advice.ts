import type { Request } from 'express';
import { causeChain, type ErrorClass } from '../errors/causes.js';
import type { Renderers } from '../render/renderers.js';
import type { Controller } from './controller.js';
import { Handlers, type Answer, type Handler, type Model } from './handlers.js';

export interface BindingRules {
  /** Trim text before it is validated. */
  readonly trim?: boolean;
  /** How this scope's clients write a date, such as `MM/dd/yyyy`. */
  readonly datePattern?: string;
}

/** Matching any one of these is enough. */
export interface AdviceScope {
  /** These controllers, and those that extend them. */
  readonly controllers?: readonly Controller[];
  readonly prefixes?: readonly string[];
  readonly tags?: readonly string[];
}

export type SharedValues = Model | ((req: Request) => Model);

export interface AdviceOptions {
  readonly name: string;
  /** Lowest first; equal orders are one scope. Without one, an advice comes last. */
  readonly order?: number;
  /** Without it, an advice is global. */
  readonly appliesTo?: AdviceScope;
  /** Given to every view in scope, error pages included. */
  readonly model?: SharedValues;
  /** Extra members for every error body in scope. */
  readonly attributes?: SharedValues;
  readonly binding?: BindingRules;
  readonly renderers?: Partial<Renderers>;
}

export class Advice extends Handlers {
  constructor(readonly options: AdviceOptions) {
    super(options.name);
  }
}

/** Handlers, model attributes and binding rules shared by many controllers. */
export function advice(options: AdviceOptions): Advice {
  return new Advice(options);
}

/** An advice written as one function, which sees every error and may decline. */
export function resolver(options: AdviceOptions, resolve: Handler): Advice {
  return advice(options).otherwise(resolve);
}

export interface MappingTable {
  readonly rows: readonly (readonly [ErrorClass, Answer])[];
  /** Errors that the table leaves alone, whether thrown or found among the causes. */
  readonly exclude?: readonly ErrorClass[];
  readonly default?: Answer;
}

/** An advice written as a table from error class to view and status. */
export function mapping(options: AdviceOptions, table: MappingTable): Advice {
  const isExcluded = (error: Error): boolean =>
    table.exclude?.some((type) => error instanceof type) ?? false;
  const unlessExcluded =
    (answer: Answer): Handler =>
    (_error, { thrown }) =>
      causeChain(thrown).some(isExcluded) ? undefined : answer;

  const mapped = advice(options);
  for (const [type, answer] of table.rows) mapped.on(type, unlessExcluded(answer));
  return table.default ? mapped.otherwise(unlessExcluded(table.default)) : mapped;
}
