// This file reads TABLE.rules, which holds a table's constraints. Users know them as rules; see
// docs/rules.md.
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
import type { IntegrityRule } from '../../data/database.ts';
import { readTextFile } from '../../data/text-file.ts';

/** The extension of the file that holds a table's constraints. */
export const CONSTRAINTS_EXTENSION = '.rules';

/** The sections of a .rules file, and the keys that each may have. */
export const CONSTRAINT_KEYS = {
  rules: ['version'],
  field: ['name', 'required', 'minimum', 'maximum', 'default', 'picture', 'valid', 'message'],
  check: ['valid', 'message'],
  unique: ['key', 'message'],
  parent: ['table', 'key', 'on', 'delete', 'change', 'message'],
} as const;

/** The text of a .rules file that has no constraints yet. */
export const NO_CONSTRAINTS = iniSection('rules', { version: FORMAT_VERSION });

/** What a foreign key can do when its parent is deleted or changes its key: refuse that, or pass it on. */
export const REFERENTIAL_ACTIONS = ['restrict', 'cascade'] as const;
/** The referential action of a foreign key. */
export type ReferentialAction = (typeof REFERENTIAL_ACTIONS)[number];

/** The constraint that a child's `key` fields equal the `on` fields of a record of the parent. */
export interface ForeignKey {
  readonly section: IniSection;
  readonly childPath: string;
  readonly parentPath: string;
  readonly key: string;
  readonly on: string;
  /** Only a database's relation can ignore a change, and so leave a child without its parent. */
  readonly onInsert: 'restrict' | 'ignore';
  readonly onDelete: IntegrityRule;
  readonly onChange: IntegrityRule;
}

/**
 * Returns the path of a table's .rules file, which need not exist. It lies beside the table's real file, so
 * that the constraints hold by whichever name the table is opened.
 */
export function constraintsPathOf(tablePath: string): string {
  const real = realFileOf(tablePath);
  return (
    findCompanion(real, CONSTRAINTS_EXTENSION) ?? join(dirname(real), stemOf(real) + CONSTRAINTS_EXTENSION)
  );
}

/** Parses the text of a .rules file, and returns one section for each constraint. */
export function parseConstraints(path: string, text: string): IniSection[] {
  return parseIniOfKind(path, text, 'rules', CONSTRAINT_KEYS).slice(1);
}

/** Reads a table's constraints. A table with no .rules file has none. */
export function readConstraints(tablePath: string, warn?: (warning: string) => void): IniSection[] {
  const path = findCompanion(realFileOf(tablePath), CONSTRAINTS_EXTENSION);
  return path ? parseConstraints(path, composed(readTextFile(path, warn))) : [];
}

function tableBeside(path: string, name: string): string | undefined {
  const base = join(dirname(realFileOf(path)), name);
  return findFile(`${base}.dbf`) ?? (extname(name) === '' ? undefined : findFile(base));
}

function actionIn(section: IniSection, key: string): ReferentialAction {
  const read = (text: string): ReferentialAction | undefined =>
    REFERENTIAL_ACTIONS.find((one) => one === bareWord(text).toLowerCase());
  return section.read(key, 'restrict or cascade', read) ?? 'restrict';
}

/**
 * Reads a foreign key from its [parent] section. The parent must lie in the child's folder, since that is
 * where `foreignKeysTo` looks for a parent's children.
 */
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
    onInsert: 'restrict',
    onDelete: actionIn(section, 'delete'),
    onChange: actionIn(section, 'change'),
  };
}

/**
 * Lists the foreign keys that name this table as the parent, including its own. A .rules file that cannot be
 * parsed is an error only if it mentions the table.
 */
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

/** True if a foreign key passes deletions or changes of key on to the child records. */
export function isCascading({ onDelete, onChange }: ForeignKey): boolean {
  return onDelete === 'cascade' || onChange === 'cascade';
}
