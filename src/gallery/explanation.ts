import { Fault, messageOf, NonError, type Failure, type Step } from '../advice/index.js';
import { DataIntegrityViolation } from '../errors/dao.errors.js';
import { summarise, type CauseSummary } from '../monitoring/describe.js';
import { originOf, throwingLayer } from '../monitoring/origin.js';

interface Explanation {
  readonly causes: readonly (CauseSummary & { readonly message: string | undefined })[];
  readonly steps: readonly (Omit<Step, 'error' | 'declaredAt'> & {
    matched?: string;
    isCause: boolean;
  })[];
  readonly mishaps: readonly { readonly source: string; readonly type: string }[];
}

/** The kernel's record, less whatever a visitor should not see. */
export function explanationOf({ chain, steps = [], mishaps }: Failure): Explanation {
  const [thrown] = chain;
  return {
    causes: chain.map((error) => ({
      ...summarise(error),
      ...(error === thrown && { layer: throwingLayer(chain) }),
      message: isOurOwn(error) ? messageOf(error) : undefined,
    })),
    steps: steps.map(({ scope, outcome, handler, error }) => ({
      scope,
      outcome,
      handler,
      matched: error?.name,
      isCause: error !== undefined && error !== thrown,
    })),
    mishaps: mishaps.map(({ source, error }) => ({ source, type: error.name })),
  };
}

/** The messages of drivers and of the system name hosts, files and SQL. They are for the log. */
function isOurOwn(error: Error): boolean {
  if (error instanceof DataIntegrityViolation) return false;
  return error instanceof Fault || error instanceof NonError || originOf(error) !== undefined;
}

const WITHHELD = '[withheld here]';

/** The request's log line, less the machine's name, the stacks, and the messages that are withheld. */
export function publicLogLine(line: string, { causes }: Explanation): object {
  const ownMessages = causes.map(({ message }) => message);
  return JSON.parse(line, (name, value: unknown) => {
    if (name === 'hostname' || name === 'pid') return undefined;
    const isPrivate =
      name === 'message'
        ? !ownMessages.includes(String(value))
        : name === 'stack' || name === 'body';
    return isPrivate ? WITHHELD : value;
  }) as object;
}
