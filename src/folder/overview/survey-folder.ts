// This file learns what a folder holds, from the headers of its tables and from samples of their records.
import { basename, join } from 'node:path';
import { keepingListings, stemOf } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { evidenceBeside } from '../../data/code-pages/folder-evidence.ts';
import { guessCodePage } from '../../data/code-pages/guess.ts';
import { textSamples } from '../../data/code-pages/text-samples.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { headerFactsOf, type HeaderFacts } from '../../engine/table-facts.ts';
import { findLinks } from '../../workspace/links/find-links.ts';
import type { TableLink } from '../../workspace/links/table-link.ts';
import { declaredKeysOf } from '../declared-keys.ts';
import { sizeOf, type FolderTables, type TableFile, type UnreadTable } from '../folder-tables.ts';
import { indexesOwnedBy, looseIndexesOf } from '../loose-indexes.ts';
import { ruleTextsOf, type RuleTexts } from './rule-texts.ts';

/** What the overview knows of one table. */
export interface TableOverview extends TableFile {
  readonly facts: HeaderFacts;
  /** This is the size of the table, its memo file and its indexes together. */
  readonly bytes: number;
  readonly keys: readonly string[];
  /** These name the types of the fields in words. */
  readonly typeTitles: readonly string[];
  readonly rules: RuleTexts;
}

/** A link whose tables are given by their names. */
export interface NamedLink extends TableLink {
  readonly childPath: string;
}

/** What a folder holds. */
export interface Overview {
  readonly folder: string;
  readonly tables: readonly TableOverview[];
  readonly links: readonly NamedLink[];
  readonly unread: readonly UnreadTable[];
}

/** A code page that is not stated is guessed from at most this many bytes of records. */
const SAMPLE_BYTES = 256 * 1024;
/** An overview does not wait long for an index that is locked. */
const INDEX_TRIES = 5;

/** Gives the facts about a table's code page, without reading all of a large table as the usual guess may. */
function codePageFacts(connection: Connection, table: Table): Partial<HeaderFacts> {
  const { encoding, file, header, memoFile, path } = table;
  if (connection.options.encoding !== undefined)
    return { codePage: codePageNamed(connection.options.encoding).name, codePageSource: 'chosen' };
  const isSmall = table.recordCount * header.recordLength <= SAMPLE_BYTES;
  if (isSmall) encoding.resolve();
  if (isSmall || encoding.nameSoFar() !== undefined) return {};
  const samples = textSamples(file, header, memoFile, SAMPLE_BYTES);
  return samples.length > 0 ? { codePage: guessCodePage(samples, evidenceBeside(path)).name } : {};
}

function overviewOf(
  connection: Connection,
  file: TableFile,
  table: Table,
  looseIndexes: readonly string[],
): TableOverview {
  const faults: string[] = [];
  const codePage = codePageFacts(connection, table);
  table.indexPaths = [...looseIndexes];
  const tags = tagsOf(
    { settings: { ...connection.settings, reprocess: INDEX_TRIES }, warn: (fault) => faults.push(fault) },
    table,
  );
  table.indexPaths = [];
  const indexes = [...structuralIndexesOf(table.path), ...looseIndexes];
  const own = headerFactsOf(
    table,
    tags,
    indexes.map((path) => basename(path)),
  );
  const paths = [table.path, ...(table.memoFile ? [table.memoFile.file.path] : []), ...indexes];
  return {
    ...file,
    facts: { ...own, ...codePage, faults: [...own.faults, ...faults] },
    bytes: paths.reduce((sum, path) => sum + sizeOf(connection.access.files, path), 0),
    keys: declaredKeysOf(connection, table, tags),
    typeTitles: table.fields.map(({ kind }) => kind.title),
    rules: ruleTextsOf(connection, table),
  };
}

function* survey(connection: Connection, { folder, places, tables: files }: FolderTables): Job<Overview> {
  const owners = yield* stage(
    0,
    0.2,
    looseIndexesOf(
      connection,
      files.map(({ path }) => path),
    ),
  );
  const byPath = new Map(files.map((file) => [file.path, file]));
  const [tables, unread, links]: [TableOverview[], UnreadTable[], NamedLink[]] = [[], [], []];
  const onTable = (path: string, table: Table | UserError): void => {
    const file = byPath.get(path);
    if (!file) return;
    const found =
      table instanceof UserError
        ? table
        : attempt(() => overviewOf(connection, file, table, indexesOwnedBy(owners, path)));
    if (found instanceof UserError) unread.push({ ...file, reason: found.message });
    else tables.push(found);
  };
  const nameOf = (path: string): string => byPath.get(path)?.name ?? stemOf(path);
  for (const [number, place] of places.entries()) {
    const [from, to] = [number, number + 1].map((done) => 0.2 + (0.8 * done) / places.length);
    for (const link of yield* stage(from!, to!, findLinks(connection, join(folder, place), { onTable })))
      links.push({ ...link, child: nameOf(link.child), parent: nameOf(link.parent), childPath: link.child });
  }
  return { folder, tables, links, unread };
}

/** Gathers the overview of a folder. It writes nothing, and goes on past a table that cannot be opened. */
export function surveyFolder(connection: Connection, listing: FolderTables): Job<Overview> {
  return keepingListings(survey(connection, listing));
}

/** Gives a table's code page for people to read. */
export function codePageText({ codePage, codePageSource }: HeaderFacts): string {
  return codePage === null ? 'not stated' : codePageSource === 'guess' ? `${codePage} (guess)` : codePage;
}
