import path from 'node:path';
import { stereotype, type Advice, type Controller } from '../advice/index.js';
import { SANDBOX } from '../http/guards.js';

/** One way of asking for a scenario. */
export interface Client {
  readonly label: string;
  readonly headers: Readonly<Record<string, string>>;
}

/** Lines that matter beside those that threw and won, found by how they begin. */
export interface Passage {
  readonly title: string;
  readonly start: string;
  /** From the package's root. Default: the exhibit's own. */
  readonly file?: string;
}

/** One failure to look at. `status` and `code` are a claim, which a test holds to the real answer. */
interface ScenarioText {
  readonly title: string;
  readonly path: string;
  readonly status: number;
  readonly code: string;
  readonly lesson: string;
  /** What a Spring application would use for it. */
  readonly spring: string;
  readonly method?: 'GET' | 'POST' | 'PATCH';
  readonly upload?: { readonly type: string; readonly body: string };
  /** Default: a browser, and a program for each kind of JSON. The first one's failure is explained. */
  readonly clients?: readonly Client[];
  readonly passages?: readonly Passage[];
}

export interface Scenario extends ScenarioText {
  readonly method: 'GET' | 'POST' | 'PATCH';
  readonly clients: readonly Client[];
  /** The exhibit's file, from the package's root. */
  readonly source: string;
  /** Where it is explained. */
  readonly explainPath: string;
}

/** A group of scenarios, with the controllers and advices that stage them. */
export interface Exhibit {
  readonly title: string;
  readonly intro: string;
  /** For one of the ways to handle the layer-by-kind grid: the code that sets it apart. */
  readonly strategy?: Passage;
  readonly scenarios: readonly Scenario[];
  readonly controllers: readonly Controller[];
  readonly advices?: readonly Advice[];
}

/** The two most common outcomes. */
export const RULE = { status: 422, code: 'BUSINESS_RULE_VIOLATED' };
export const BUG = { status: 500, code: 'INTERNAL_ERROR' };

/** These errors belong to the service layer, but the gallery's controllers throw them themselves. */
export const HERE = { layer: 'controller' } as const;

export const BROWSER: Client = { label: 'A browser', headers: { Accept: 'text/html' } };
export const PROGRAM: Client = { label: 'A program', headers: { Accept: 'application/json' } };
export const PROBLEM: Client = {
  label: 'Problem details',
  headers: { Accept: 'application/problem+json' },
};

export const demoController = stereotype({ prefix: '/demo', tags: [SANDBOX] });

/** Completes the scenarios of the exhibit in the module at `moduleUrl`. */
export function scenariosIn(moduleUrl: string, texts: readonly ScenarioText[]): Scenario[] {
  const source = `src/gallery/exhibits/${path.posix.parse(moduleUrl).name}.ts`;
  return texts.map((text) => ({
    method: text.upload ? 'POST' : 'GET',
    clients: [BROWSER, PROGRAM, PROBLEM],
    ...text,
    source,
    explainPath: text.path
      .replace(/^\/demo/, '/demo/explain')
      .replace(/\/[^/]*[%|][^/]*$|\?.*/, ''),
  }));
}
