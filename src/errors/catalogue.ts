import * as kernel from '../advice/index.js';
import * as controller from './controller.errors.js';
import * as dao from './dao.errors.js';
import * as service from './service.errors.js';

export interface CatalogueEntry {
  readonly code: string;
  readonly status: number;
  readonly meaning: string;
  readonly remedy: string;
  /** The fixed or default message, where there is one. */
  readonly message: string | undefined;
}

export interface DeclaringClass {
  readonly name: string;
  readonly declares?: kernel.Declaration;
}

export function entryFor({ name, declares }: DeclaringClass): CatalogueEntry {
  if (!declares?.code || !declares.meaning || !declares.remedy) {
    throw new Error(`${name} must declare a code, a meaning and a remedy.`);
  }
  const { code, status, meaning, remedy, message } = declares;
  return { code, status, meaning, remedy, message };
}

function hasOwnDeclaration(value: unknown): value is DeclaringClass {
  return (
    typeof value === 'function' &&
    value.prototype instanceof kernel.Fault &&
    Object.hasOwn(value, 'declares')
  );
}

export interface Catalogue {
  /** Every code, by status. */
  readonly entries: readonly CatalogueEntry[];
  readonly findEntry: (code: string) => CatalogueEntry | undefined;
}

/** Their codes are only defaults, so a class of your own may declare one of them too. */
const BASE_CLASSES: readonly DeclaringClass[] = [
  service.NotFound,
  service.Conflict,
  service.ValueTaken,
];

/** Gathers the classes that these modules and the layers export, so there is no list to keep. */
export function createCatalogue(modules: readonly object[]): Catalogue {
  const declared = [kernel, dao, service, controller, ...modules]
    .flatMap((module): unknown[] => Object.values(module))
    .filter(hasOwnDeclaration);
  const own = declared.filter((errorClass) => !BASE_CLASSES.includes(errorClass)).map(entryFor);
  const defaults = BASE_CLASSES.map(entryFor).filter(
    ({ code }) => !own.some((entry) => entry.code === code),
  );
  const entries = [...own, ...defaults].sort(
    (a, b) => a.status - b.status || a.code.localeCompare(b.code),
  );
  const findEntry: Catalogue['findEntry'] = (code) => entries.find((entry) => entry.code === code);

  const repeated = entries.find((entry) => findEntry(entry.code) !== entry);
  if (repeated) throw new Error(`Two error classes declare the code ${repeated.code}.`);
  return { entries, findEntry };
}

const DEFAULT_ANSWERS = Array.from({ length: 200 }, (_, index) =>
  kernel.defaultAnswer(400 + index),
);

/** Describes a status's default code, such as `GONE`, which no class declares. */
export function defaultEntry(code: string): (CatalogueEntry & { series?: string }) | undefined {
  const [answer, another] = DEFAULT_ANSWERS.filter((candidate) => candidate.code === code);
  if (!answer) return undefined;
  const { status, message } = answer;
  const isOurs = status >= 500;
  return {
    code,
    status,
    message,
    // The statuses that have no name share one code.
    series: another && (isOurs ? '5xx' : '4xx'),
    meaning: `${message} This is the general code for an error that has no code of its own.`,
    remedy: isOurs
      ? entryFor(kernel.InternalError).remedy
      : 'Check the address and what you sent, and try again.',
  };
}
