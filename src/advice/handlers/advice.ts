import type { Request } from 'express';
import { causeChain, type ErrorClass } from '../errors/causes.js';
import type { Answer, Model } from './answer.js';
import type { Controller } from './controller.js';
import type { Converter } from './converter.js';
import { Handlers, type Handler } from './handlers.js';
import type { Messages } from './messages.js';
import type { MediaRenderers, Renderers } from './renderer.js';
import { warn } from './warn.js';

/** How a scope's input is read. `bindingOf` hands these to the app's binding step. */
export interface BindingRules {
  /** Trim text before it is validated. */
  readonly trim?: boolean;
  /** How this scope's clients write a date, such as `MM/dd/yyyy`. */
  readonly datePattern?: string;
  /** The scope's own types, for `parseAs` and `printAs`. */
  readonly types?: readonly Converter[];
}

/** Matching any one of these is enough. */
export interface AdviceScope {
  /** These controllers, and those that extend them. */
  readonly controllers?: readonly Controller[];
  /** Whole segments, of which any may be a parameter, as in `/users/:id/pets`. */
  readonly prefixes?: readonly string[];
  readonly tags?: readonly string[];
}

/** Where an advice applies, when it is asked, and what it shares with that scope. */
export interface AdviceOptions {
  readonly name: string;
  /** Lowest first; equal orders are one scope. Without one, an advice comes last. */
  readonly order?: number;
  /** Without it, an advice is global. */
  readonly appliesTo?: AdviceScope;
  /** Given to every view in scope, error pages included. */
  readonly model?: Model | ((req: Request) => Model);
  /** Extra members for every error body in scope. */
  readonly attributes?: Model | ((req: Request, error: Error) => Model);
  readonly binding?: BindingRules;
  /** By format, or by the media type of a further one. */
  readonly renderers?: Partial<Renderers> | (Partial<Renderers> & MediaRenderers);
  readonly messages?: Messages;
}

/** What `advice`, `mapping` and `resolver` return. Add handlers with `on` and `otherwise`. */
export class Advice extends Handlers {
  constructor(readonly options: AdviceOptions) {
    super(options.name);
    const mistake = options.appliesTo && mistakeIn(options.appliesTo);
    if (mistake) warn(`The advice "${options.name}" ${mistake}.`);
  }
}

function mistakeIn({
  controllers = [],
  prefixes = [],
  tags = [],
}: AdviceScope): string | undefined {
  const given: unknown[] = [...controllers, ...prefixes, ...tags];
  if (given.length === 0 || given.includes(undefined)) return 'has an empty or undefined appliesTo';
  const odd = prefixes.find((prefix) => /[*{(?]|\/:\w+[^\w/]/.test(prefix));
  return (
    odd && `has the prefix ${odd}, but a prefix takes only plain segments and whole :parameters`
  );
}

/**
 * Handlers, model attributes and binding rules shared by many controllers.
 *
 * @example
 * const billing = advice({ name: 'billing', order: 1, appliesTo: { prefixes: ['/pay'] } })
 *   .on(BankBusy, { status: 503 })
 *   .on(CardDeclined, (error) => ({ status: 402, message: error.reason }));
 */
export function advice(options: AdviceOptions): Advice {
  return new Advice(options);
}

/**
 * An advice written as one function, which sees every error and may decline.
 *
 * @example
 * resolver({ name: 'files' }, (error) => (isMissingFile(error) ? { status: 404 } : undefined));
 */
export function resolver(options: AdviceOptions, resolve: Handler): Advice {
  return advice(options).otherwise(resolve);
}

/** Rows from error class to answer, for `mapping`. */
export interface MappingTable {
  readonly rows: readonly (readonly [ErrorClass, Answer])[];
  /** Errors that the table leaves alone, whether thrown or found among the causes. */
  readonly exclude?: readonly ErrorClass[];
  readonly default?: Answer;
}

/**
 * An advice written as a table from error class to view and status.
 *
 * @example
 * mapping({ name: 'pages' }, { rows: [[SoldOut, { view: 'sold-out', status: 409 }]] });
 */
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
