// This file gathers and words what the subcommand `info` and the menu entry Areas, Info tell about a table.
import { basename } from 'node:path';
import { BLANK_DATE, isoDate } from '../base/calendar.ts';
import { findCompanion } from '../base/files/find-file.ts';
import type { Job } from '../base/job.ts';
import { counted, grouped, hexByte } from '../base/wording.ts';
import { Cursor } from '../data/cursor.ts';
import { findContainer } from '../data/database-container.ts';
import { INDEX_EXTENSIONS } from '../data/indexes/formats/index.ts';
import { structuralIndexesOf } from '../data/indexes/index-file.ts';
import type { Table } from '../data/table.ts';
import type { Connection } from './connection.ts';
import { describeTag, tagsOf, type TagFacts } from './indexes/table-tags.ts';
import { scan } from './rows/scan.ts';

/** One field, as `info --json` prints it. */
export interface FieldFacts {
  readonly name: string;
  readonly type: string;
  readonly length: number;
  readonly decimals: number;
  readonly nullable: boolean;
  readonly longName?: string | undefined;
  /** The name by which expressions must call the field, if that differs from `name`. */
  readonly expressionName?: string | undefined;
}

/** A table, as `info --json` prints it. Scripts depend on these names, so they must not change. */
export interface TableFacts {
  readonly file: string;
  readonly dialect: string;
  readonly versionByte: number;
  readonly lastUpdate: string | null;
  readonly recordCount: number;
  readonly deletedCount: number;
  readonly recordLength: number;
  /** The code page is null if none is stated and all the text is ASCII. */
  readonly codePage: string | null;
  readonly codePageSource: string;
  readonly memoFile: string | null;
  readonly indexFiles: readonly string[];
  /** The tags of the open indexes. */
  readonly tags: readonly { readonly name: string; readonly file: string; readonly key: string }[];
  readonly container: string | null;
  readonly fields: readonly FieldFacts[];
  readonly faults: readonly string[];
}

function indexFilesOf({ path }: Table): string[] {
  return [...INDEX_EXTENSIONS, '.dcx']
    .flatMap((extension) => findCompanion(path, extension) ?? [])
    .map((file) => basename(file));
}

/**
 * Lists the faults that do not stand in the way of reading, and so are not announced when the table is
 * opened.
 */
export function quietFaults(table: Table): string[] {
  const lacksIndex = table.header.hasStructuralIndex && structuralIndexesOf(table.path).length === 0;
  return lacksIndex
    ? ['The header announces a structural index (.cdx or .mdx), but there is none beside the table.']
    : [];
}

/** Holds the facts about a table that can be learnt without reading its records. */
export type HeaderFacts = Omit<TableFacts, 'deletedCount'>;

/** Gathers the facts that the header gives. A code page that has not been guessed yet counts as not stated. */
export function headerFactsOf(
  table: Table,
  tags: readonly TagFacts[],
  indexFiles: readonly string[],
): HeaderFacts {
  const { header, encoding, memoFile } = table;
  return {
    file: table.path,
    dialect: header.dialect.name,
    versionByte: header.version,
    lastUpdate: header.lastUpdate === BLANK_DATE ? null : isoDate(header.lastUpdate),
    recordCount: table.recordCount,
    recordLength: header.recordLength,
    codePage: encoding.nameSoFar() ?? null,
    codePageSource: encoding.source,
    memoFile: memoFile ? basename(memoFile.file.path) : null,
    indexFiles,
    tags: tags.map((tag) => ({
      name: tag.name,
      file: basename(tag.path),
      key: describeTag(tag),
    })),
    container: table.codePage.decode(header.containerPath, 0, header.containerPath.length) || null,
    fields: table.fields.map(({ label, name, type, length, decimals, isNull, longName }) => ({
      name: label,
      type,
      length,
      decimals,
      nullable: isNull !== undefined,
      longName,
      expressionName: name === label ? undefined : name,
    })),
    faults: [...table.faults, ...quietFaults(table)],
  };
}

/** Gathers the facts about a table. It reads every record, to count the deleted ones. */
export function* factsOf(connection: Connection, table: Table): Job<TableFacts> {
  const cursor = new Cursor(table);
  let deletedCount = 0;
  yield* scan({
    cursor,
    hidesDeleted: false,
    holds: () => cursor.isDeleted,
    visit: () => void deletedCount++,
  });
  table.encoding.resolve();
  const facts = headerFactsOf(table, tagsOf(connection, table), indexFilesOf(table));
  const { file, dialect, versionByte, lastUpdate, recordCount, ...rest } = facts;
  return { file, dialect, versionByte, lastUpdate, recordCount, deletedCount, ...rest };
}

function codePageText({ header, encoding }: Table, name: string | null): string {
  if (name === null) return 'none is stated, and all the text is plain ASCII';
  const sources = {
    chosen: 'as you chose',
    cpg: 'from the .cpg file',
    header: `from the header's mark, ${hexByte(header.codePageMark)}`,
    driver: `from the header's language driver, ${header.driverName}`,
    guess: 'guessed from the text',
  };
  return `${name}, ${sources[encoding.source]}`;
}

function fieldLines(table: Table, { fields }: TableFacts): string[] {
  const width = Math.max(0, ...fields.map(({ name }) => name.length));
  return fields.map(({ name, type, length, decimals, nullable, longName, expressionName }, index) => {
    const notes = [
      table.fields[index]!.kind.title,
      nullable && 'may be NULL',
      longName && `also ${longName}`,
      expressionName && `write ${expressionName}`,
    ];
    return `  ${name.padEnd(width)}  ${type} ${String(length).padStart(3)}${decimals > 0 ? `.${decimals}`.padEnd(3) : '   '} ${notes.filter(Boolean).join(', ')}`;
  });
}

/** Lays out the facts about a table as lines of text. */
export function describeTable(table: Table, facts: TableFacts): string {
  const { layout } = table.memoFile ?? {};
  const isContainerThere =
    facts.container !== null && findContainer(table.path, facts.container) !== undefined;
  const lines: [string, string | null | undefined][] = [
    ['File', facts.file],
    ['Dialect', `${facts.dialect} (version byte ${hexByte(facts.versionByte)})`],
    ['Last changed', facts.lastUpdate],
    [
      'Records',
      `${grouped(facts.recordCount)} of ${counted(facts.recordLength, 'byte')}; ${grouped(facts.deletedCount)} marked as deleted`,
    ],
    ['Code page', codePageText(table, facts.codePage)],
    [
      'Memo file',
      layout && `${facts.memoFile} (${layout.format}, blocks of ${counted(layout.blockSize, 'byte')})`,
    ],
    ['Index files', facts.indexFiles.join(', ')],
    ...facts.tags.map(({ name, key }): [string, string] => ['Tag', `${name}: ${key}`]),
    [
      'Database',
      facts.container &&
        `${facts.container}${isContainerThere ? '' : ' (not found, so only the short field names work)'}`,
    ],
    ...facts.faults.map((fault): [string, string] => ['Fault', fault]),
    ['Fields', String(facts.fields.length)],
  ];
  return [
    ...lines.filter(([, text]) => text).map(([name, text]) => `${name.padEnd(13)} ${text}`),
    ...fieldLines(table, facts),
  ].join('\n');
}
