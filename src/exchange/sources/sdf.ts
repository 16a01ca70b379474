import { basename } from 'node:path';
import type { Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { sdfWidth } from '../sdf-layout.ts';
import { SkippedRows } from './skipped-rows.ts';
import {
  faultAt,
  LINE_LIMIT,
  lineTooLong,
  type ReadingChoices,
  type Row,
  type Source,
  type SourceFile,
} from './source.ts';
import { encodingOf, textPieces } from './text-pieces.ts';

/** Calls `visit` with each line of a text file, and its number. */
export function* textLinesOf(
  file: SourceFile,
  encoding: string,
  visit: (text: string, line: number) => void,
): Job {
  let [pending, line] = ['', 1];
  for (const { text, progress, isLast } of textPieces(file, encoding)) {
    const lines = (pending + text).split(isLast ? /\r\n|\r|\n/ : /\r\n|\r(?!$)|\n/);
    pending = isLast ? '' : lines.pop()!;
    for (const one of lines) visit(one, line++);
    if (pending.length > LINE_LIMIT) throw lineTooLong(basename(file.path), line);
    yield progress;
  }
}

/** Cuts a line of an SDF file into one cell for each field. */
export function sdfCells(line: Buffer, fields: readonly Field[], page: CodePage): string[] {
  let end = 0;
  return fields.map((field) =>
    page.decode(line, Math.min(end, line.length), Math.min((end += sdfWidth(field)!), line.length)),
  );
}

/** Says whether a line is only spacing. A line of blanks that is exactly as wide as a record is a blank record. */
export function isSpacing(line: string, recordWidth: number | undefined): boolean {
  return line.trim() === '' && line.length !== recordWidth;
}

/** Opens an SDF file. The table's fields give the widths, which count bytes in its code page. */
export function* openSdf(file: SourceFile, choices: ReadingChoices, table: Table | undefined): Job<Source> {
  const about = { name: basename(file.path), unit: 'line', notes: new Set<string>() } as const;
  if (!table)
    throw new UserError(
      `${about.name} does not say where its fields start. Make the table first, and add to it with --append.`,
    );
  const { codePage } = table;
  const encoding = yield* encodingOf(file, choices.encoding, about.notes, codePage.name);
  const fields = table.fields.filter((field) => sdfWidth(field) !== undefined);
  const widths = fields.map((field) => sdfWidth(field)!);
  const total = widths.reduce((sum, width) => sum + width, 0);
  const rowOf = (text: string, place: number): Row => {
    const bytes = attempt(() => encodedText(text.trimEnd(), codePage));
    if (bytes instanceof UserError) throw faultAt(about, place, bytes.message);
    if (bytes.length > total || text.includes('\t'))
      throw faultAt(
        about,
        place,
        `It does not fit the ${total} columns that the fields of ${table.fileName} take. Check that it was written for this table.`,
      );
    return { place, cells: sdfCells(bytes, fields, codePage) };
  };
  return {
    ...about,
    headings: fields.map(({ name }) => name),
    reading: { decimal: 'point', ...choices, encoding },
    *each(visit) {
      const rows = new SkippedRows({ ...about, reading: choices }, visit);
      yield* textLinesOf(file, encoding, (text, line) =>
        isSpacing(text, total) ? rows.addEmpty(line) : rows.addRecord(rowOf(text, line)),
      );
      rows.finish();
    },
  };
}
