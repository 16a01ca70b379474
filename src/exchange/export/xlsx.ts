// Writes a workbook of one sheet. The libraries for this hold every row in memory, or cannot be run a step at a time.
import { Zip, ZipDeflate } from 'fflate';
import { SECONDS_A_DAY } from '../../base/calendar.ts';
import { DOUBLE_DIGITS } from '../../base/decimal.ts';
import { stage } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Cell, Column } from '../../engine/rows/columns.ts';
import { FIRST_SHEET_DAY, SHEET_DAY_ZERO } from '../sheet-days.ts';
import { eachCells, type FileWriter } from './export-format.ts';
import { escapedMarkup } from './markup.ts';
import { OutputFile } from './output-file.ts';
import { MAIN, SHEET_PART, STYLE, workbookParts, XML_START } from './xlsx-parts.ts';

/** The most rows under a sheet's headings, characters in a cell, and bytes in one part of a plain zip file. */
const LIMIT = { rows: 1_048_575, text: 32_767, part: 2 ** 32 - 1 };
const FORMATS = { C: '@', D: 'yyyy\\-mm\\-dd', T: 'yyyy\\-mm\\-dd\\ hh:mm:ss', L: 'General' };
const WIDTHS = { C: 40, N: 14, D: 10, T: 19, L: 6 };

function formatOf({ type, decimals }: Column): string {
  if (type !== 'N') return FORMATS[type];
  return decimals === undefined ? 'General' : decimals === 0 ? '0' : `0.${'0'.repeat(decimals)}`;
}

function letterOf(index: number): string {
  return (index >= 26 ? letterOf(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

/** Gives the XML of a text cell. A spreadsheet never runs such a string, whatever it starts with. */
function textCell(text: string): string {
  const safe = escapedMarkup(text).replace(
    /_(?=x[\dA-F]{4}_)|(?![\t\n])\p{Cc}|[\ufffe\uffff]/giu,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
  return ` t="inlineStr"><is><t xml:space="preserve">${safe}</t></is>`;
}

/** Gives the XML that follows a cell's style attribute. A value that a spreadsheet would alter is written as text. */
function contentOf(
  cell: string,
  { type, name, expression }: Column,
  warn: (warning: string) => void,
): string {
  if (cell.length > LIMIT.text)
    throw new UserError(
      `${name} is longer than a cell's limit of ${grouped(LIMIT.text)} characters. Export to CSV, or leave it out.`,
    );
  if (type === 'L') return ` t="b"><v>${Number(cell === 'true')}</v>`;
  if (
    type === 'N' &&
    (cell.length <= DOUBLE_DIGITS || cell.replace(/^[-0.]+|\.|0+$/g, '').length <= DOUBLE_DIGITS)
  )
    return `><v>${cell}</v>`;
  const day =
    type === 'D' || type === 'T' ? Number(expression.value()) / (type === 'T' ? SECONDS_A_DAY : 1) : 0;
  if (day >= FIRST_SHEET_DAY) return `><v>${Number((day - SHEET_DAY_ZERO).toFixed(8))}</v>`;
  if (type !== 'C')
    warn(
      `Some values of ${name} are text, since a spreadsheet has ${type === 'N' ? 'only 15 digits' : 'no dates before March 1900'}.`,
    );
  return textCell(cell);
}

function sheetStart(columns: readonly Column[]): string {
  const widths = columns.map(({ name, type, expression }, index) => {
    const own =
      type === 'C'
        ? Math.min(expression.width ?? WIDTHS.C, WIDTHS.C)
        : Math.max(WIDTHS[type], expression.width ?? 0);
    return `<col min="${index + 1}" max="${index + 1}" width="${Math.min(255, Math.max(own, name.length) + 3)}" customWidth="1"/>`;
  });
  const headings = columns.map(
    ({ name }, index) => `<c r="${letterOf(index)}1" s="${STYLE.heading}"${textCell(name)}</c>`,
  );
  return `${XML_START}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>${widths.join('')}</cols><sheetData><row r="1">${headings.join('')}</row>`;
}

/** Writes the rows as a workbook, with a frozen row of headings. */
export const writeXlsx: FileWriter = function* (rows, output) {
  const { selection, columns, title, warn } = rows;
  const total =
    selection.row.cursor.table.recordCount > LIMIT.rows ? yield* stage(0, 0.05, selection.count()) : 0;
  if (total > LIMIT.rows)
    throw new UserError(
      `A sheet holds at most ${grouped(LIMIT.rows)} rows, and these are ${grouped(total)}. Narrow the query, or export to CSV.`,
    );
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    output.add(bytes);
  });
  const partNamed = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 2 });
    zip.add(part);
    return part;
  };
  for (const [name, text] of Object.entries(workbookParts(title, columns.map(formatOf))))
    partNamed(name).push(Buffer.from(XML_START + text), true);
  const part = partNamed(SHEET_PART);
  const sheet = new OutputFile({
    write(position, bytes) {
      if (position + bytes.length > LIMIT.part)
        throw new UserError('The sheet would be larger than the limit of 4 GB. Export to CSV.');
      part.push(new Uint8Array(bytes));
    },
  });
  const letters = columns.map((_, index) => letterOf(index));
  let number = 1;
  const cellOf = (cell: Cell, index: number): string =>
    cell
      ? `<c r="${letters[index]}${number}" s="${STYLE.firstColumn + index}"${contentOf(cell, columns[index]!, warn)}</c>`
      : '';
  sheet.text(sheetStart(columns));
  const count = yield* stage(
    0.05,
    1,
    eachCells(rows, (cells) => sheet.text(`<row r="${++number}">${cells.map(cellOf).join('')}</row>\n`)),
  );
  sheet.text('</sheetData></worksheet>');
  sheet.flush();
  part.push(new Uint8Array(), true);
  zip.end();
  return count;
};
