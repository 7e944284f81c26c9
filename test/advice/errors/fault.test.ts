import { expect, test } from 'vitest';
import { captureAllStacks, Forbidden } from '../../../src/advice/index.js';

const hasFrames = () => /\n\s+at /.test(new Forbidden().stack);

test('stopping captureAllStacks twice is the same as stopping it once', () => {
  // An app in another file of this worker may still want its stacks.
  const atFirst = hasFrames();
  const [stop, stopOther] = [captureAllStacks(), captureAllStacks()];
  stop();
  stop();
  expect(hasFrames()).toBe(true);
  stopOther();
  stopOther();
  expect(hasFrames()).toBe(atFirst);
});
