// This file stores the keys to which the user has bound macros. They are kept in the user's own folder, so
// that no data folder can rebind a key.
import { join, resolve } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { STARTUP_FILES, type Access } from '../../engine/access.ts';

const KEYS = { macrokeys: ['version'], key: ['name', 'macro'] };

function filePath(): string {
  return join(userFolder(), 'macro-keys.ini');
}

/** Reads each bound macro's path, by the key's name as the file spells it. */
export function macroKeys(access: Access): Map<string, string> {
  const path = findFile(filePath());
  const [, ...keys] = path ? STARTUP_FILES.readIni(path, 'macrokeys', KEYS) : [];
  const bound = new Map(
    keys.map((key) => [key.required('name'), resolve(userFolder(), key.required('macro'))]),
  );
  // The user's own binding lets a macro be played from wherever it lies.
  for (const macro of bound.values()) access.admit(macro, ['.keys']);
  return bound;
}

/** Saves the bindings of keys to macros, in place of the earlier ones. */
export async function saveMacroKeys({ files }: Access, keys: ReadonlyMap<string, string>): Promise<void> {
  const sections = [...keys].map(([name, macro]) => iniSection('key', { name, macro }));
  await files.saveText(findFile(filePath()) ?? filePath(), () =>
    [iniSection('macrokeys', { version: FORMAT_VERSION }), ...sections].join('\n'),
  );
}
