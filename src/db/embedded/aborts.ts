// When PostgreSQL gives up, PGlite drops its reason. In a query it also swallows the abort, and then spins.
import type { Extension, PGliteOptions, postgresMod } from '@electric-sql/pglite';
import type { Logger } from 'pino';
import { causeChain, memberOf } from '../../advice/index.js';

type Module = postgresMod.PostgresMod & { _strerror: (errno: number) => number };

/** As in `2027-01-01 12:00:00.000 UTC [42] PANIC:  could not write to file`. */
const LAST_WORDS = /^\d[^[]*\[\d+\] (?:FATAL|PANIC): +(.*)/;
/** The calls into PostgreSQL that run a statement, roll a failed one back, and shut down. */
const CALLS = ['_PostgresMainLoopOnce', '_PostgresMainLongJmp', '_pgl_run_atexit_funcs'] as const;
/** What they throw for an ordinary SQL error, after which PostgreSQL goes on. */
const SQL_ERROR_STATUS = 100;

interface AbortWatch {
  /** For `PGlite.create`. With these, an abort is logged, and ends the process. */
  readonly options: PGliteOptions;
  /** Why PGlite has thrown this: in PostgreSQL's own words, if it left any. */
  readonly reasonFor: (thrown: unknown) => string;
}

export function watchForAborts(log: Logger): AbortWatch {
  let lastWords: string | undefined;
  let module: Module | undefined;

  function onStderr(line: string): boolean {
    lastWords ??= LAST_WORDS.exec(line)?.[1];
    return false;
  }

  function reasonFor(thrown: unknown): string {
    if (lastWords) return lastWords;
    // A failure to copy the files of a new database has only a number.
    if (module && memberOf(thrown, 'name') === 'ErrnoError') {
      return module.UTF8ToString(module._strerror(Number(memberOf(thrown, 'errno'))));
    }
    return causeChain(thrown)[0].message;
  }

  /** Not a graceful stop, which would send more queries. The next start recovers the data. */
  function exitingOnAbort(call: () => void): () => void {
    return () => {
      try {
        call();
      } catch (thrown) {
        if (memberOf(thrown, 'status') === SQL_ERROR_STATUS) throw thrown;
        log.fatal(`The embedded database has stopped, so Faultline ends: ${reasonFor(thrown)}`);
        process.exit(1);
      }
    };
  }

  function onLoaded(loaded: Module): void {
    module = loaded;
    for (const name of CALLS) loaded[name] = exitingOnAbort(loaded[name]);
  }

  // An extension, because PGlite runs queries of its own before `create` returns.
  const aborts: Extension = {
    name: 'aborts',
    setup: (_pglite, given: object) =>
      Promise.resolve({ emscriptenOpts: { ...given, postRun: [onLoaded] } }),
  };
  return { options: { onStderr, extensions: { aborts } }, reasonFor };
}
