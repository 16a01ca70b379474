import type { Column } from '../../workspace/columns.ts';
import { DelimitedTexts } from '../text-formats.ts';
import { eachRow, type FileWriter } from './export-format.ts';
import type { OutputFile } from './output-file.ts';
import { MOST_GROWTH, plainCopyOf } from './plain-bytes.ts';

interface Layout {
  readonly separator: string;
  readonly mark: string;
  readonly isForExcel: boolean;
  readonly texts: DelimitedTexts;
}

function speller({ type, isBinary }: Column, { mark, isForExcel, texts }: Layout): (cell: string) => string {
  if (type === 'N') return (cell) => cell.replace('.', mark);
  if (type === 'T' && isForExcel) return (cell) => cell.replace('T', ' ');
  return type === 'C' && !isBinary ? (cell) => texts.textOf(cell) : String;
}

/** Each writer ends its cell with `ending`. */
function cellWriter(
  column: Column,
  ending: string,
  layout: Layout,
  output: OutputFile,
  isAlone: boolean,
): () => void {
  const { cell, expression } = column;
  const spell = speller(column, layout);
  const inFull = (): void => {
    const text = cell();
    // Readers skip an empty line, which would lose the row.
    output.text((text ? spell(text) : isAlone ? '""' : '') + ending);
  };
  const copy =
    !isAlone && expression.source && plainCopyOf(expression.source.field, layout.separator, layout.mark);
  if (!copy) return inFull;
  const { area, field } = expression.source;
  const [{ offset }, room, end] = [field, field.length + MOST_GROWTH + ending.length, Buffer.from(ending)];
  const { bytes: out } = output;
  return () => {
    const { bytes, at } = area.locate();
    output.reserve(room);
    let to = copy(bytes, at + offset, out, output.used);
    if (to < 0) return inFull();
    for (let index = 0; index < end.length; index++) out[to++] = end[index]!;
    output.used = to;
  };
}

/** Excel wants a byte-order mark, and where its separator is a semicolon, its decimal mark is a comma. */
export function delimitedWriter(usual: string): FileWriter {
  return function* (rows, output) {
    const { columns, separator = usual, excel: isForExcel = false, raw: isRaw = false, warn } = rows;
    const texts = new DelimitedTexts(separator, { isRaw, warn, clean: String });
    const layout = { separator, isForExcel, texts, mark: isForExcel && separator === ';' ? ',' : '.' };
    const lineEnd = isForExcel ? '\r\n' : '\n';
    output.text(
      (isForExcel ? '\ufeff' : '') + columns.map(({ name }) => texts.textOf(name)).join(separator) + lineEnd,
    );
    const writers = columns.map((column, index) =>
      cellWriter(
        column,
        index === columns.length - 1 ? lineEnd : separator,
        layout,
        output,
        columns.length === 1,
      ),
    );
    const count = yield* eachRow(rows, () => {
      for (const write of writers) write();
    });
    texts.end();
    return count;
  };
}
