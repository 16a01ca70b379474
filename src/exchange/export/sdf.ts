import { stage } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, listed } from '../../base/wording.ts';
import { codePageNamed, type CodePage } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { storedFieldOf, type Cell, type Column } from '../../engine/rows/columns.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { survey } from '../reading/survey.ts';
import { sdfWidth } from '../sdf-layout.ts';
import { rowsOfTable } from '../sources/table-rows.ts';
import { eachCells, type FileWriter } from './export-format.ts';

const WIDTHS = { D: 8, T: 14, L: 1 };

function cellBytes(cell: Cell, { type, name }: Column, width: number, page: CodePage): Buffer {
  const text =
    cell === null
      ? ''
      : type === 'L'
        ? cell[0]!.toUpperCase()
        : 'DT'.includes(type)
          ? cell.replace(/\D/g, '')
          : cell;
  const bytes = encodedText(
    type === 'N' && text.length > width ? text.replace(/^(-?)0\./, '$1.') : text,
    page,
  );
  if (bytes.length > width || /[\r\n]/.test(text))
    throw new UserError(
      `"${excerpt(text)}" in ${name} does not fit on one line of ${width} bytes. Export to CSV instead.`,
    );
  const padded = Buffer.alloc(width, ' ');
  bytes.copy(padded, type === 'N' ? width - bytes.length : 0);
  return padded;
}

/** Writes text in fixed columns. A field has its own width, and an expression is as wide as its longest value. */
export const writeSdf: FileWriter = function* (rows, output) {
  const { selection, codePage = selection.row.cursor.table.codePage.name } = rows;
  const page = codePageNamed(codePage);
  const columns = rows.columns.filter((column) => {
    const field = storedFieldOf(column);
    return field ? sdfWidth(field) !== undefined : !column.isBinary;
  });
  const leftOut = rows.columns.filter((column) => !columns.includes(column)).map(({ name }) => name);
  if (leftOut.length > 0)
    rows.warn(
      `SDF has no memos or bytes, so ${listed(leftOut, 'and')} ${leftOut.length === 1 ? 'was' : 'were'} left out.`,
    );
  const calculated = columns.filter((column) => !storedFieldOf(column));
  const seen = yield* stage(
    0,
    0.3,
    survey(rowsOfTable(selection, calculated), DEFAULT_RULES.epoch, codePage),
  );
  const widths = columns.map((column) => {
    const { type, expression } = column;
    const field = storedFieldOf(column);
    if (field) return sdfWidth(field)!;
    return type === 'C' || type === 'N'
      ? Math.max(seen.columns[calculated.indexOf(column)]!.bytes, expression.width ?? 1)
      : WIDTHS[type];
  });
  const writeRow = (cells: readonly Cell[]): void => {
    for (const [index, cell] of cells.entries())
      output.add(cellBytes(cell, columns[index]!, widths[index]!, page));
    output.text('\r\n');
  };
  return yield* stage(0.3, 1, eachCells({ ...rows, columns }, writeRow));
};
