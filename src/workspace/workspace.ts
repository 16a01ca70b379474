import { isAbsolute, join } from 'node:path';
import { attempt, UserError } from '../base/user-error.ts';
import { withoutRepeats } from '../data/build-fields.ts';
import { findTable } from '../data/find-table.ts';
import { aliasOfFile, Connection, type ConnectionOptions } from '../engine/connection.ts';
import { WorkArea } from '../engine/work-area.ts';
import { Library } from '../query/library/library.ts';
import type { TableLink } from './links/table-link.ts';
import { DEFAULT_SETTINGS, type Settings } from './settings.ts';

/** What is fixed when a workspace is made. */
export interface WorkspaceOptions extends ConnectionOptions {
  readonly settings?: Settings;
  /** The program files that --procedure names. */
  readonly procedures?: readonly string[] | undefined;
}

/** This is the reason why queries cannot be saved for a result. */
export const NO_LIBRARY = 'A result has no saved queries. Query, New makes one for the moment.';

/** A connection with a current work area, which finds and opens tables by their names. */
export class Workspace extends Connection {
  declare settings: Settings;
  current: WorkArea | undefined;
  /** Holds the links that were last found in a folder, with a text that changes when they may have. */
  knownLinks: { readonly stamp: string; readonly links: readonly TableLink[] } | undefined;
  /** A macro has stated these links. They hold whatever the values in the tables would suggest today. */
  readonly givenLinks: TableLink[] = [];
  /** Holds the scratch tables that were closed during a transaction, which may still have changes to write to them. */
  private readonly closedScratch = new Set<string>();

  constructor(override readonly options: WorkspaceOptions = {}) {
    super(options.settings ?? DEFAULT_SETTINGS, options);
  }

  /** Finds a table's file. It looks in each of `folders`, then along PATH. The error is that of the first place. */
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
      throw new UserError(
        `The alias ${alias} is in use. Close that table, or choose another alias.`,
        'aliasInUse',
      );
    const area = this.openApart(path, alias, encoding);
    this.areas.push(area);
    this.current ??= area;
    return area;
  }

  /** Closes an area. A scratch table is removed once it is open in none. */
  close(area: WorkArea): void {
    area.table.close();
    this.areas.splice(this.areas.indexOf(area), 1);
    this.relations = this.relations.filter(({ parent, child }) => parent !== area && child !== area);
    if (this.current === area) this.current = this.areas[0];
    if (this.access.scratch.has(area.table.path)) this.closedScratch.add(area.table.path);
    if (this.transaction.isOpen) return;
    for (const path of this.closedScratch)
      if (!this.areas.some(({ table }) => table.path === path)) this.access.scratch.remove(path);
    this.closedScratch.clear();
  }

  closeAll(): void {
    for (const area of [...this.areas]) this.close(area);
  }

  /** Tells whether an area holds a result or a program's cursor, neither of which is there in a later session. */
  isTemporary({ isResult, table }: WorkArea): boolean {
    return isResult || this.access.scratch.has(table.path);
  }

  libraryOf({ table, isResult }: WorkArea): Library {
    if (isResult) throw new UserError(NO_LIBRARY);
    const { path: folders, reprocess: attempts } = this.settings;
    return new Library({
      table,
      alias: aliasOfFile(table.path),
      folders,
      whyNotSaved: (refusal) => this.access.whyNot('saveOwnFiles', refusal),
      openTable: (path) => this.access.openTable(path),
      attempts,
    });
  }
}
