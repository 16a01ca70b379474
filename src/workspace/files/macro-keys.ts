// The keys to which the user has bound macros. They are the user's own, so no data folder can rebind a key.
import { join, resolve } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { readIniOfKind, saveTextFile } from '../../data/text-file.ts';
import { userFolder } from './settings-files.ts';

const KEYS = { macrokeys: ['version'], key: ['name', 'macro'] };

function filePath(): string {
  return join(userFolder(), 'macro-keys.ini');
}

/** Each macro's path, by the key's name as the file spells it. */
export function macroKeys(): Map<string, string> {
  const path = findFile(filePath());
  const [, ...keys] = path ? readIniOfKind(path, 'macrokeys', KEYS) : [];
  return new Map(keys.map((key) => [key.required('name'), resolve(userFolder(), key.required('macro'))]));
}

export async function saveMacroKeys(keys: ReadonlyMap<string, string>): Promise<void> {
  const sections = [...keys].map(([name, macro]) => iniSection('key', { name, macro }));
  await saveTextFile(findFile(filePath()) ?? filePath(), () =>
    [iniSection('macrokeys', { version: FORMAT_VERSION }), ...sections].join('\n'),
  );
}
