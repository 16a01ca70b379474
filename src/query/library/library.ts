import { accessSync, constants, rmSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { dayOf, now } from '../../base/calendar.ts';
import { changeFile } from '../../base/files/change-file.ts';
import { findCompanion, findFile, placeOfFile } from '../../base/files/find-file.ts';
import { whyZipForbids } from '../../base/files/zip-file.ts';
import { fileError, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { codePageNamed, type CodePage } from '../../data/code-pages/code-page.ts';
import { markOfPage, pageOfMark } from '../../data/code-pages/marks.ts';
import { createOwnTable } from '../../data/own-tables.ts';
import type { Table } from '../../data/table.ts';
import { LibraryFile, type StoredRow } from './library-file.ts';
import {
  decoded,
  encodedDescription,
  isPart,
  LIBRARY_FIELDS,
  partsKey,
  queryOf,
  rowsOf,
  type Row,
} from './query-rows.ts';
import { queryName, type SavedQuery } from './saved-query.ts';

/** Says which table a library belongs to, where it may lie, and what the user may do with it. */
export interface LibraryOptions {
  /** The data table, whose code page the library shares. */
  readonly table: Table;
  readonly alias: string;
  /** The folders to look in for a library that is not beside the table. */
  readonly folders: readonly string[];
  /** Gives the reason why the user may not save, as a sentence that starts with `refusal`, or undefined if they may. */
  readonly whyNotSaved: (refusal: string) => string | undefined;
  /** Opens the library's file as a table, if the user may read it. */
  readonly openTable: (path: string) => Table;
  /** The number of times to try while another user is saving. */
  readonly attempts: number;
}

/** Thrown when a query of that name exists and may not be replaced without asking. */
export class NameTakenError extends UserError {
  constructor(readonly existing: SavedQuery) {
    super(`There is a query ${existing.name} already. Choose another name.`);
  }
}

function canWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** The saved queries of one table. Nothing is kept in memory, since other users save to the same file. */
export class Library {
  readonly path: string;

  constructor(private readonly options: LibraryOptions) {
    this.path = placeOfFile(`${options.alias}.QDB`, [dirname(options.table.path), ...options.folders]);
  }

  get fileName(): string {
    return basename(this.path);
  }

  /** The reason why nothing can be saved here, or undefined if something can. */
  get whyReadOnly(): string | undefined {
    const refused = this.options.whyNotSaved(`${this.fileName} is read-only`) ?? whyZipForbids(this.path);
    if (refused) return refused;
    const isWritable = canWrite(dirname(this.path)) && (!findFile(this.path) || canWrite(this.path));
    return isWritable
      ? undefined
      : `${this.fileName} is read-only for you. Ask its owner for the right to write to it and its folder.`;
  }

  /** Gives all the queries, sorted by name. */
  async list(): Promise<SavedQuery[]> {
    if (!findFile(this.path)) return [];
    const file = await this.read(this.path).catch((error: unknown) => {
      throw fileError(error, 'read', this.path);
    });
    const queries = this.entries(file).map(([, query]) => query);
    return queries.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
  }

  async get(name: string): Promise<SavedQuery> {
    const queries = await this.list();
    return queries[this.indexOf(name, queries)]!;
  }

  /** Throws unless the description can be stored as it is. */
  checkDescription(description: string): void {
    encodedDescription(description, this.options.table.codePage);
  }

  /** Adds the query, or replaces the one of its name if `mayReplace` agrees. Returns the one that was replaced. */
  async save(
    query: SavedQuery,
    mayReplace: (existing: SavedQuery) => boolean,
  ): Promise<SavedQuery | undefined> {
    let replaced: SavedQuery | undefined;
    await this.change(async (file) => {
      const [row, existing] = this.entries(file).find(([, one]) => one.name === query.name) ?? [];
      if (existing && !mayReplace(existing)) throw new NameTakenError(existing);
      replaced = existing;
      // A name that is there already is kept as it is, even one that the old program allowed and we do not.
      const name = row?.QDNAME ?? queryName(query.name);
      const [head, ...parts] = rowsOf({ ...query, name, lastEdit: dayOf(now()) }, this.pageOf(file));
      const isStored = (code: string): boolean =>
        file.rows.some((one) => !one.isDeleted && one.QDCODE === code);
      if (row) file.rewrite(row, head);
      await file.append([...(row ? [] : [head]), ...parts.filter((part) => !isStored(part.QDCODE))]);
    });
    return replaced;
  }

  async copy(name: string, newName: string, description: string): Promise<void> {
    await this.change(async (file) => {
      const [row, query] = this.entryNamed(file, name);
      await file.append([
        {
          ...row,
          ...this.described(file, query, description),
          QDNAME: this.freeName(file, newName),
          QDLEDIT: dayOf(now()),
        },
      ]);
    });
  }

  /** Changes the name, the description or both, and no other byte of the row. */
  async rename(name: string, newName: string, description: string): Promise<void> {
    await this.change((file) => {
      const [row, query] = this.entryNamed(file, name);
      if (newName.trim().toUpperCase() !== query.name)
        file.rewrite(row, { QDNAME: this.freeName(file, newName) });
      file.rewrite(row, this.described(file, query, description));
    });
  }

  /** Marks the query as deleted. `pack` removes it for good. */
  async delete(name: string): Promise<void> {
    await this.change((file) => file.markDeleted(this.entryNamed(file, name)[0]));
  }

  /** Removes the deleted queries for good, and returns how many there were. */
  async pack(): Promise<number> {
    let removed = 0;
    if (!findFile(this.path)) return removed;
    await this.change((file) => {
      removed = file.rows.filter((row) => row.isDeleted && !isPart(row)).length;
      file.keepOnly(file.rows.filter((row) => !row.isDeleted));
    });
    return removed;
  }

  private read(path: string): Promise<LibraryFile> {
    return LibraryFile.read(path, this.fileName, this.options.openTable);
  }

  /** Gives the position of the query of this name, or throws. */
  private indexOf(name: string, queries: readonly SavedQuery[]): number {
    const names = queries.map((query) => query.name);
    const index = names.indexOf(name.trim().toUpperCase());
    if (index >= 0) return index;
    const advice = suggestion(name, names, '"dbfdesk query list" shows those that there are.');
    throw new UserError(`There is no query ${excerpt(name.toUpperCase())} in ${this.fileName}.${advice}`);
  }

  /** Gives the table's code page, unless that is only a guess and the library states one. */
  private pageOf(file: LibraryFile): CodePage {
    const { encoding, codePage } = this.options.table;
    const stated = encoding.source === 'guess' ? pageOfMark(file.codePageMark) : undefined;
    return stated ? codePageNamed(stated) : codePage;
  }

  private entries(file: LibraryFile): [StoredRow, SavedQuery][] {
    const live = file.rows.filter((row) => !row.isDeleted);
    const parts = live.filter(isPart);
    const page = this.pageOf(file);
    const partsOf = (key: string | undefined): StoredRow[] =>
      key ? parts.filter((part) => partsKey(part) === key) : [];
    return live
      .filter((row) => !isPart(row) && decoded(row.QDNAME, page).trim() !== '')
      .map((row) => [row, queryOf(row, partsOf(partsKey(row)), page)]);
  }

  private entryNamed(file: LibraryFile, name: string): [StoredRow, SavedQuery] {
    const entries = this.entries(file);
    const queries = entries.map(([, query]) => query);
    return entries[this.indexOf(name, queries)]!;
  }

  private described(file: LibraryFile, query: SavedQuery, description: string): Partial<Row> {
    return description === query.description
      ? {}
      : { QDESCRIPT: encodedDescription(description, this.pageOf(file)) };
  }

  private freeName(file: LibraryFile, typed: string): string {
    const name = queryName(typed);
    const [, existing] = this.entries(file).find(([, query]) => query.name === name) ?? [];
    if (existing) throw new NameTakenError(existing);
    return name;
  }

  private async change(edit: (file: LibraryFile) => void | Promise<void>): Promise<void> {
    if (this.whyReadOnly) throw new UserError(this.whyReadOnly);
    const { table, attempts } = this.options;
    const { encoding, codePage } = table;
    await changeFile(this.path, { attempts, like: table.path }, async (draft, exists) => {
      const mark = encoding.source === 'guess' ? 0 : markOfPage(codePage.name);
      if (!exists) await createOwnTable(draft, LIBRARY_FIELDS, mark);
      await edit(await this.read(draft));
      tidy(await this.read(draft));
      // The old program makes a new index when it finds none, but would trust a stale one.
      const index = findCompanion(this.path, '.qdx');
      if (index) rmSync(index);
    });
  }
}

/** Drops the parts that no query needs any more. */
function tidy(file: LibraryFile): void {
  const live = file.rows.filter((row) => !row.isDeleted);
  const needed = new Set(live.filter((row) => !isPart(row)).map(partsKey));
  for (const row of live) if (isPart(row) && !needed.has(partsKey(row))) file.markDeleted(row);
  file.stampToday();
}
