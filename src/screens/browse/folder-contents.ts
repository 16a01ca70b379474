// This file gathers what the first screen says about a folder.
import { basename, extname, join } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { isProjectText, PROJECT_EXTENSION } from '../../language/projects/project-file.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { designsIn } from '../../reports/design.ts';
import type { FoundView } from '../../sql/local-views.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { VIEW_EXTENSION } from '../../workspace/files/view-file.ts';
import { findLinks } from '../../workspace/links/find-links.ts';
import { tableTitle, type TableLink } from '../../workspace/links/table-link.ts';
import type { Workspace } from '../../workspace/workspace.ts';

/** Is a query, a view, a report design, a file of SQL or a project that lies in the folder, or else the navigator. A query's `path` is that of its table. */
export type SavedWork =
  | { readonly kind: 'query'; readonly path: string; readonly query: SavedQuery }
  | { readonly kind: 'databaseView'; readonly view: FoundView }
  | { readonly kind: 'navigator' }
  | { readonly kind: 'project'; readonly path: string }
  | { readonly kind: 'view' | 'design' | 'sql'; readonly path: string };

/** Holds what a table's header says, or the reason why it cannot be read. */
export type TableSummary =
  { readonly recordCount: number; readonly fieldNames: readonly string[] } | { readonly fault: string };

function summaryOf(table: Table | UserError): TableSummary {
  return table instanceof UserError
    ? { fault: table.message }
    : { recordCount: table.recordCount, fieldNames: table.fields.map(fullName) };
}

/** Holds the sizes and the links of a folder's tables. They are filled in while the first screen is showing. */
export class FolderContents {
  readonly tablePaths: readonly string[];
  readonly summaries = new Map<string, TableSummary>();
  /** This is undefined until the links have been found. */
  links: readonly TableLink[] | undefined;

  constructor(
    private readonly workspace: Workspace,
    readonly folder: string,
  ) {
    this.tablePaths = workspace.access.files.tablesIn(folder).map((name) => join(folder, name));
  }

  /** Reads the headers, and then finds the links. */
  *read(): Job {
    this.links = yield* findLinks(this.workspace, this.folder, {
      onTable: (path, table) => this.summaries.set(path, summaryOf(table)),
    });
  }

  /** Reads the headers alone, which is all that `tableBestFor` needs. */
  *readHeaders(): Job {
    for (const [index, path] of this.tablePaths.entries()) {
      const table = attempt(() => this.workspace.access.openTable(path, { isReadOnly: true }));
      this.summaries.set(path, summaryOf(table));
      if (!(table instanceof UserError)) table.close();
      yield index / this.tablePaths.length;
    }
  }

  /** Gives the links to and from one of `tablePaths`. */
  linksOf(path: string): TableLink[] {
    return this.links?.filter(({ child, parent }) => child === path || parent === path) ?? [];
  }

  /** Gives the table that has the most of the fields which a text names. */
  tableBestFor(text: string): string | undefined {
    const words = new Set(text.toUpperCase().split(/[^\p{L}\w]+/u));
    const scores = [...this.summaries].map(([path, summary]) => ({
      path,
      score:
        'fault' in summary ? 0 : summary.fieldNames.filter((name) => words.has(name.toUpperCase())).length,
    }));
    return scores.sort((a, b) => b.score - a.score)[0]?.path;
  }

  /** Lists the saved queries, views and designs. No label is that of a table, so macros can pick either by name. */
  async savedItems(): Promise<Item<SavedWork>[]> {
    const { files } = this.workspace.access;
    const names = files.namesIn(this.folder);
    const withExtension = (extension: string): string[] =>
      names.filter((name) => extname(name).toLowerCase() === extension);
    const libraries = new Set(withExtension('.qdb').map((name) => stemOf(name).toUpperCase()));
    const queries: Item<SavedWork>[] = [];
    for (const path of this.tablePaths.filter((one) => libraries.has(aliasOfFile(one))))
      queries.push(...(await this.queryItems(path)));
    const views = withExtension(VIEW_EXTENSION).map((name): Item<SavedWork> => ({
      label: name,
      note: 'A saved view. It opens its tables with their links, query, order and columns.',
      value: { kind: 'view', path: join(this.folder, name) },
    }));
    const designs = designsIn(files, this.folder).map((path): Item<SavedWork> => ({
      label: basename(path),
      note: `A saved ${extname(path).slice(1).toLowerCase()} design. You pick the table to run it on.`,
      value: { kind: 'design', path },
    }));
    const statements = withExtension('.sql').map((name): Item<SavedWork> => ({
      label: name,
      note: 'A file of SQL. It opens in the SQL window, where you can read it before you run it.',
      value: { kind: 'sql', path: join(this.folder, name) },
    }));
    const ofDatabases = withExtension('.dbc').length > 0 ? await this.databaseViewItems() : [];
    const projects = withExtension(PROJECT_EXTENSION)
      .map((name) => join(this.folder, name))
      .filter((path) => ifPossible(() => isProjectText(files.readText(path))))
      .map((path): Item<SavedWork> => ({
        label: basename(path),
        note: 'A project. It opens in the navigator, which can run and build it.',
        value: { kind: 'project', path },
      }));
    const programCount = withExtension('.prg').length + withExtension('.wfm').length;
    const programs: Item<SavedWork> = {
      label: 'Programs and forms...',
      note: `The navigator lists the ${counted(programCount, 'program')} here, to run, edit or debug.`,
      value: { kind: 'navigator' },
    };
    const saved = [...queries, ...views, ...designs, ...statements, ...ofDatabases, ...projects];
    return programCount > 0 ? [...saved, programs] : saved;
  }

  private async databaseViewItems(): Promise<Item<SavedWork>[]> {
    const { localViewsIn } = await import('../../sql/local-views.ts');
    return localViewsIn(this.workspace, this.folder).map((view) => ({
      label: `${view.name} (view)`,
      note: `A view of the database ${view.database.fileName}. ${view.comment ?? ''}`,
      value: { kind: 'databaseView', view },
    }));
  }

  /** A table or a library that cannot be read gives no items here. Opening that table tells the user why. */
  private async queryItems(path: string): Promise<Item<SavedWork>[]> {
    const { workspace } = this;
    const table = attempt(() => workspace.access.openTable(path, { isReadOnly: true }));
    if (table instanceof UserError) return [];
    try {
      const queries = await workspace.libraryOf(workspace.newArea(aliasOfFile(path), table)).list();
      return queries.map((query) => ({
        label: `${query.name} on ${tableTitle(path)}`,
        note: `A saved query. ${query.description}\n${query.fault ?? query.condition}`,
        value: { kind: 'query', path, query },
      }));
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    } finally {
      table.close();
    }
  }
}
