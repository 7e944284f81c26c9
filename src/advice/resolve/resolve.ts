import { normalise, type Chain } from '../errors/causes.js';
import { declarationOf } from '../errors/fault.js';
import type { Answer, FullAnswer } from '../handlers/answer.js';
import type { Handler, HandlerContext, Step } from '../handlers/handlers.js';
import { applyAnswer, assertSendable, declaredAnswer, defaultAnswer } from './full-answer.js';
import { candidatesIn, type Candidate, type Scope } from './scope.js';
import { StatusByConvention, type Translation } from './translation.js';

/** A failure of the error handling itself. It is logged beside the original. */
export interface Mishap {
  readonly source: string;
  readonly error: Error;
}

export interface ResolveInput {
  readonly chain: Chain;
  readonly context: HandlerContext;
  /** By name, in the order in which they are tried. */
  readonly translations: ReadonlyMap<string, Translation>;
  readonly overrides: Readonly<Record<string, Handler | undefined>>;
  /** What the overrides have said, so that `defaultStatusOf` does not make one run twice. */
  readonly overrideAnswers: Map<Error, Promise<Answer | undefined>>;
  /** Whether an error names its status in some other way than by declaring it. */
  readonly hasStatus?: ((error: Error) => boolean) | undefined;
  /** What the server's own parser threw at this request, if anything. */
  readonly parserError: Error | undefined;
  readonly mishaps: Mishap[];
  /** Filled in if present. */
  readonly steps: Step[] | undefined;
}

const DECLARED = 'declared status';
const TRANSLATED = 'built-in translations';

/** The first answer wins: each scope in turn, a declared status, a translation, and then 500. */
export async function resolve(scopes: readonly Scope[], input: ResolveInput): Promise<FullAnswer> {
  const [thrown] = input.chain;
  const errors = input.hasStatus?.(thrown) ? [thrown] : upToDeclaration(input.chain);
  for (const scope of scopes) {
    const candidates = candidatesIn(scope, errors);
    if (candidates.length === 0) input.steps?.push({ scope: scope.name, outcome: 'no match' });
    for (const candidate of candidates) {
      const answer = await ask(scope.name, candidate, input);
      if (answer === 'threw') break;
      if (answer === 'declined') continue;
      const matched = errors.slice(errors.indexOf(candidate.error));
      return applyAnswer(answer, await unhandled(matched, { ...input, steps: undefined }));
    }
  }
  return await unhandled(errors, input);
}

/** The chain as far as the first error that declares a status. That error speaks for its causes. */
export function upToDeclaration(chain: Chain): readonly Error[] {
  const index = chain.findIndex(declarationOf);
  return index === -1 ? chain : chain.slice(0, index + 1);
}

async function ask(
  scope: string,
  { registration, error }: Candidate,
  { context, steps, mishaps }: ResolveInput,
): Promise<Answer | 'declined' | 'threw'> {
  const record = (outcome: Step['outcome']): unknown =>
    steps?.push({
      scope,
      outcome,
      handler: registration.name,
      error,
      declaredAt: registration.declaredAt?.(),
    });
  try {
    const answer = await registration.handle(error, context);
    if (answer) assertSendable(answer);
    record(answer ? 'answered' : 'declined');
    return answer ?? 'declined';
  } catch (thrown) {
    mishaps.push({ source: registration.name, error: normalise(thrown) });
    record('threw');
    return 'threw';
  }
}

/** What these errors get with no handler's help. */
async function unhandled(errors: readonly Error[], input: ResolveInput): Promise<FullAnswer> {
  const last = errors.at(-1);
  if (last && declarationOf(last)) {
    input.steps?.push({ scope: DECLARED, outcome: 'answered', error: last });
    return declaredAnswer(last);
  }
  input.steps?.push({ scope: DECLARED, outcome: 'no match' });
  return await translated(errors, input);
}

async function translated(errors: readonly Error[], input: ResolveInput): Promise<FullAnswer> {
  const { context, parserError } = input;
  const { req, thrown } = context;
  for (const error of errors) {
    const foreign = { error, req, isThrown: error === thrown, refused: error === parserError };
    for (const [name, translate] of input.translations) {
      const fault = translate(foreign);
      if (!fault) continue;
      const isByConvention = fault instanceof StatusByConvention;
      return await overridden(name, error, { ...declaredAnswer(fault), isByConvention }, input);
    }
  }
  input.steps?.push(
    { scope: TRANSLATED, outcome: 'no match' },
    { scope: 'default 500', outcome: 'answered' },
  );
  return defaultAnswer(500);
}

async function overridden(
  name: string,
  error: Error,
  builtIn: FullAnswer,
  input: ResolveInput,
): Promise<FullAnswer> {
  const override = input.overrides[name];
  if (override) {
    const { overrideAnswers: answers, context } = input;
    const handle: Handler = () => {
      const answer = answers.get(error) ?? Promise.resolve().then(() => override(error, context));
      answers.set(error, answer);
      return answer;
    };
    const registration = { name: `${name} (overridden)`, handle };
    const answer = await ask(TRANSLATED, { registration, error }, input);
    if (typeof answer === 'object') return applyAnswer(answer, builtIn);
  }
  input.steps?.push({ scope: TRANSLATED, outcome: 'answered', handler: name, error });
  return builtIn;
}
