// The formats that rows can be exported in. Each is one entry.
import { basename, extname } from 'node:path';
import { isAsciiText } from '../../base/ascii.ts';
import { stemOf } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { familyOf } from '../../data/structure/families.ts';
import type { Access } from '../../engine/access.ts';
import { namedApart, type Column } from '../../engine/rows/columns.ts';
import type { Selection } from '../../engine/rows/selection.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { planTable } from '../import/table-plan.ts';
import { writeTable } from '../import/write-table.ts';
import { survey } from '../reading/survey.ts';
import { rowsOfTable } from '../sources/table-rows.ts';
import { TEXT_FORMATS, type TextFormat } from '../text-formats.ts';
import { withByteColumns } from './byte-columns.ts';
import { delimitedWriter } from './delimited.ts';
import { eachCells, type ExportChoices, type ExportRows, type FileWriter } from './export-format.ts';
import { writeHtml, writeMarkdown } from './markup.ts';
import { writeWholeFile } from './output-file.ts';
import { writeSdf } from './sdf.ts';
import { writeSql } from './sql.ts';
import { checkedTarget } from './target.ts';

/** Describes one format that rows can be exported in. */
export interface ExportFormat {
  /** The endings of file names that choose this format. The first is the usual one. */
  readonly extensions: readonly string[];
  readonly title: string;
  readonly help: string;
  /** The choices that apply to this format, besides `overwrite` and `raw`, which apply to all. */
  readonly takes?: readonly (keyof ExportChoices)[];
  /** Loads the writer. Large modules are thus loaded only when they are used. */
  readonly load: () => Promise<Exporter>;
}

type Exporter = (rows: ExportRows, path: string, access: Access) => Job<number>;

function toFile(write: FileWriter): Exporter {
  return function* (rows, path, access) {
    // SDF has the widths of the fields, which leave no room for base64.
    const columns =
      write === writeSdf ? rows.columns : yield* stage(0, 0, withByteColumns(rows.columns, rows.warn));
    return yield* writeWholeFile(access, path, rows.overwrite ?? false, (output) =>
      write({ ...rows, columns }, output),
    );
  };
}

function asText(format: TextFormat): FileWriter {
  return function* (rows, output) {
    const writer = format({
      headings: rows.columns,
      write: (text) => output.text(text),
      warn: rows.warn,
      isRaw: true,
      hasHeadings: true,
      clean: String,
    });
    const count = yield* eachCells(rows, (cells) => writer.row(cells));
    writer.end();
    return count;
  };
}

/**
 * Exports to a new table. With no code page chosen, it keeps the table's own. One that was only guessed is kept only if
 * field names need it.
 */
function* toTable(
  { selection, columns, family, codePage: chosen, overwrite, warn }: ExportRows,
  path: string,
  access: Access,
): Job<number> {
  const { table } = selection.row.cursor;
  const isKept = table.encoding.source !== 'guess' || table.fields.some(({ label }) => !isAsciiText(label));
  const own = isKept ? table.codePage.name : undefined;
  const codePage = chosen === undefined ? own : codePageNamed(chosen).name;
  const rows = rowsOfTable(selection, columns, family !== undefined && family !== familyOf(table));
  const all = yield* stage(0, 0.4, survey(rows, DEFAULT_RULES.epoch, codePage));
  const plan = planTable(all, { family, codePage });
  plan.notes.forEach(warn);
  return yield* stage(0.4, 1, writeTable(all, plan, path, overwrite && access.allows('changeTables')));
}

const loaded = (write: FileWriter) => (): Promise<Exporter> => Promise.resolve(toFile(write));
const DELIMITED = ['excel', 'separator'] as const;

/** Every export format, in the order in which the screen offers them. */
export const EXPORT_FORMATS: readonly ExportFormat[] = [
  {
    extensions: ['.xlsx'],
    title: 'Workbook',
    help: 'For Excel and LibreOffice',
    load: async () => toFile((await import('./xlsx.ts')).writeXlsx),
  },
  {
    extensions: ['.csv'],
    title: 'CSV',
    help: 'Text with commas, for nearly any program',
    takes: DELIMITED,
    load: loaded(delimitedWriter(',')),
  },
  {
    extensions: ['.tsv', '.tab'],
    title: 'TSV',
    help: 'Text with tabs',
    takes: DELIMITED,
    load: loaded(delimitedWriter('\t')),
  },
  {
    extensions: ['.json'],
    title: 'JSON',
    help: 'One list of objects',
    load: loaded(asText(TEXT_FORMATS.json!)),
  },
  {
    extensions: ['.jsonl', '.ndjson'],
    title: 'JSON Lines',
    help: 'An object on each line',
    load: loaded(asText(TEXT_FORMATS.jsonl!)),
  },
  { extensions: ['.html', '.htm'], title: 'HTML', help: 'A page for a browser', load: loaded(writeHtml) },
  {
    extensions: ['.md', '.markdown'],
    title: 'Markdown',
    help: 'A table for a document',
    load: loaded(writeMarkdown),
  },
  {
    extensions: ['.sdf'],
    title: 'SDF',
    help: 'Text in fixed columns',
    takes: ['codePage'],
    load: loaded(writeSdf),
  },
  { extensions: ['.sql'], title: 'PostgreSQL', help: 'A script for psql', load: loaded(writeSql) },
  {
    extensions: ['.dbf'],
    title: 'Table',
    help: 'In any dialect and code page',
    takes: ['family', 'codePage'],
    load: () => Promise.resolve(toTable),
  },
];

/** Gives the format that a file name's ending stands for, or throws. */
export function exportFormatOf(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find(({ extensions }) => extensions.includes(extname(name).toLowerCase()));
  if (format) return format;
  throw new UserError(
    `${basename(name)} does not tell the format. End the name with ${listed(EXPORT_FORMATS.map(({ extensions }) => extensions[0]!))}.`,
  );
}

/** Checks that the file may be written, and gives the job that writes it. The job gives the number of rows. */
export async function exportRows(
  workspace: Workspace,
  selection: Selection,
  columns: readonly Column[],
  name: string,
  choices: ExportChoices,
): Promise<Job<number>> {
  const write = await exportFormatOf(name).load();
  const path = checkedTarget(workspace, name, choices.overwrite ?? false);
  if (columns.length === 0) throw new UserError('There are no columns to export.');
  // A warning that applies to many rows is given once in each export.
  const told = new Set<string>();
  const warn = (warning: string): void =>
    told.size < told.add(warning).size ? workspace.onWarning(warning) : undefined;
  const rows = {
    ...choices,
    selection,
    columns: namedApart(columns),
    title: stemOf(name),
    warn,
  };
  return write(rows, path, workspace.access);
}
