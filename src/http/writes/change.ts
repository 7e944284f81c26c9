import type { Request } from 'express';
import type { Action } from '../../advice/index.js';
import type { VersionCondition } from '../../db/versions.js';
import type { Reply } from './reply.js';

/** Makes one change. Pass `condition` to the service: it names the version that the client has seen. */
export type Change = (req: Request, condition?: VersionCondition) => Promise<Reply>;

/** Turns a change into an action that is conditional, and safe to repeat. */
export type Write = (change: Change) => Action;
