import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type Koffi from 'koffi';

/** Looks for koffi's binary for glibc where npm puts it, seen from the bundle: within this package, or beside it. */
function usualBinary(): string | undefined {
  const within = `@koromix/koffi-linux-${process.arch}/linux_${process.arch}/koffi.node`;
  return ['../node_modules', '../..']
    .map((way) => join(dirname(import.meta.url), way, within))
    .find(existsSync);
}

/**
 * Loads koffi, the library that makes system calls. Every command opens a table, and koffi's own search for its binary
 * takes five times as long as loading it, so the usual place is tried first.
 */
export function loadKoffi(): typeof Koffi {
  const [binary, module] = [usualBinary(), { exports: {} }];
  try {
    if (binary !== undefined) process.dlopen(module, binary);
  } catch {
    // The binary does not load on musl, for example. Then koffi's own search is used.
  }
  return (
    'load' in module.exports ? module.exports : createRequire(import.meta.url)('koffi')
  ) as typeof Koffi;
}
