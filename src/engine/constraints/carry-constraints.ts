// When a table's fields change, the constraints that name them follow a new name, or else stop the change.
import { findCompanion, realFileOf } from '../../base/files/find-file.ts';
import { unquoted, type IniSection } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Transaction } from '../../data/journal/transaction.ts';
import type { Table } from '../../data/table.ts';
import { readTextFile } from '../../data/text-file.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Access } from '../access.ts';
import { isSameFile } from '../connection.ts';
import type { Redesign } from '../indexes/carry-indexes.ts';
import { checkConstraints } from './check-constraints.ts';
import {
  CONSTRAINTS_EXTENSION,
  foreignKeyOf,
  foreignKeysTo,
  parseConstraints,
  type ForeignKey,
} from './constraints-file.ts';
import { withKey } from './edit-constraints.ts';
import { KeyCounter } from './key-counter.ts';

type ConstraintsEdit = (text: string, planned: Table) => string;

const OWN_KEYS = ['name', 'minimum', 'maximum', 'default', 'valid', 'key'];

/**
 * Sets keys in a .rules file's text. Later lines are done first, so that an added line does not move those
 * still to come.
 */
function withKeys(text: string, changes: readonly [IniSection, string, string][]): string {
  return changes
    .toSorted(([a, one], [b, other]) => b.lineOf(other) - a.lineOf(one))
    .reduce((done, [section, key, value]) => withKey(done, section, key, value), text);
}

/** Gives a file a new text, as part of a transaction. */
export function replaceFile(transaction: Transaction, path: string, text: string): void {
  const [file, bytes] = [transaction.open(path), Buffer.from(text)];
  file.write(0, bytes);
  file.endAt(bytes.length);
}

function carryOwn(
  access: Access,
  transaction: Transaction,
  table: Table,
  { planned, rename }: Redesign,
  edit: ConstraintsEdit,
): void {
  const path = findCompanion(realFileOf(table.path), CONSTRAINTS_EXTENSION);
  if (!path) return;
  const stored = readTextFile(path);
  const before = edit(stored, planned);
  const changes = parseConstraints(path, before).flatMap((section): [IniSection, string, string][] => {
    const foreignKey = section.name === 'parent' ? foreignKeyOf(section, table.path) : undefined;
    const on =
      foreignKey && (isSameFile(foreignKey.parentPath, table.path) ? rename(foreignKey.on) : foreignKey.on);
    const own = section.entries
      .filter(({ name }) => OWN_KEYS.includes(name))
      .map(({ name, value }) => [name, name === 'name' ? unquoted(value) : value] as const)
      .filter(([, value]) => rename(value) !== value)
      .map(([name, value]): [IniSection, string, string] => [section, name, rename(value)]);
    return foreignKey && on && (own.length > 0 || on !== foreignKey.on) ? [...own, [section, 'on', on]] : own;
  });
  const after = withKeys(before, changes);
  checkConstraints(access, planned, parseConstraints(path, after), DEFAULT_RULES);
  if (after !== stored) replaceFile(transaction, path, after);
}

function carryChildren(transaction: Transaction, table: Table, { planned, rename }: Redesign): void {
  const foreignKeys = foreignKeysTo(table.path).filter(({ childPath }) => !isSameFile(childPath, table.path));
  const typesOf = (of: Table, key: string, { section }: ForeignKey): string =>
    new KeyCounter(of, key, section).columns.map(({ type }) => type).join();
  for (const foreignKey of foreignKeys) {
    if (typesOf(planned, rename(foreignKey.on), foreignKey) !== typesOf(table, foreignKey.on, foreignKey))
      throw foreignKey.section.fault(`${foreignKey.on} would no longer be of the type of ${foreignKey.key}.`);
  }
  const renamed = foreignKeys.filter(({ on }) => rename(on) !== on);
  for (const path of new Set(renamed.map(({ section }) => section.path))) {
    const changes = renamed
      .filter(({ section }) => section.path === path)
      .map(({ section, on }): [IniSection, string, string] => [section, 'on', rename(on)]);
    replaceFile(transaction, path, withKeys(readTextFile(path), changes));
  }
}

/**
 * Renames fields in the constraints of a table and of its children, in the same transaction as the change of
 * structure. Throws if a constraint does not go with the new fields.
 */
export function carryConstraints(
  access: Access,
  transaction: Transaction,
  table: Table,
  redesign: Redesign,
  edit: ConstraintsEdit = (text) => text,
): void {
  const fault = attempt(() => {
    carryOwn(access, transaction, table, redesign, edit);
    carryChildren(transaction, table, redesign);
  });
  if (fault)
    throw new UserError(
      `A rule does not go with the new fields. Change it first, with Table, Rules.\n\n${fault.message}`,
    );
}
