import { realpathSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { validName, withoutRepeats } from '../data/build-fields.ts';
import { findTable, stemOf } from '../data/files/find-file.ts';
import { recover } from '../data/journal/recover.ts';
import { openTable } from '../data/open-table.ts';
import type { Table } from '../data/table.ts';
import { attempt, UserError } from '../data/user-error.ts';
import { Library } from '../query/library/library.ts';
import type { ProgramNames } from '../query/scope.ts';
import type { History } from './changes/history.ts';
import { KeyLookups } from './rules/key-lookups.ts';
import { DEFAULT_SETTINGS, type Settings } from './settings.ts';
import { WorkArea, type Relation } from './work-area.ts';

export interface WorkspaceOptions {
  readonly settings?: Settings;
  readonly isReadOnly?: boolean | undefined;
  /** Read-only, and nothing else is written or started either. For accounts that may only look. */
  readonly isRestricted?: boolean | undefined;
  /** The code page of the first table, and of others that state the same one as it does, or none. */
  readonly encoding?: string | undefined;
  /** From --procedure. */
  readonly procedures?: readonly string[] | undefined;
  readonly onWarning?: (warning: string) => void;
}

export const READ_ONLY = 'No table can be changed, because of --read-only.';

export function aliasOfFile(path: string): string {
  return validName(stemOf(path)).toUpperCase();
}

export function isSameFile(a: string, b: string): boolean {
  return a === b || realpathSync(a) === realpathSync(b);
}

const OWNERS = new WeakMap<Table, Workspace>();

/** For index keys and rules, which are worked out from a table alone. */
export function programOf(table: Table): ProgramNames | undefined {
  return OWNERS.get(table)?.program;
}

/** The open tables, how they are related, and the settings. */
export class Workspace {
  readonly areas: WorkArea[] = [];
  relations: readonly Relation[] = [];
  current: WorkArea | undefined;
  settings: Settings;
  readonly isReadOnly: boolean;
  /** Set where changes can be undone. */
  history: History | undefined;
  /** Set once a program has run, whose functions and variables any expression may then name. */
  program: ProgramNames | undefined;
  /** The index files that the user has chosen not to keep up to date. */
  readonly indexesLeftClosed = new Set<string>();
  onWarning: (warning: string) => void;

  /** The proofs of tags from earlier changes, by file and tag, which spare a run of small changes the same work. */
  readonly provenTags = new Map<string, object>();
  readonly keyLookups = new KeyLookups();
  private readonly stuckTables = new Set<Table>();
  private readonly warned = new Set<string>();

  constructor(readonly options: WorkspaceOptions = {}) {
    this.settings = options.settings ?? DEFAULT_SETTINGS;
    this.isReadOnly = Boolean(options.isReadOnly || options.isRestricted);
    this.onWarning = options.onWarning ?? (() => undefined);
  }

  /** Says each thing once, however often an expression is compiled. */
  readonly warn = (warning: string): void => {
    if (this.warned.has(warning)) return;
    this.warned.add(warning);
    this.onWarning(warning);
  };

  areaNamed(alias: string): WorkArea | undefined {
    return this.areas.find((area) => area.alias === alias.toUpperCase());
  }

  areaOfFile(path: string): WorkArea | undefined {
    return this.areas.find((area) => isSameFile(area.table.path, path));
  }

  /** Looks in each of `folders`, then along PATH. The error is that of the first place. */
  findTable(name: string, folders: readonly string[] = ['.']): string {
    const places = isAbsolute(name)
      ? [name]
      : [...folders, ...this.settings.path].map((folder) => join(folder, name));
    return (
      places.map((place) => attempt(() => findTable(place))).find((found) => typeof found === 'string') ??
      findTable(places[0]!)
    );
  }

  /** Opens a table in a new area. The first one to be opened becomes the current area. */
  open(name: string, wantedAlias?: string, encoding?: string): WorkArea {
    const path = this.findTable(name);
    const taken = this.areas.map((area) => area.alias);
    const alias = wantedAlias?.toUpperCase() ?? withoutRepeats([...taken, aliasOfFile(path)]).at(-1)!;
    if (taken.includes(alias))
      throw new UserError(`The alias ${alias} is in use. Close that table, or choose another alias.`);
    const area = this.openApart(path, alias, encoding);
    this.areas.push(area);
    this.current ??= area;
    return area;
  }

  /** An area that is in no list, such as a form's own. The caller closes its table. */
  openApart(path: string, alias: string, encoding?: string): WorkArea {
    return new WorkArea(alias, this.tableAt(path, encoding ?? this.encodingFor(path)));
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

  close(area: WorkArea): void {
    area.table.close();
    this.areas.splice(this.areas.indexOf(area), 1);
    this.relations = this.relations.filter(({ parent, child }) => parent !== area && child !== area);
    if (this.current === area) this.current = this.areas[0];
  }

  closeAll(): void {
    for (const area of [...this.areas]) this.close(area);
  }

  /** The relations that lead out from `root`, each after the one that reaches its parent. No area is reached twice. */
  routesFrom(root: WorkArea): Relation[] {
    const routes: Relation[] = [];
    const isReached = (area: WorkArea): boolean =>
      area === root || routes.some(({ child }) => child === area);
    const nextRoute = (): Relation | undefined =>
      this.relations.find(({ parent, child }) => isReached(parent) && !isReached(child));
    for (let route = nextRoute(); route; route = nextRoute()) routes.push(route);
    return routes;
  }

  /** Throws unless views, popups and settings may be saved. */
  checkWritable(what: string): void {
    if (this.isReadOnly) throw new UserError(`${what} cannot be saved, because of --read-only.`);
  }

  /** Why no file at all may be written, not even one that leaves the data alone. */
  get whyNoFiles(): string | undefined {
    return this.options.isRestricted ? 'No file can be written, because of --restricted.' : undefined;
  }

  checkChangeable(): void {
    if (this.isReadOnly) throw new UserError(READ_ONLY);
  }

  /** Recovers from the crash of another dbfdesk, for tables that stay open for long. */
  recoverTables(): void {
    for (const { table } of this.areas) {
      // Holding a journal against its files takes locks and time, and would only end in the same doubt again.
      if (this.stuckTables.has(table)) continue;
      const { outcome, message } = recover(table.path, { mayWrite: !this.isReadOnly });
      if (outcome === 'stuck') this.stuckTables.add(table);
      if (outcome === 'recovered') this.onWarning(`${table.fileName}: ${message}`);
      if (outcome === 'stuck' || outcome === 'suspect') this.warn(`${table.fileName}: ${message}`);
    }
  }

  libraryOf({ table }: WorkArea): Library {
    const { path: folders, reprocess: attempts } = this.settings;
    return new Library({
      table,
      alias: aliasOfFile(table.path),
      folders,
      isReadOnly: this.isReadOnly,
      attempts,
    });
  }

  private tableAt(path: string, encoding: string | undefined): Table {
    const table = openTable(path, { encoding, isReadOnly: this.isReadOnly, onWarning: this.warn });
    OWNERS.set(table, this);
    return table;
  }

  /** A table that states a code page of its own must not be garbled by one that was meant for another. */
  private encodingFor(path: string): string | undefined {
    const { encoding } = this.options;
    const first = this.areas[0]?.table;
    if (encoding === undefined || !first) return encoding;
    const own = openTable(path, { isReadOnly: true });
    own.close();
    const isAlike =
      own.encoding.source === 'guess' ||
      (own.encoding.source === 'header' && own.header.codePageMark === first.header.codePageMark);
    return isAlike ? encoding : undefined;
  }
}
