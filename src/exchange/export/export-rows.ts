// The formats that rows can be exported in. Each is one entry.
import { basename, extname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { codePageNamed, isAsciiText } from '../../data/code-pages/code-page.ts';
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

export interface ExportFormat {
  /** The first is the usual one. */
  readonly extensions: readonly string[];
  readonly title: string;
  readonly help: string;
  /** The choices that mean something for it, besides `overwrite` and `raw`. */
  readonly takes?: readonly (keyof ExportChoices)[];
  /** Heavy modules are loaded only when they are used. */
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

/** With no code page chosen, the table's own is kept. One that was only guessed is kept if field names need it. */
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

const ready = (write: FileWriter) => (): Promise<Exporter> => Promise.resolve(toFile(write));
const DELIMITED = ['excel', 'separator'] as const;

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
    load: ready(delimitedWriter(',')),
  },
  {
    extensions: ['.tsv', '.tab'],
    title: 'TSV',
    help: 'Text with tabs',
    takes: DELIMITED,
    load: ready(delimitedWriter('\t')),
  },
  {
    extensions: ['.json'],
    title: 'JSON',
    help: 'One list of objects',
    load: ready(asText(TEXT_FORMATS.json!)),
  },
  {
    extensions: ['.jsonl', '.ndjson'],
    title: 'JSON Lines',
    help: 'An object on each line',
    load: ready(asText(TEXT_FORMATS.jsonl!)),
  },
  { extensions: ['.html', '.htm'], title: 'HTML', help: 'A page for a browser', load: ready(writeHtml) },
  {
    extensions: ['.md', '.markdown'],
    title: 'Markdown',
    help: 'A table for a document',
    load: ready(writeMarkdown),
  },
  {
    extensions: ['.sdf'],
    title: 'SDF',
    help: 'Text in fixed columns',
    takes: ['codePage'],
    load: ready(writeSdf),
  },
  { extensions: ['.sql'], title: 'PostgreSQL', help: 'A script for psql', load: ready(writeSql) },
  {
    extensions: ['.dbf'],
    title: 'Table',
    help: 'In any dialect and code page',
    takes: ['family', 'codePage'],
    load: () => Promise.resolve(toTable),
  },
];

export function exportFormatOf(name: string): ExportFormat {
  const format = EXPORT_FORMATS.find(({ extensions }) => extensions.includes(extname(name).toLowerCase()));
  if (format) return format;
  throw new UserError(
    `${basename(name)} does not tell the format. End the name with ${listed(EXPORT_FORMATS.map(({ extensions }) => extensions[0]!))}.`,
  );
}

/** The job gives the number of rows. */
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
  // The same fault in many rows is told once, but again in the next export.
  const told = new Set<string>();
  const warn = (warning: string): void =>
    told.size < told.add(warning).size ? workspace.onWarning(warning) : undefined;
  return write(
    { ...choices, selection, columns: namedApart(columns), title: stemOf(name), warn },
    path,
    workspace.access,
  );
}
