// TABLE.rules: what a table's records must be like. See docs/rules.md.
import { basename, dirname, extname, join } from 'node:path';
import { composed } from '../../base/accents.ts';
import { findCompanion, findFile, namesIn, realFileOf, stemOf } from '../../base/files/find-file.ts';
import {
  bareWord,
  FORMAT_VERSION,
  iniSection,
  parseIniOfKind,
  type IniSection,
} from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { readTextFile } from '../../data/text-file.ts';

export const CONSTRAINTS_EXTENSION = '.rules';

export const CONSTRAINT_KEYS = {
  rules: ['version'],
  field: ['name', 'required', 'minimum', 'maximum', 'default', 'picture', 'valid', 'message'],
  check: ['valid', 'message'],
  unique: ['key', 'message'],
  parent: ['table', 'key', 'on', 'delete', 'change', 'message'],
} as const;

export const NO_CONSTRAINTS = iniSection('rules', { version: FORMAT_VERSION });

export const REACTIONS = ['restrict', 'cascade'] as const;
export type Reaction = (typeof REACTIONS)[number];

/** A child's `key` fields must equal the `on` fields of a record of the parent. */
export interface ForeignKey {
  readonly section: IniSection;
  readonly childPath: string;
  readonly parentPath: string;
  readonly key: string;
  readonly on: string;
  readonly onDelete: Reaction;
  readonly onChange: Reaction;
}

/** Rules lie beside the table's real file, so that they hold by whichever name it is opened. */
export function constraintsPathOf(tablePath: string): string {
  const real = realFileOf(tablePath);
  return (
    findCompanion(real, CONSTRAINTS_EXTENSION) ?? join(dirname(real), stemOf(real) + CONSTRAINTS_EXTENSION)
  );
}

export function parseConstraints(path: string, text: string): IniSection[] {
  return parseIniOfKind(path, text, 'rules', CONSTRAINT_KEYS).slice(1);
}

export function readConstraints(tablePath: string, warn?: (warning: string) => void): IniSection[] {
  const path = findCompanion(realFileOf(tablePath), CONSTRAINTS_EXTENSION);
  return path ? parseConstraints(path, composed(readTextFile(path, warn))) : [];
}

function tableBeside(path: string, name: string): string | undefined {
  const base = join(dirname(realFileOf(path)), name);
  return findFile(`${base}.dbf`) ?? (extname(name) === '' ? undefined : findFile(base));
}

function reactionIn(section: IniSection, key: string): Reaction {
  const read = (text: string): Reaction | undefined =>
    REACTIONS.find((one) => one === bareWord(text).toLowerCase());
  return section.read(key, 'restrict or cascade', read) ?? 'restrict';
}

/** The parent must lie in the same folder, which is where its children's rules are looked for. */
export function foreignKeyOf(section: IniSection, childPath: string): ForeignKey {
  const name = bareWord(section.required('table'));
  const parentPath = /[\\/]/.test(name) ? undefined : tableBeside(childPath, name);
  if (!parentPath)
    throw section.fault(
      `There is no table ${name} beside ${basename(childPath)}. Name one in the same folder.`,
    );
  const key = section.required('key');
  return {
    section,
    childPath,
    parentPath,
    key,
    on: section.text('on') ?? key,
    onDelete: reactionIn(section, 'delete'),
    onChange: reactionIn(section, 'change'),
  };
}

/** The rules that name this table as the parent, its own among them. A faulty file counts only if it mentions it. */
export function foreignKeysTo(tableName: string): ForeignKey[] {
  const tablePath = realFileOf(tableName);
  const stem = stemOf(tablePath).toUpperCase();
  const isIt = (name: string): boolean =>
    [stem, basename(tablePath).toUpperCase()].includes(bareWord(name).toUpperCase());
  return namesIn(dirname(tablePath))
    .filter((name) => extname(name).toLowerCase() === CONSTRAINTS_EXTENSION)
    .flatMap((name) => {
      const [path, childPath] = [join(dirname(tablePath), name), tableBeside(tablePath, stemOf(name))];
      if (!childPath) return [];
      const text = readTextFile(path);
      const sections = attempt(() => parseConstraints(path, text));
      if (sections instanceof UserError && text.toUpperCase().includes(stem)) throw sections;
      return (sections instanceof UserError ? [] : sections)
        .filter((section) => section.name === 'parent' && isIt(section.text('table') ?? ''))
        .map((section) => foreignKeyOf(section, childPath));
    });
}

export function isCascading({ onDelete, onChange }: ForeignKey): boolean {
  return onDelete === 'cascade' || onChange === 'cascade';
}

/** Whether a change to this table can pass on to other records. */
export function hasCascades(tablePath: string): boolean {
  return foreignKeysTo(tablePath).some(isCascading);
}
