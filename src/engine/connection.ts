import { resolvedPath, statsOf, stemOf } from '../base/files/find-file.ts';
import type { Job } from '../base/job.ts';
import { validName } from '../data/build-fields.ts';
import type { CodePage } from '../data/code-pages/code-page.ts';
import { Databases, type Membership } from '../data/database.ts';
import { recover } from '../data/journal/recover.ts';
import { HeldLocksByFile } from '../data/locks/held-locks.ts';
import type { LockSchemeName } from '../data/locks/schemes.ts';
import type { Table } from '../data/table.ts';
import type { DialectName } from '../query/dialects.ts';
import type { Rules } from '../query/rules.ts';
import type { ProgramNames, Scope } from '../query/scope.ts';
import { Access } from './access.ts';
import type { History } from './changes/history.ts';
import { UserTransaction } from './changes/user-transaction.ts';
import { KeyLookups } from './constraints/key-lookups.ts';
import { RelationIndex } from './relations/relation-index.ts';
import { WorkArea, type ChildPointer, type Relation } from './work-area.ts';

/** The settings that bear on how rows are read and changed. */
export interface EngineSettings extends Rules {
  /** When this is on, as after SET DELETED ON, deleted records are hidden. */
  readonly deleted: boolean;
  /** The name of a collation in lower case. It is empty if none was chosen, and then a tag's own keys tell its order. */
  readonly collate: string;
  readonly keyrules: 'auto' | DialectName;
  /** When this is on, a query may find its rows through a tag without proof that the tag is up to date. */
  readonly trusttags: boolean;
  readonly reprocess: number;
  readonly locks: LockSchemeName;
  /** When this is on, headings give the long names of a database's fields. */
  readonly longnames: boolean;
  /** Says what becomes of a change that calls for a database's trigger, rule or default which cannot be run. */
  readonly triggers: 'warn' | 'refuse';
}

/** What is fixed when a connection is made. */
export interface ConnectionOptions {
  /** What the user may do. The default is full access. */
  readonly access?: Access | undefined;
  /** The code page of the first table, and of others that state the same one as it does, or none. */
  readonly encoding?: string | undefined;
  readonly onWarning?: (warning: string) => void;
}

/** What a running DOS application takes for granted about tables that do not say. */
export interface Application {
  /** Gives the code page of its sources. */
  readonly codePage: () => CodePage;
  /** The extension of the structural index that it makes, if it makes one of its own kind for a dBASE III table. */
  readonly structuralExtension: string | undefined;
}

/** Gives the alias that a table gets from its file's name. */
export function aliasOfFile(path: string): string {
  return validName(stemOf(path)).toUpperCase();
}

/** Tells whether two paths lead to one file, after links are resolved. The path of a result leads to none. */
export function isSameFile(a: string, b: string): boolean {
  return a === b || ([a, b].every(statsOf) && resolvedPath(a) === resolvedPath(b));
}

/** Gives the program names of whoever opened a table, for index keys and constraints, which know only the table. */
export function programOf(table: Table): ProgramNames | undefined {
  return table.openedBy instanceof Connection ? table.openedBy.program : undefined;
}

/** All that the engine knows of one user: the open tables, how they are related, and the settings. */
export class Connection {
  readonly areas: WorkArea[] = [];
  relations: readonly Relation[] = [];
  readonly access: Access;
  /** This is set where changes can be undone. */
  history: History | undefined;
  /** This is set once a program has run, whose functions and variables any expression may then name. */
  program: ProgramNames | undefined;
  /**
   * A program sets this, since only programs relate by prefix or by record number. That keeps record pointers, and the
   * code that writes, out of the small bundle that only reads.
   */
  childPointer: ((relation: Relation, scope: Scope) => ChildPointer) | undefined;
  /** This is set once a program of a DOS dialect has run. */
  application: Application | undefined;
  /** The path of the table that each index file was last opened with. */
  readonly indexOwners = new Map<string, string>();
  /** The index files that the user has chosen not to keep up to date. */
  readonly indexesLeftClosed = new Set<string>();
  onWarning: (warning: string) => void;
  /**
   * While this is set, it is told what a change would have to leave out, in place of a warning. No lock is held
   * meanwhile. The change is made once its job ends, so a caller that does not agree abandons the change.
   */
  onOmissions: ((omitted: readonly string[]) => Job) | undefined;

  /** Holds the verifiers of tags from earlier changes, by file and tag, which spare a run of small changes the same work. */
  readonly tagVerifiers = new Map<string, object>();
  /** A relation's hash index outlives the scan that built it, for as long as its table and settings stay as they were. */
  readonly relationIndexes = new WeakMap<Relation, { table: Table; stamp: string; index: RelationIndex }>();
  /** Holds the tag that a plan last sought in, for each table. A detail rowset seeks again at every move of its master. */
  readonly soughtTags = new WeakMap<Table, { state: readonly unknown[]; sequence: unknown }>();
  readonly databases = new Databases();
  /** Holds what a database asks of each of its open tables, which spares a run of small changes the same work. */
  readonly databaseConstraints = new WeakMap<Membership, object>();
  readonly keyLookups = new KeyLookups();
  /** Holds the locks that outlast one change, which are those of programs and of the open transaction. */
  readonly heldLocks = new HeldLocksByFile();
  /** Between its `begin` and its `commit`, all changes of this connection are written together or not at all. */
  readonly transaction: UserTransaction = new UserTransaction(this);
  private readonly stuckTables = new Set<Table>();
  private readonly areasById: WeakRef<WorkArea>[] = [];
  private readonly warned = new Set<string>();

  constructor(
    public settings: EngineSettings,
    readonly options: ConnectionOptions,
  ) {
    this.access = options.access ?? new Access();
    this.onWarning = options.onWarning ?? (() => undefined);
  }

  /** Says each thing once, however often an expression is compiled. */
  readonly warn = (warning: string): void => {
    if (this.warned.has(warning)) return;
    this.warned.add(warning);
    this.onWarning(warning);
  };

  /** Makes a work area that is in no list yet. Plans can name it for as long as somebody keeps it. */
  newArea(alias: string, table: Table): WorkArea {
    const area = new WorkArea(this.areasById.length, alias, table);
    this.areasById.push(new WeakRef(area));
    return area;
  }

  areaWithId(id: number): WorkArea {
    return this.areasById[id]!.deref()!;
  }

  areaNamed(alias: string): WorkArea | undefined {
    return this.areas.find((area) => area.alias === alias.toUpperCase());
  }

  areaOfFile(path: string): WorkArea | undefined {
    return this.areas.find((area) => isSameFile(area.table.path, path));
  }

  /** Opens a table in an area that is in no list, such as a rowset's. The caller closes its table. */
  openApart(path: string, alias: string, encoding?: string): WorkArea {
    return this.newArea(alias, this.tableAt(path, encoding ?? this.encodingFor(path)));
  }

  /** Reads the area's table anew, perhaps under another code page. */
  reopen(area: WorkArea, encoding?: string): void {
    const { path, codePage, encoding: choice } = area.table;
    const table = this.tableAt(path, encoding ?? (choice.source === 'chosen' ? codePage.name : undefined));
    table.indexPaths = area.table.indexPaths;
    table.heldLocks = area.table.heldLocks;
    area.table.close();
    area.table = table;
  }

  /** Gives the relations that lead out from `root`, each after the one that reaches its parent. No area is reached twice. */
  routesFrom(root: WorkArea): Relation[] {
    const routes: Relation[] = [];
    const isReached = (area: WorkArea): boolean =>
      area === root || routes.some(({ child }) => child === area);
    const nextRoute = (): Relation | undefined =>
      this.relations.find(({ parent, child }) => isReached(parent) && !isReached(child));
    for (let route = nextRoute(); route; route = nextRoute()) routes.push(route);
    return routes;
  }

  /** Recovers from the crash of another dbfdesk, for tables that stay open for long. */
  recoverTables(): void {
    for (const { table } of this.areas.filter(({ isResult }) => !isResult)) {
      // Holding a journal against its files takes locks and time, and would only be just as undecided again.
      if (this.stuckTables.has(table)) continue;
      const { outcome, message } = recover(table.path, { mayWrite: this.access.allows('changeTables') });
      if (outcome === 'stuck') this.stuckTables.add(table);
      if (outcome === 'recovered') this.onWarning(`${table.fileName}: ${message}`);
      if (outcome === 'stuck' || outcome === 'suspect') this.warn(`${table.fileName}: ${message}`);
    }
  }

  private tableAt(path: string, encoding: string | undefined): Table {
    const table = this.access.openTable(path, {
      encoding,
      onWarning: this.warn,
      applicationPage: () => this.application?.codePage(),
    });
    table.openedBy = this;
    return table;
  }

  /** A table that states a code page of its own must not be garbled by one that was meant for another. */
  private encodingFor(path: string): string | undefined {
    const { encoding } = this.options;
    const first = this.areas.find(({ isResult }) => !isResult)?.table;
    if (encoding === undefined || !first) return encoding;
    const own = this.access.openTable(path, { isReadOnly: true });
    own.close();
    const isAlike =
      own.encoding.source === 'guess' ||
      (own.encoding.source === 'header' && own.header.codePageMark === first.header.codePageMark);
    return isAlike ? encoding : undefined;
  }
}
