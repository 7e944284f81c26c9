// Loaded before the app. It prints each write, flush, rename and answer, as in `disk: flush <path>`.
import fs from 'node:fs';
import http from 'node:http';

const { openSync, writeSync, fsyncSync, readFileSync, rename } = fs;
const { end } = http.ServerResponse.prototype;
const paths = new Map();
const print = (event) => writeSync(2, `disk: ${event}\n`);
const refusal = (syscall) =>
  Object.assign(new Error(`EPERM: operation not permitted, ${syscall}`), {
    code: 'EPERM',
    syscall,
  });
const isLikeWindows = process.env.GRACEFUL_FS_PLATFORM === 'win32';
let renamesToRefuse = Number(process.env.RENAMES_TO_REFUSE ?? 0);

Object.assign(fs, {
  openSync(path, ...rest) {
    const descriptor = openSync(path, ...rest);
    paths.set(descriptor, String(path));
    return descriptor;
  },
  writeSync(descriptor, ...rest) {
    if (paths.get(descriptor)?.includes('postgres/pg_wal/'))
      print(`write ${paths.get(descriptor)}`);
    return writeSync(descriptor, ...rest);
  },
  fsyncSync(descriptor) {
    if (isLikeWindows && fs.fstatSync(descriptor).isDirectory()) throw refusal('fsync');
    fsyncSync(descriptor);
    print(`flush ${paths.get(descriptor)}`);
  },
  readFileSync(path, ...rest) {
    if (String(path).endsWith('lock.owner')) print('check lock');
    return readFileSync(path, ...rest);
  },
  rename(from, to, done) {
    if (renamesToRefuse-- > 0) return done(refusal('rename'));
    for (const name of fs.readdirSync(from, { recursive: true })) print(`holds ${from}/${name}`);
    print('rename');
    rename(from, to, done);
  },
});
http.ServerResponse.prototype.end = function (...args) {
  print(`answer ${this.statusCode}`);
  return end.apply(this, args);
};
