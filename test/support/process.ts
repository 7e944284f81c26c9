import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { SETTING_NAMES } from '../../src/app.js';
import { removeFolder, temporaryFolder } from './folders.js';
import { clientFor } from './http.js';
import { TEST_SETTINGS } from './settings.js';
import { SHORT_LIVED } from './v8-flags.js';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const MAIN = path.join(ROOT, 'dist/main.js');

/** The developer's own settings must not send a test to their database. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => ![...SETTING_NAMES, 'NODE_ENV'].includes(name)),
);

export function scratchFolder() {
  const folder = temporaryFolder();
  onTestFinished(() => removeFolder(folder));
  return folder;
}

export function eventually(check) {
  return vi.waitFor(check, { timeout: 60_000, interval: 20 });
}

/** Runs the built program as a real process, in a group of its own that ends with the test. */
export function launch(
  env,
  { command = [process.execPath, MAIN], cwd = scratchFolder(), ...options } = {},
) {
  const flags = command[0] === process.execPath ? SHORT_LIVED : [];
  const child = spawn(command[0], [...flags, ...command.slice(1)], {
    env: { ...CLEAN_ENV, ...TEST_SETTINGS, ...env },
    cwd,
    detached: true,
    ...options,
  });
  let output = '';
  let hasEnded = false;
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk) => (output += chunk));
  const exited = once(child, 'close').then(([code, signal]) => {
    hasEnded = true;
    return code ?? signal;
  });
  const signalGroup = (signal) => process.kill(-child.pid, signal);
  onTestFinished(async () => {
    if (!hasEnded) signalGroup('SIGKILL');
    await exited;
  });

  return {
    pid: child.pid,
    stdin: child.stdin,
    stdout: child.stdout,
    exited,
    signalGroup,
    output: () => output,
    lines: () => output.trim().split('\n'),
    logs: () =>
      output
        .split('\n')
        .filter((line) => line.startsWith('{'))
        .map((line) => JSON.parse(line)),
    stop: (signal = 'SIGTERM') => {
      child.kill(signal);
      return exited;
    },
    async ready() {
      const address = () => /listening on http:\/\/\S+?:(\d+)/.exec(output);
      await eventually(() => expect(hasEnded || address(), output).toBeTruthy());
      expect(hasEnded, output).toBe(false);
      return clientFor(`http://127.0.0.1:${address()[1]}`);
    },
  };
}

/** A POST that the server has begun to read. `finish` sends the rest, and gives what came back. */
export async function openRequest(client, path, json) {
  const body = JSON.stringify(json);
  const { socket, closed, received } = await client.connect();
  socket.write(
    `POST ${path} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n` +
      `Expect: 100-continue\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n`,
  );
  await eventually(() => expect(received()).toContain('100 Continue'));
  return {
    finish() {
      socket.write(body);
      return closed;
    },
  };
}
