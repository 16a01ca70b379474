// TABLE.rules: what a table's records must be like. See docs/rules.md.
import { basename, dirname, extname, join } from 'node:path';
import { composed } from '../../data/code-pages/accents.ts';
import { findCompanion, findFile, namesIn, realFileOf, stemOf } from '../../data/files/find-file.ts';
import {
  bareWord,
  FORMAT_VERSION,
  iniSection,
  parseIniOfKind,
  type IniSection,
} from '../../data/files/ini-file.ts';
import { readTextFile } from '../../data/files/text-file.ts';
import { attempt, UserError } from '../../data/user-error.ts';

export const RULES_EXTENSION = '.rules';

export const RULE_KEYS = {
  rules: ['version'],
  field: ['name', 'required', 'minimum', 'maximum', 'default', 'picture', 'valid', 'message'],
  check: ['valid', 'message'],
  unique: ['key', 'message'],
  parent: ['table', 'key', 'on', 'delete', 'change', 'message'],
} as const;

export const EMPTY_RULES = iniSection('rules', { version: FORMAT_VERSION });

export const REACTIONS = ['restrict', 'cascade'] as const;
export type Reaction = (typeof REACTIONS)[number];

/** A child's `key` fields must equal the `on` fields of a record of the parent. */
export interface ParentRule {
  readonly section: IniSection;
  readonly childPath: string;
  readonly parentPath: string;
  readonly key: string;
  readonly on: string;
  readonly onDelete: Reaction;
  readonly onChange: Reaction;
}

/** Rules lie beside the table's real file, so that they hold by whichever name it is opened. */
export function rulesPathOf(tablePath: string): string {
  const real = realFileOf(tablePath);
  return findCompanion(real, RULES_EXTENSION) ?? join(dirname(real), stemOf(real) + RULES_EXTENSION);
}

export function parseRules(path: string, text: string): IniSection[] {
  return parseIniOfKind(path, text, 'rules', RULE_KEYS).slice(1);
}

export function readRules(tablePath: string, warn?: (warning: string) => void): IniSection[] {
  const path = findCompanion(realFileOf(tablePath), RULES_EXTENSION);
  return path ? parseRules(path, composed(readTextFile(path, warn))) : [];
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
export function parentRuleOf(section: IniSection, childPath: string): ParentRule {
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
export function childRulesOf(tableName: string): ParentRule[] {
  const tablePath = realFileOf(tableName);
  const stem = stemOf(tablePath).toUpperCase();
  const isIt = (name: string): boolean =>
    [stem, basename(tablePath).toUpperCase()].includes(bareWord(name).toUpperCase());
  return namesIn(dirname(tablePath))
    .filter((name) => extname(name).toLowerCase() === RULES_EXTENSION)
    .flatMap((name) => {
      const [path, childPath] = [join(dirname(tablePath), name), tableBeside(tablePath, stemOf(name))];
      if (!childPath) return [];
      const text = readTextFile(path);
      const sections = attempt(() => parseRules(path, text));
      if (sections instanceof UserError && text.toUpperCase().includes(stem)) throw sections;
      return (sections instanceof UserError ? [] : sections)
        .filter((section) => section.name === 'parent' && isIt(section.text('table') ?? ''))
        .map((section) => parentRuleOf(section, childPath));
    });
}

export function isCascading({ onDelete, onChange }: ParentRule): boolean {
  return onDelete === 'cascade' || onChange === 'cascade';
}

/** Whether a change to this table can pass on to other records. */
export function hasCascades(tablePath: string): boolean {
  return childRulesOf(tablePath).some(isCascading);
}
