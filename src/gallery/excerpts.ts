// Which lines a scenario shows. They come from the real stack and the real resolution.
import { Fault, locationsOf, type Failure } from '../advice/index.js';
import type { Passage, Scenario } from './scenario.js';
import { excerptAt, find, findClass, placeOf, type Excerpt, type Place } from './source.js';

export async function excerptsFor(scenario: Scenario, failure: Failure): Promise<Excerpt[]> {
  const passages = (scenario.passages ?? []).map((passage) => excerptOf(passage, scenario));
  const excerpts = await Promise.all([
    ...failure.chain.map(thrownAt),
    winnerOf(failure),
    ...passages,
  ]);
  const shown = excerpts.filter((excerpt) => excerpt !== undefined);
  const placeName = ({ file, line }: Place): string => `${file}:${line}`;
  return shown.filter(
    (excerpt, index) => shown.map(placeName).indexOf(placeName(excerpt)) === index,
  );
}

export async function excerptOf(
  { title, start, file }: Passage,
  { source }: Scenario,
): Promise<Excerpt> {
  return await excerptAt(title, await find(file ?? source, start));
}

/** The gallery's own line says more than one in the machinery that it called. */
async function thrownAt(error: Error, depth: number): Promise<Excerpt | undefined> {
  const places = (await Promise.all(locationsOf(error).map(placeOf))).filter(
    (place) => place !== undefined,
  );
  const own = places.find(({ file }) => file.startsWith('src/gallery/'));
  const isMadeByUs = depth === 0 && error instanceof Fault;
  const place = own ?? (isMadeByUs ? places[0] : undefined);
  return (
    place &&
    (await excerptAt(depth === 0 ? 'The line that threw' : `Its cause, ${error.name}`, place, 1))
  );
}

async function winnerOf({ steps = [] }: Failure): Promise<Excerpt | undefined> {
  const { declaredAt, error, scope } = steps.at(-1) ?? {};
  const handler = declaredAt && (await placeOf(declaredAt));
  if (handler) return await excerptAt('The handler that won', handler);
  if (scope === 'default 500') {
    const place = await find('src/advice/resolve/resolve.ts', 'return defaultAnswer(500)');
    return await excerptAt("No handler matched, so the kernel's last line answered", place, 2);
  }
  if (scope !== 'declared status') return undefined;

  let type: unknown = error?.constructor;
  while (typeof type === 'function' && !Object.hasOwn(type, 'declares'))
    type = Object.getPrototypeOf(type);
  const place = typeof type === 'function' && type !== Fault && (await findClass(type.name));
  return place ? await excerptAt('No handler answered, so its declaration did', place) : undefined;
}
