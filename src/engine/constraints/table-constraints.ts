// Every door learns a table's constraints here, whether they are in its .rules file or in its database.
import { resolvedPath } from '../../base/files/find-file.ts';
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Database, DatabaseRelation, DatabaseTable, Membership } from '../../data/database.ts';
import type { Table } from '../../data/table.ts';
import type { Validator } from '../changes/validator.ts';
import type { Connection } from '../connection.ts';
import {
  foreignKeyOf,
  foreignKeysTo,
  isCascading,
  readConstraints,
  type ForeignKey,
} from './constraints-file.ts';
import { DatabaseKeyReader } from './database-relations.ts';
import { DatabaseRules, triggerFiredBy } from './database-rules.ts';
import type { Omission } from './omissions.ts';
import { RecordValidator } from './record-validator.ts';

/** All that a change to a table's records must respect. */
export interface TableConstraints {
  /** These are the constraints on the table's own records. Foreign keys are in `parents`. */
  readonly sections: readonly IniSection[];
  /** In these foreign keys the table is the child. */
  readonly parents: readonly ForeignKey[];
  /** In these foreign keys the table is the parent. */
  readonly children: readonly ForeignKey[];
  /** These check the database's triggers that are plain conditions, and throw to refuse a change. */
  readonly triggers: readonly Validator['see'][];
  readonly omissions: readonly Omission[];
}

const NONE: TableConstraints = { sections: [], parents: [], children: [], triggers: [], omissions: [] };

/** Describes a relation that cannot be enforced, for the changes to one of its two tables that it has a rule for. */
function relationOmission(
  database: Database,
  entry: DatabaseTable,
  table: Table,
  { child, parent, rules }: DatabaseRelation,
): Omission {
  return {
    kind: 'relation',
    text: `${table.fileName}: dbfdesk cannot enforce the relation from ${child.name} to ${parent.name} of ${database.fileName}, because one of these tables or its index is missing.`,
    appliesTo(old, fresh) {
      const kind = triggerFiredBy(old, fresh);
      const asParent =
        entry === parent && (kind === 'update' || kind === 'delete') && rules[kind] !== 'ignore';
      return (
        asParent || (entry === child && (kind === 'update' || kind === 'insert') && rules.insert !== 'ignore')
      );
    },
  };
}

function readDatabaseConstraints({ database, entry }: Membership, table: Table): TableConstraints {
  const { sections, triggers, omissions } = new DatabaseRules(database, entry, table);
  const keys = new DatabaseKeyReader(database, table.codePage);
  keys.locate(entry, table.path);
  const [parents, children]: [ForeignKey[], ForeignKey[]] = [[], []];
  for (const relation of database.relations.filter(
    ({ child, parent }) => child === entry || parent === entry,
  )) {
    const foreignKey = keys.foreignKeyOf(relation);
    if (!foreignKey) omissions.push(relationOmission(database, entry, table, relation));
    if (foreignKey && relation.child === entry) parents.push(foreignKey);
    if (foreignKey && relation.parent === entry) children.push(foreignKey);
  }
  return { sections: [...sections, ...keys.uniqueKeysOf(entry)], parents, children, triggers, omissions };
}

/** Gives only those constraints of a table that its database has. */
export function databaseConstraints(connection: Connection, table: Table): TableConstraints {
  const member = connection.databases.memberOf(table);
  if (!member) return NONE;
  const known = connection.databaseConstraints.get(member) as TableConstraints | undefined;
  // A table or an index that was missing may have been put back since.
  if (known && !known.omissions.some(({ kind }) => kind === 'relation')) return known;
  const constraints = readDatabaseConstraints(member, table);
  connection.databaseConstraints.set(member, constraints);
  return constraints;
}

/** True if a cascade that starts from this table can come back to it. */
export function cascadeLeadsBack({ databases }: Connection, table: Table): boolean {
  const database = databases.memberOf(table)?.database;
  const stated = (database?.relations ?? [])
    .filter(({ rules }) => rules.update === 'cascade' || rules.delete === 'cascade')
    .map(({ parent, child }) => [parent, child].map((one) => database!.fileOf(one)));
  const childrenOf = (path: string): string[] =>
    [
      ...foreignKeysTo(path)
        .filter(isCascading)
        .map(({ childPath }) => childPath),
      ...stated.flatMap(([parent, child]) => (parent && child && resolvedPath(parent) === path ? child : [])),
    ].map((child) => resolvedPath(child));
  const start = resolvedPath(table.path);
  const reached = new Set(childrenOf(start));
  for (const path of reached) for (const child of childrenOf(path)) reached.add(child);
  return reached.has(start);
}

/** Reads a table's constraints. Where both give a field a default or a picture, the .rules file wins over the database. */
export function constraintsOf(connection: Connection, table: Table): TableConstraints {
  const path = resolvedPath(table.path);
  const stated = databaseConstraints(connection, table);
  const own = readConstraints(path, connection.warn);
  const parents = own.filter(({ name }) => name === 'parent').map((section) => foreignKeyOf(section, path));
  return {
    ...stated,
    sections: [...stated.sections, ...own],
    parents: [...parents, ...stated.parents],
    children: [...foreignKeysTo(path), ...stated.children],
  };
}

/** Gives the validator of a table's records, which also has their defaults and pictures. */
export function recordValidatorOf(connection: Connection, table: Table): RecordValidator {
  const sections = [
    ...databaseConstraints(connection, table).sections,
    ...readConstraints(table.path, connection.warn),
  ];
  return new RecordValidator(table, sections, connection.settings);
}
