import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import dockerignore from '@balena/dockerignore';
import { ROOT } from './process.js';
import { run } from './shell.js';

const read = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');

export const instructions = read('Dockerfile')
  .split('\n')
  .filter((line) => /^[^#]/.test(line))
  .map((line) => /^(\w+) (.*)$/.exec(line).slice(1));

/** Carries out the Dockerfile's own steps, with a folder for each stage. Gives the last stage. */
export async function replayDockerfile(folder, env) {
  const ignored = dockerignore().add(read('.dockerignore'));
  const stages = [];

  function copy(stage, given) {
    const owner = /^--chown=(.*)/.exec(given[0])?.[1];
    const words = given.slice(owner ? 1 : 0);
    const from = /^--from=(.*)/.exec(words[0])?.[1];
    const origin = from ? stages.find(({ name }) => name === from).root : ROOT;
    const filter = (file) => Boolean(from) || !ignored.ignores(path.relative(ROOT, file));
    const target = path.join(stage.workdir, words.at(-1));
    for (const source of words.slice(from ? 1 : 0, -1).map((word) => path.join(origin, word))) {
      if (!filter(source)) throw new Error(`${source} is excluded by .dockerignore`);
      const isIntoFolder = target.endsWith('/') && fs.statSync(source).isFile();
      const destination = isIntoFolder ? path.join(target, path.basename(source)) : target;
      fs.cpSync(source, destination, { recursive: true, verbatimSymlinks: true, filter });
      if (owner) execFileSync('chown', ['-R', owner, destination]);
    }
  }

  for (const [keyword, text] of instructions) {
    const words = text.split(' ');
    const stage = stages.at(-1);
    if (keyword === 'FROM') {
      stages.push({ name: words[2], root: path.join(folder, `stage-${stages.length}`), env: {} });
    } else if (keyword === 'WORKDIR') {
      stage.workdir = path.join(stage.root, text);
      fs.mkdirSync(stage.workdir, { recursive: true });
    } else if (keyword === 'COPY') copy(stage, words);
    else if (keyword === 'RUN')
      await run(stage.workdir, ['sh', '-c', text], { ...env, ...stage.env });
    else if (keyword === 'ENV')
      Object.assign(stage.env, Object.fromEntries(words.map((word) => word.split('='))));
    else if (keyword === 'USER') stage.user = text.split(':').map(Number);
    else if (keyword === 'CMD') stage.command = JSON.parse(text);
    else if (keyword !== 'EXPOSE') throw new Error(`The replay does not know ${keyword}.`);
  }
  return stages.at(-1);
}
