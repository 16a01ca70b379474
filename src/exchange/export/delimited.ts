import type { Job } from '../../base/job.ts';
import { LastView } from '../../base/words.ts';
import { storedFieldOf, type Column } from '../../engine/rows/columns.ts';
import { DelimitedTexts } from '../text-formats.ts';
import { linesInBatches, type Punctuation } from './batch-lines.ts';
import { eachRow, type ExportRows, type FileWriter } from './export-format.ts';
import type { OutputFile } from './output-file.ts';
import { MOST_GROWTH, plainCopier, rowCopier } from './plain-bytes.ts';

interface Layout extends Punctuation {
  readonly isForExcel: boolean;
  readonly texts: DelimitedTexts;
}

function speller({ type, isBinary }: Column, { mark, isForExcel, texts }: Layout): (cell: string) => string {
  if (type === 'N') return (cell) => cell.replace('.', mark);
  if (type === 'T' && isForExcel) return (cell) => cell.replace('T', ' ');
  return type === 'C' && !isBinary ? (cell) => texts.textOf(cell) : String;
}

/** Writes the rows, and gives their number. */
function writeRows(rows: ExportRows, layout: Layout, output: OutputFile): Job<number> {
  const { columns, selection } = rows;
  const { separator, mark, lineEnd } = layout;
  const { cursor, current } = selection.row;
  // Readers skip an empty line, which would lose the row.
  const empty = columns.length === 1 ? '""' : '';
  const spellers = columns.map((column) => speller(column, layout));
  const fields = columns.map((column) =>
    column.expression.source?.area === current && !empty && !column.isBinary
      ? storedFieldOf(column)
      : undefined,
  );
  const copiers = fields.map((field) => field && plainCopier(field, separator, mark));
  const room = fields.reduce((sum, field) => sum + (field?.length ?? 0) + MOST_GROWTH + 1, lineEnd.length);
  const writeInFull = (index: number, at: number): number => {
    const cell = columns[index]!.cell();
    output.used = at;
    output.text(cell ? spellers[index]!(cell) : empty);
    output.reserve(room);
    return output.used;
  };
  const copyRow = rowCopier(copiers, separator.charCodeAt(0), writeInFull);
  const [out, block, ending] = [new LastView().of(output.bytes), new LastView(), Buffer.from(lineEnd)];
  const writeRow = (): void => {
    output.reserve(room);
    // The line's end takes the place of the last separator.
    let to = copyRow(block.of(cursor.bytes), cursor.at, out, output.used) - 1;
    for (let index = 0; index < ending.length; index++) out.setUint8(to++, ending[index]!);
    output.used = to;
  };
  const copied = fields.flatMap((field, index) => (field && copiers[index] ? field : []));
  return eachRow(
    rows,
    writeRow,
    copied.length === columns.length ? linesInBatches(copied, layout, output, writeRow) : undefined,
  );
}

/**
 * Gives a writer of CSV or TSV, which uses the separator `usual` unless the user chose one. Excel wants a byte-order
 * mark, and where its separator is a semicolon, its decimal mark is a comma.
 */
export function delimitedWriter(usual: string): FileWriter {
  return function* (rows, output) {
    const { columns, separator = usual, excel: isForExcel = false, raw: isRaw = false, warn } = rows;
    const texts = new DelimitedTexts(separator, { isRaw, warn, clean: String });
    const lineEnd = isForExcel ? '\r\n' : '\n';
    const layout = {
      separator,
      lineEnd,
      isForExcel,
      texts,
      mark: isForExcel && separator === ';' ? ',' : '.',
    };
    output.text(
      (isForExcel ? '\ufeff' : '') + columns.map(({ name }) => texts.textOf(name)).join(separator) + lineEnd,
    );
    const count = yield* writeRows(rows, layout, output);
    texts.end();
    return count;
  };
}
