import path from 'node:path';
import { stereotype, type Advice, type Controller, type FaultOptions } from '../advice/index.js';
import { SANDBOX } from '../http/guards.js';

/** One failure to look at. `status` and `code` are a claim, which a test holds to the real answer. */
export interface Scenario {
  readonly title: string;
  readonly method: 'GET' | 'POST';
  readonly path: string;
  readonly status: number;
  readonly code: string;
  readonly lesson: string;
  readonly upload?: { readonly type: string; readonly body: string };
  /** The file to read, from the package's root. */
  readonly source: string;
  /** Where it is explained. */
  readonly explainPath: string;
}

/** A group of scenarios, with the controllers and advices that stage them. */
export interface Exhibit {
  readonly title: string;
  readonly intro: string;
  readonly layout?: 'grid';
  readonly scenarios: readonly Scenario[];
  readonly controllers: readonly Controller[];
  readonly advices?: readonly Advice[];
}

export type ScenarioText = Pick<
  Scenario,
  'title' | 'path' | 'status' | 'code' | 'lesson' | 'upload'
>;

/** The two most common outcomes. */
export const RULE = { status: 422, code: 'BUSINESS_RULE_VIOLATED' };
export const BUG = { status: 500, code: 'INTERNAL_ERROR' };

export const demoController = stereotype({ prefix: '/demo', tags: [SANDBOX] });

/** Completes the scenarios of the exhibit in the module at `moduleUrl`. */
export function scenariosIn(moduleUrl: string, texts: readonly ScenarioText[]): Scenario[] {
  const source = `src/gallery/exhibits/${path.posix.parse(moduleUrl).name}.ts`;
  return texts.map((text) => ({
    ...text,
    method: text.upload ? 'POST' : 'GET',
    source,
    explainPath: text.path.replace(/^\/demo/, '/demo/explain').replace(/\/%$|\?.*/, ''),
  }));
}

/** An action that does nothing but throw. */
export function raise(
  Type: new (message: string, options: FaultOptions) => Error,
  message: string,
): () => never {
  return () => {
    throw new Type(message, { layer: 'controller' });
  };
}
