// Carries out a page of the manual, exactly as printed, on a copy of the project.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { launch, ROOT } from '../support/process.js';
import { run } from '../support/shell.js';

const STEP = /^## ([^\n]+)|(?:(?:Create|Edit) `([^`]+)`:\n\n)?```(\w+)\n(.*?)```/gms;

export function applyEdit(file, diff) {
  let text = fs.readFileSync(file, 'utf8');
  for (const hunk of diff.split('@@\n')) {
    const without = (sign) =>
      hunk.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^./gm, '');
    expect(text.split(without('+')), `${file} must have these lines once:\n${hunk}`).toHaveLength(
      2,
    );
    text = text.replace(without('+'), () => without('-'));
  }
  fs.writeFileSync(file, text);
}

export async function shell(cwd, line) {
  // The copy's node_modules is a link to ours, so new packages go in the folder above. Node finds them
  // there, also for the copies that the copy's own tests make in TMPDIR.
  const command = line.replace(/^npm install /, 'npm install --prefix .. --no-audit ');
  return run(cwd, ['bash', '-ec', command], { TMPDIR: path.dirname(cwd) }).catch(
    ({ stdout, stderr }) => expect.unreachable(`${line}\n${stdout}${stderr}`),
  );
}

/** Runs the app on the data that the earlier steps have left: as `npm start` does, or as `npm run dev`. */
async function withApp(cwd, fromSource, work) {
  if (!fromSource) await shell(cwd, 'npm run build');
  const main = fromSource ? ['--import', 'tsx', 'src/main.ts'] : ['dist/main.js'];
  const program = launch(
    { RATE_LIMIT_PER_MINUTE: '0' },
    { cwd, command: [process.execPath, ...main] },
  );
  await work(await program.ready(), program);
  expect(await program.stop()).toBe(0);
  expect(program.logs().filter(({ level }) => level >= 50)).toEqual([]);
}

/**
 * `checks` has a function for each section with curl commands, by the start of its heading.
 * `fromSource` saves a build for each. It checks no types, and needs a migration to make the client.
 */
export async function follow(page, cwd, checks, { fromSource = false } = {}) {
  const checked = [];
  let section;
  const text = fs.readFileSync(`${ROOT}/docs/${page}`, 'utf8');
  for (const [, heading, file, language, code] of text.matchAll(STEP)) {
    const lines = code?.trim().split('\n');
    if (heading) section = Object.keys(checks).find((start) => heading.startsWith(start));
    else if (language === 'diff') applyEdit(`${cwd}/${file}`, code);
    else if (file) {
      fs.mkdirSync(path.dirname(`${cwd}/${file}`), { recursive: true });
      fs.writeFileSync(`${cwd}/${file}`, code, { flag: 'wx' });
    } else if (code.startsWith('curl')) {
      await withApp(cwd, fromSource, async (client, program) => {
        for (const line of lines) {
          const answer = await shell(cwd, line.replace('localhost:3000', client.url));
          expect(answer.split(' ')[1], line).toBe(line.slice(-3));
        }
        await checks[section](client, program, cwd);
      });
      checked.push(section);
    } else for (const line of lines) await shell(cwd, line);
  }
  expect(checked).toEqual(Object.keys(checks));
}

/**
 * Takes the tests of the kernel and of src/db/ out of a copy, since no page of the manual edits that code.
 * They would be two fifths of each `npm test` there. Gives the function that puts them back.
 */
export function setSharedTestsAside(cwd) {
  const move = (from, to) => {
    for (const name of ['advice', 'db']) fs.renameSync(`${from}/${name}`, `${to}/${name}`);
  };
  move(`${cwd}/test`, path.dirname(cwd));
  return () => move(path.dirname(cwd), `${cwd}/test`);
}
