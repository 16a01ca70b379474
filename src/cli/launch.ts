// The command's entry point. Start-up is a large part of a scan, so the bundle is run from V8's cached code.
// The build writes the caches. Under another version of Node they are ignored, and the bundle is compiled.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type * as Main from './main.ts';

type Bundle = (
  module: { exports: Partial<typeof Main> },
  load: (name: string) => unknown,
  path: string,
  loadProgressView: () => Promise<unknown>,
) => void;

/** These commands have a bundle of their own, as an SQL query has, unless they must run a program's functions. */
const SCAN_COMMANDS = ['count', 'calc', 'list'];
/** These commands never draw, and have a smaller cache of their own. */
const BATCH_COMMANDS =
  'info check find diff snapshot eval sql replace append delete recall pack index reindex import export'.split(
    ' ',
  );
/** These modules take milliseconds to load and most commands never use them, so each is loaded on its first use. */
const SLOW_MODULES =
  /^node:(child_process|crypto|fs\/promises|tty|worker_threads|zlib)$|^blessed$|\/(iconv-lite|fflate|saxes)\.cjs$/;

const requireNow: (name: string) => Record<PropertyKey, unknown> = require;

function load(name: string): unknown {
  // This module brings in Node's loader of ES modules. A bundle lies beside this file, so this file's `require` serves it.
  if (name === 'node:module') return { createRequire: () => requireNow };
  let loaded: Record<PropertyKey, unknown> | undefined;
  return SLOW_MODULES.test(name)
    ? new Proxy({}, { get: (_, key) => (loaded ??= requireNow(name))[key] })
    : requireNow(name);
}

const [, , command = '', subject = ''] = process.argv;
const isQuery = command === 'sql' && /^\s*(SELECT|WITH)\s/i.test(subject);
const smallBundle = isQuery ? 'sql' : SCAN_COMMANDS.includes(command) ? 'scan' : undefined;
const own = process.argv.some((arg) => arg.startsWith('--procedure')) ? undefined : smallBundle;
const bundlePath = join(__dirname, `${own ?? 'bundle'}.js`);
const cacheName =
  own ?? (command === 'do' ? 'programs' : BATCH_COMMANDS.includes(command) ? 'batch' : 'screens');
const cachePath = join(__dirname, `${cacheName}.cache`);
const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const script = new Script(readFileSync(bundlePath, 'latin1'), { filename: bundlePath, cachedData });
const bundle: Parameters<Bundle>[0] = { exports: {} };
(script.runInThisContext() as Bundle)(
  bundle,
  load,
  bundlePath,
  () => import(pathToFileURL(join(__dirname, 'progress.js')).href),
);

/** Runs the command with these arguments. */
export const main = bundle.exports.main!;

/** Saves the compiled code of every function that has run so far. The build calls it. */
export function writeCache(): void {
  writeFileSync(cachePath, script.createCachedData());
}

if (require.main === module) void main(process.argv.slice(2));
