import type { Request } from 'express';
import type { Logger } from 'pino';
import type { z } from 'zod';
import type { Advice, Contracts, Controller, Model, Reporter } from './advice/index.js';
import type { Database } from './db/client.js';
import type { Seed } from './db/migrations/seed.js';
import type { ApiDescription } from './http/openapi/operations.js';
import type { Writes } from './http/writes/writes.js';
import type { LineWatcher } from './monitoring/request-log.js';
import type { Settings } from './process/settings.js';

/** All that one folder adds to the app. `app.ts` lists the features. */
export interface Feature<OwnSettings = object> {
  /** The module that exports its error classes, for the error catalogue. */
  readonly errors?: object;
  /** Its own environment variables. They are checked at start, with all the others. */
  readonly settings?: { readonly [Name in keyof OwnSettings]: z.ZodType<OwnSettings[Name]> };
  /** Adds its demo data to a new database. An existing database gets none. */
  readonly seed?: Seed;
  create(shared: SharedParts & { readonly settings: OwnSettings }): FeatureParts;
}

/** The app's settings, together with those that a list of features declares. */
export type SettingsWith<Features> = Features extends readonly [Feature<infer Own>, ...infer Rest]
  ? Own & SettingsWith<Rest>
  : Settings;

/** What every feature is given. */
export interface SharedParts {
  readonly settings: Settings;
  readonly db: Database;
  /** For work outside a request, such as a job. A request's error is logged for you. */
  readonly log: Logger;
  readonly contracts: Contracts;
  readonly writes: Writes;
}

export interface FeatureParts {
  readonly controllers?: readonly Controller[];
  /** A prefix that all its routes have. Other requests then skip those routes with one comparison. */
  readonly prefix?: string;
  readonly advices?: readonly Advice[];
  /** Describes its REST controllers for the OpenAPI document. */
  readonly api?: ApiDescription;

  /** Its entry in the menu, and its card on the home page. */
  readonly section?: { readonly href: string; readonly label: string; readonly summary: string };
  /** Values for every page, error pages included. */
  readonly model?: Model;
  /** Links for the error catalogue, to pages that show an error happening. */
  readonly examples?: readonly {
    readonly code: string;
    readonly title: string;
    readonly href: string;
  }[];

  /** Is told of each failure. */
  readonly report?: Reporter;
  /** Picks the requests whose failure is reported with the steps of its resolution. */
  readonly explain?: (req: Request) => boolean;
  readonly watchLine?: LineWatcher;
  readonly close?: () => Promise<void>;
}
