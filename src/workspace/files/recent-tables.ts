import { join, resolve } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { STARTUP_FILES, type Access } from '../../engine/access.ts';

const KEYS = { recent: ['version', 'table'] };

function listPath(): string {
  return join(userFolder(), 'recent.ini');
}

/**
 * Lists the recently opened tables that still exist, latest first. The list is only a convenience, so one
 * that cannot be read counts as empty.
 */
export function recentTables(most: number): string[] {
  const [head] = ifPossible(() => STARTUP_FILES.readIni(listPath(), 'recent', KEYS)) ?? [];
  return (head?.entries ?? [])
    .filter(({ name }) => name === 'table')
    .map(({ value }) => value)
    .filter((path) => findFile(path))
    .slice(0, most);
}

/** Puts a table at the head of the recent list, which keeps at most `most` entries. */
export async function rememberTable({ files }: Access, path: string, most: number): Promise<void> {
  const recent = recentTables(most);
  if (most === 0 || recent[0] === resolve(path)) return;
  const paths = [...new Set([resolve(path), ...recent])].slice(0, most);
  const text =
    iniSection('recent', { version: FORMAT_VERSION }) + paths.map((one) => `table=${one}\n`).join('');
  // A home folder that cannot be written must not stop anyone from reading a table.
  await files.saveText(listPath(), () => text).catch(() => undefined);
}
