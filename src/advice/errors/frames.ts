// A stack is text that begins with the message, and a message can hold lines that look like frames.
// Once the message has been changed, the text alone cannot tell them apart. So the real frames are
// noted at the moment when V8 turns them into text, which is the first time that `stack` is read.
import { memberOf, messageOf } from './members.js';

type StackFormatter = (error: Error, sites: NodeJS.CallSite[]) => unknown;

const HOOK = 'prepareStackTrace';
const realStacks = new WeakMap<object, () => unknown>();
const ourFormatters = new WeakSet<StackFormatter>();

/** What V8 does where no formatter is set. */
const plainFormat: StackFormatter = (error, sites) =>
  [error, ...sites].map(String).join('\n    at ');

/** From now on, the real frames are noted whoever reads a stack first. The text stays the same. */
export function noteRealFrames(): void {
  const format = (Reflect.get(Error, HOOK) as StackFormatter | undefined) ?? plainFormat;
  if (ourFormatters.has(format)) return;
  const noting: StackFormatter = (error, sites) => {
    realStacks.set(error, () => format(Object.create(Error.prototype) as Error, sites));
    return format(error, sites);
  };
  ourFormatters.add(noting);
  Reflect.set(Error, HOOK, noting);
}

function stackOf(error: Error): unknown {
  const before: unknown = Reflect.get(Error, HOOK);
  noteRealFrames();
  const stack = memberOf(error, 'stack');
  Reflect.set(Error, HOOK, before);
  return stack;
}

/** The frames of an error's stack, without the message that heads them. They are for people to read. */
export function framesOf(error: Error): string[] {
  const stack = stackOf(error);
  return typeof stack === 'string' ? framesIn(stack.replace(messageOf(error), '')) : [];
}

/** Frames that no message had a part in. There are none if the stack was read before we looked. */
export function realFramesOf(error: Error): string[] {
  stackOf(error);
  const stack = realStacks.get(error)?.();
  return typeof stack === 'string' ? framesIn(stack) : [];
}

function framesIn(stack: string): string[] {
  return stack
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
    .map((line) => line.trim());
}
