// Small disks of a test's own. Each is mounted in a private namespace, which ends with the test.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect } from 'vitest';
import { eventually, launch, MAIN, scratchFolder } from './process.js';
import { run } from './shell.js';
import { SHORT_LIVED } from './v8-flags.js';

const succeeds = (...command) => spawnSync(command[0], command.slice(1)).status === 0;

/** These take root on Linux. */
export const canMount = succeeds('unshare', '--mount', 'mount', '-t', 'tmpfs', 'none', '/tmp');
export const canMountImages = canMount && succeeds('losetup', '--find');

async function mounted(...what) {
  const folder = scratchFolder();
  const script = 'mount "$@" && echo mounted && exec cat';
  const holder = launch(
    {},
    { command: ['unshare', '--mount', 'sh', '-c', script, 'sh', ...what, folder] },
  );
  await eventually(() => expect(holder.output()).toBe('mounted\n'));
  const inside = ['nsenter', `--mount=/proc/${holder.pid}/ns/mnt`];
  return {
    /** The disk, as the test's own process can reach it. */
    path: `/proc/${holder.pid}/root${folder}`,
    run: (...command) => run('/', [...inside, ...command, folder]),
    launch: () =>
      launch(
        { DATA_DIR: `${folder}/new/data`, RATE_LIMIT_PER_MINUTE: '0' },
        { command: [...inside, process.execPath, ...SHORT_LIVED, MAIN] },
      ),
  };
}

export async function smallDisk(megabytes) {
  const disk = await mounted('-t', 'tmpfs', '-o', `size=${megabytes}m`, 'none');
  return { ...disk, resize: (size) => disk.run('mount', '-o', `remount,size=${size}m`) };
}

/** `afterPowerCut` gives a second disk, with only what had reached this one. */
export async function cuttableDisk(original) {
  const image = `${scratchFolder()}/image`;
  if (original) await run('/', ['cp', '--sparse=always', original, image]);
  else await run('/', ['mkfs.ext4', '-q', '-E', 'lazy_itable_init=0', image, '300M']);
  // By default, ext4 would flush every five seconds, and so hide a flush that we had left out.
  const disk = await mounted('-o', 'loop,commit=600', image);
  return {
    ...disk,
    async afterPowerCut() {
      fs.writeFileSync(`${disk.path}/never-flushed`, 'Lost');
      const copy = await cuttableDisk(image);
      expect(fs.existsSync(`${copy.path}/never-flushed`)).toBe(false);
      return copy;
    },
  };
}
