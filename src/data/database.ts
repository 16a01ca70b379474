// This file reads what a Visual FoxPro database says about its tables, relations and views.
import { resolve, win32 } from 'node:path';
import { findCompanion, isFile, statsOf } from '../base/files/find-file.ts';
import { attempt, UserError } from '../base/user-error.ts';
import type { CodePage } from './code-pages/code-page.ts';
import {
  entriesOf,
  entryOfTable,
  findContainer,
  propertiesOf,
  PROPERTY,
  type Entry,
} from './database-container.ts';
import { containerPathOf, openTable } from './open-table.ts';
import type { Table } from './table.ts';

/** Holds the properties of one field. The default, the rule and its message are expressions. */
export interface DatabaseField {
  readonly name: string;
  readonly caption: string | undefined;
  readonly inputMask: string | undefined;
  /** These are the function letters of a picture, such as ! for capitals. */
  readonly format: string | undefined;
  readonly default: string | undefined;
  readonly rule: string | undefined;
  readonly message: string | undefined;
}

/** Names the change to a record that fires a trigger. */
export type TriggerKind = 'insert' | 'update' | 'delete';

/** Holds the properties of one table. Its name and those of its tags are in capitals. */
export interface DatabaseTable {
  readonly name: string;
  /** This is the Windows path of the table's file, relative to the database. */
  readonly statedPath: string;
  readonly fields: readonly DatabaseField[];
  readonly rule: string | undefined;
  readonly message: string | undefined;
  readonly triggers: Readonly<Record<TriggerKind, string | undefined>>;
  /** Lists the tags of the primary key and of the candidate keys. */
  readonly keyTags: readonly string[];
}

/** Says what a relation does about one kind of change: refuse it, pass it on to the children, or let it happen. */
export type IntegrityRule = 'restrict' | 'cascade' | 'ignore';

/** Describes a persistent relation. It names tags in place of keys. */
export interface DatabaseRelation {
  readonly child: DatabaseTable;
  readonly childTag: string;
  readonly parent: DatabaseTable;
  readonly parentTag: string;
  readonly rules: Readonly<Record<TriggerKind, IntegrityRule>>;
}

/** Describes a local view, which is a SELECT in FoxPro's dialect. Its name is in capitals. */
export interface LocalView {
  readonly name: string;
  readonly select: string;
  readonly comment: string | undefined;
}

/** This is the class property of a local view. A remote view reads a server, and has another. */
const LOCAL_VIEW = '\x06';
const INTEGRITY_RULES: Readonly<Record<string, IntegrityRule>> = { C: 'cascade', R: 'restrict' };

/** All that a database container says, read at one moment. */
export class Database {
  readonly path: string;
  readonly fileName: string;
  readonly tables: readonly DatabaseTable[];
  readonly relations: readonly DatabaseRelation[];
  readonly views: readonly LocalView[];
  private readonly files = new Map<DatabaseTable, string | undefined>();
  private readonly byEntry = new Map<Entry, DatabaseTable>();

  /** This throws if the properties cannot be read. */
  constructor(private readonly container: Table) {
    this.path = container.path;
    this.fileName = container.fileName;
    const entries = entriesOf(container);
    const owned = new Map<string, Entry[]>();
    for (const entry of entries) {
      const key = `${entry.type} ${entry.parent}`;
      if (!owned.get(key)?.push(entry)) owned.set(key, [entry]);
    }
    const partsOf = ({ id }: Entry, type: string): Entry[] => owned.get(`${type} ${id}`) ?? [];
    for (const entry of entries.filter(({ type }) => type === 'TABLE'))
      this.byEntry.set(entry, this.readTable(entry, partsOf(entry, 'FIELD'), partsOf(entry, 'INDEX')));
    this.tables = [...this.byEntry.values()];
    this.relations = [...this.byEntry].flatMap(([entry, child]) =>
      partsOf(entry, 'RELATION').flatMap((relation) => this.readRelation(relation, child) ?? []),
    );
    this.views = entries.filter(({ type }) => type === 'VIEW').flatMap((entry) => this.readView(entry) ?? []);
  }

  /** Finds the table that has this file, if the database lists it. */
  tableOfFile(path: string): DatabaseTable | undefined {
    const pathOf = (entry: Entry): string => this.byEntry.get(entry)!.statedPath;
    const entry = entryOfTable(this.path, [...this.byEntry.keys()], path, pathOf);
    return entry && this.byEntry.get(entry);
  }

  /** Finds a table's file, where the database says that it is or else beside the database. */
  fileOf(table: DatabaseTable): string | undefined {
    const { statedPath } = table;
    const known = this.files.get(table);
    if (known !== undefined && isFile(known)) return known;
    const path = win32.extname(statedPath) === '' ? `${statedPath}.dbf` : statedPath;
    return this.files.set(table, findContainer(resolve(this.path), path)).get(table);
  }

  private textsOf(entry: Entry): (property: keyof typeof PROPERTY) => string | undefined {
    const properties = propertiesOf(this.container, entry);
    if (!properties) throw new UserError(`The memo file of ${this.fileName} is missing or damaged.`);
    return (property) => properties.get(PROPERTY[property])?.trim() || undefined;
  }

  private readTable(entry: Entry, fields: readonly Entry[], tags: readonly Entry[]): DatabaseTable {
    const text = this.textsOf(entry);
    const candidates = tags.filter((tag) => this.textsOf(tag)('isKey')).map(({ name }) => name);
    return {
      name: entry.name,
      statedPath: text('path') ?? entry.name,
      fields: fields.map((field) => this.readField(field)),
      rule: text('rule'),
      message: text('message'),
      triggers: {
        insert: text('insertTrigger'),
        update: text('updateTrigger'),
        delete: text('deleteTrigger'),
      },
      keyTags: [...new Set([text('primaryTag')?.toUpperCase() ?? [], candidates].flat())],
    };
  }

  private readField(entry: Entry): DatabaseField {
    const text = this.textsOf(entry);
    return {
      name: entry.name,
      caption: text('caption'),
      inputMask: text('inputMask'),
      format: text('format'),
      default: text('default'),
      rule: text('rule'),
      message: text('message'),
    };
  }

  private readRelation(entry: Entry, child: DatabaseTable): DatabaseRelation | undefined {
    const text = this.textsOf(entry);
    const parentName = text('parentTable')?.toUpperCase();
    const parent = this.tables.find(({ name }) => name.toUpperCase() === parentName);
    const ruleAt = (index: number): IntegrityRule =>
      INTEGRITY_RULES[entry.integrity.charAt(index)] ?? 'ignore';
    return (
      parent && {
        child,
        childTag: text('childTag')?.toUpperCase() ?? '',
        parent,
        parentTag: text('parentTag')?.toUpperCase() ?? '',
        rules: { update: ruleAt(0), delete: ruleAt(1), insert: ruleAt(2) },
      }
    );
  }

  private readView(entry: Entry): LocalView | undefined {
    const text = this.textsOf(entry);
    const select = text('select');
    return select && text('class') === LOCAL_VIEW
      ? { name: entry.name, select, comment: text('comment') }
      : undefined;
  }
}

function readDatabase(path: string, codePage: CodePage | undefined): Database {
  const container = openTable(path, { isReadOnly: true, encoding: codePage?.name });
  try {
    return new Database(container);
  } finally {
    container.close();
  }
}

function stampOf(path: string): string {
  return [path, findCompanion(path, '.dct')]
    .map((file) => (file === undefined ? undefined : statsOf(file)))
    .map((stats) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`)
    .join();
}

/** Ties an open table to its database. It stays the same object for as long as the database is unchanged. */
export interface Membership {
  readonly database: Database;
  readonly entry: DatabaseTable;
}

/** Keeps each database that has been read for as long as its files stay the same, since every change consults it. */
export class Databases {
  private readonly known = new Map<string, { stamp: string; database: Database | UserError }>();
  private readonly members = new WeakMap<Table, Membership>();

  /** Gives the database at a path, or the reason why it cannot be read. Without a code page, its own is used. */
  at(path: string, codePage?: CodePage): Database | UserError {
    const [key, stamp] = [`${codePage?.name} ${resolve(path)}`, stampOf(path)];
    const known = this.known.get(key);
    if (known?.stamp === stamp) return known.database;
    const database = attempt(() => readDatabase(path, codePage));
    this.known.set(key, { stamp, database });
    return database;
  }

  /** Gives a table's database with its entry there. Gives undefined unless a database can be read and lists the table. */
  memberOf(table: Table): Membership | undefined {
    const { path, header, codePage } = table;
    const known = this.members.get(table);
    const containerPath = known?.database.path ?? containerPathOf(path, header, codePage);
    const database = containerPath === undefined ? undefined : this.at(containerPath, codePage);
    if (known?.database === database) return known;
    this.members.delete(table);
    if (!(database instanceof Database)) return undefined;
    const entry = database.tableOfFile(path);
    return entry && this.members.set(table, { database, entry }).get(table);
  }
}
