import { basename } from 'node:path';
import {
  clockTime,
  dayOf,
  isoDate,
  isoDateTime,
  isOnCalendar,
  SECONDS_A_DAY,
  zeroPadded,
} from '../../base/calendar.ts';
import { numberText, withoutNoise } from '../../base/decimal.ts';
import type { Job } from '../../base/job.ts';
import type { ValueType } from '../../base/value.ts';
import { listed } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import { FIRST_SHEET_DAY, MAC_DAY_ZERO, SHEET_DAY_ZERO } from '../sheet-days.ts';
import { codeSpeller } from './code-formats.ts';
import { gridSource } from './grid.ts';
import { faultAt, type ReadingChoices, type Row, type Source, type SourceFile } from './source.ts';
import { openWorkbook, RichText, type Workbook, type XmlListener } from './workbook.ts';

type Typed = [text: string, type: ValueType];

function momentOf(days: number, isFrom1904: boolean): Typed {
  const counted =
    Math.round(days * SECONDS_A_DAY) + (isFrom1904 ? MAC_DAY_ZERO : SHEET_DAY_ZERO) * SECONDS_A_DAY;
  const moment = counted + (dayOf(counted) < FIRST_SHEET_DAY - 1 && days >= 1 ? SECONDS_A_DAY : 0);
  if (!isOnCalendar(dayOf(moment))) return [numberText(days, 0), 'N'];
  return moment % SECONDS_A_DAY === 0 ? [isoDate(dayOf(moment)), 'D'] : [isoDateTime(moment), 'T'];
}

function durationOf(days: number): string {
  const seconds = Math.round(Math.abs(days) * SECONDS_A_DAY);
  return (days < 0 ? '-' : '') + zeroPadded(Math.floor(seconds / 3600), 2) + clockTime(seconds).slice(2);
}

/**
 * Gives a function that reads a number under a cell format. The format tells a date from a number, and holds the zeros
 * in front of a postal code.
 */
function numberReader(format: string, isFrom1904: boolean): (value: number) => Typed {
  const code = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '').split(';')[0]!;
  if (/[yd]|mmm/i.test(code)) return (days) => momentOf(days, isFrom1904);
  if (/[hs]/i.test(code)) return (days) => [durationOf(days), 'C'];
  const spell = codeSpeller(format);
  if (spell)
    return (value) =>
      Number.isSafeInteger(value) && value >= 0
        ? [spell(value), 'C']
        : [numberText(withoutNoise(value), 0), 'N'];
  const digits = /^00+$/.test(code) ? code.length : 0;
  const decimals = /[%e]/i.test(code) ? 0 : (/\.(0+)/.exec(code)?.[1]?.length ?? 0);
  return (value) =>
    digits > 0 && Number.isInteger(value) && value >= 0
      ? [zeroPadded(value, digits), 'C']
      : [numberText(withoutNoise(value), decimals), 'N'];
}

function columnOf(reference: string): number {
  const letters = [...reference.replace(/\d+/, '').toUpperCase()];
  return letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

class SheetReader implements XmlListener {
  readonly rows: Row[] = [];
  private readonly rich = new RichText();
  private readonly readers: ((value: number) => Typed)[];
  private row = { place: 0, cells: [] as string[], types: [] as ValueType[] };
  private cell = { column: -1, kind: 'n', style: 0, reference: '', isFormula: false };

  constructor(
    private readonly book: Workbook,
    private readonly name: string,
  ) {
    this.readers = book.formats.map((format) => numberReader(format, book.isFrom1904));
  }

  open(name: string, { r, t = 'n', s = '0' }: Readonly<Record<string, string | undefined>>): void {
    if (name === 'row') {
      this.row = { place: r ? Number(r) : this.row.place + 1, cells: [], types: [] };
      this.cell.column = -1;
    } else if (name === 'c') {
      const column = r ? columnOf(r) : this.cell.column + 1;
      this.cell = { column, kind: t, style: Number(s), reference: r ?? '', isFormula: false };
    } else if (name === 'f') this.cell.isFormula = true;
    this.rich.open(name);
  }

  text(text: string): void {
    this.rich.text(text);
  }

  close(name: string): void {
    const { row, cell } = this;
    this.rich.close(name);
    if (name === 'row') this.rows.push(row);
    const typed = name === 'c' ? this.typed(this.rich.take()) : undefined;
    if (typed) [row.cells[cell.column], row.types[cell.column]] = typed;
  }

  private typed(text: string): Typed | undefined {
    const { kind, style, isFormula, reference, column } = this.cell;
    const fault = (cause: string): Error =>
      faultAt(
        { name: this.name, unit: 'row' },
        this.row.place,
        `${cause} Open the workbook in a spreadsheet, and save it again.`,
        reference.replace(/\d+/, ''),
      );
    if (text === '' && isFormula && kind === 'n') throw fault('Its formula has not been worked out.');
    if (text === '') return undefined;
    const shared = kind === 's' ? this.book.texts[Number(text)] : text;
    if (
      shared === undefined ||
      !(column >= 0 && column < 2 ** 14) ||
      (kind === 'n' && !Number.isFinite(Number(text)))
    )
      throw fault('The cell is damaged.');
    if (kind === 'b') return [String(/^(1|true)$/.test(text)), 'L'];
    return kind === 'n' ? (this.readers[style] ?? numberReader('', false))(Number(text)) : [shared, 'C'];
  }
}

/** Opens one sheet of a workbook as a source. */
export function* openXlsx(file: SourceFile, choices: ReadingChoices, target?: Table): Job<Source> {
  const name = basename(file.path);
  const book = yield* openWorkbook(file, choices.sheet);
  const { sheet, sheets } = book;
  const others = choices.sheet === undefined ? sheets.filter((one) => one !== sheet) : [];
  const notes = new Set(
    others.length > 0 ? [`The sheet ${sheet} was read. --sheet picks ${listed(others)}.`] : [],
  );
  function* grid(): Generator<Row | number> {
    const reader = new SheetReader(book, name);
    for (const progress of book.readSheet(reader)) yield* [...reader.rows.splice(0), progress];
  }
  return gridSource(grid, { name, unit: 'row', notes, sheets, reading: { ...choices, sheet } }, { target });
}
