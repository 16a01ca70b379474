import { dirname } from 'node:path';
import { namesIn, stemOf } from '../../base/files/find-file.ts';

/** Gives a name such as orders.bak3, which no file has yet. An older backup is never written over. */
export function backupStem(tablePath: string): string {
  const start = `${stemOf(tablePath)}.bak`;
  const numbers = namesIn(dirname(tablePath))
    .filter((name) => name.toUpperCase().startsWith(start.toUpperCase()))
    .map((name) => Number(/^\d+/.exec(name.slice(start.length))?.[0] ?? 0));
  return start + String(Math.max(0, ...numbers) + 1);
}

/** Tells whether a table is one of those backups. */
export function isBackup(tablePath: string): boolean {
  return /\.bak\d+$/i.test(stemOf(tablePath));
}
