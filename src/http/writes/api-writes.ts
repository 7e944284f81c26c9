// A program sends its version in If-Match, and its key in Idempotency-Key.
import { pathOf } from '../../advice/index.js';
import { IdempotencyKeyReused } from '../../errors/controller.errors.js';
import { receive } from '../binding/body.js';
import { conditionOf, tagsIn } from '../conditions.js';
import { callersKey } from './caller.js';
import type { Write } from './change.js';
import { digest } from './digest.js';
import { idempotencyKey } from './idempotency-key.js';
import type { KeyedWrites } from './keyed-writes.js';
import { send } from './reply.js';

export function apiWrite(keyed: KeyedWrites): Write {
  return (change) => async (req, res) => {
    // A delete needs no body, but must not go ahead while the rest of its request may prove broken.
    const body = await receive(req);
    const key = idempotencyKey(req);
    const condition = conditionOf(req);
    if (key === undefined) {
      send(res, await change(req, condition));
      return;
    }
    await keyed.sendOnce(res, {
      key: callersKey(req, `header ${key}`),
      fingerprint: digest(req.method, pathOf(req), String(tagsIn(req, 'If-Match')), body),
      async run(earlier) {
        if (earlier) throw new IdempotencyKeyReused();
        return { reply: await change(req, condition) };
      },
    });
  };
}
