// Evaluates one band of a FoxPro report on the current record, and gives its lines.
import { linesOf } from '../../query/functions/text-search.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { parsePicture, pictured } from '../../query/values/picture.ts';
import type { Band, BandObject, ReportField } from '../../reports/old/old-design.ts';
import type { Piece } from '../../reports/pages.ts';
import type { Steps } from '../steps.ts';
import { asNumber, decimalsOf, type Datum } from '../values/datum.ts';
import type { BandFigures } from './band-figures.ts';
import type { ReportRun } from './report-run.ts';

/** A piece of a band's line. One with empty text is a horizontal rule. */
export interface Mark {
  readonly piece: Piece;
  readonly isBold: boolean;
}

/** An object with what it prints this time. */
interface Filled {
  readonly object: BandObject;
  readonly lines: readonly string[];
  readonly align: Piece[3];
}

/** A number that does not fit its field for DOS loses decimals, and is then shown as asterisks. It is never cut. */
function fittedNumber(text: string, value: number, { width, picture }: ReportField): string {
  if (text.trim().length <= width) return text.length <= width ? text : text.trim().padStart(width);
  const decimals = width - fixedText(value, 0).length - 1;
  const shorter = fixedText(value, Math.max(0, decimals));
  return picture === '' && shorter.length <= width ? shorter : '*'.repeat(width);
}

/** Lays out the bands of one run. */
export class BandLines {
  constructor(
    private readonly run: ReportRun,
    private readonly figures: BandFigures,
    private readonly isForDos: boolean,
  ) {}

  /** Gives the marks on each line of a band. A field that stretches adds lines, and a blank line may be closed up. */
  *of(band: Band): Steps<Mark[][]> {
    if (band.onEntry) yield* this.run.valueOf(band.onEntry);
    const filled: Filled[] = [];
    for (const object of band.objects) filled.push(yield* this.filled(object));
    if (band.onExit) yield* this.run.valueOf(band.onExit);
    const grown = filled.filter(
      ({ object, lines }) => object.kind === 'field' && lines.length > object.height,
    );
    const shifts = new Map<BandObject, number>();
    const growthAbove = (row: number): number =>
      grown.reduce(
        (most, { object, lines }) =>
          object.row < row ? Math.max(most, (shifts.get(object) ?? 0) + lines.length - object.height) : most,
        0,
      );
    for (const { object } of grown.toSorted((a, b) => a.object.row - b.object.row))
      if (object.floats) shifts.set(object, growthAbove(object.row));
    const rows = Array.from({ length: band.lineCount + growthAbove(Infinity) }, (): Mark[] => []);
    const closable = new Set<number>();
    // Boxes are drawn first, so that text lies over them.
    for (const { object, lines, align } of [
      ...filled.filter(isBox),
      ...filled.filter((one) => !isBox(one)),
    ]) {
      const top = object.row + (object.floats ? growthAbove(object.row) : 0);
      if (object.dropsBlankLine) closable.add(top);
      for (const [index, text] of lines.entries()) {
        if (text.trim() === '' && object.kind !== 'rule') continue;
        while (rows.length <= top + index && object.kind !== 'box') rows.push([]);
        rows[top + index]?.push({ piece: markOf(object, text, align), isBold: object.isBold ?? false });
      }
    }
    return rows.filter((marks, row) => marks.length > 0 || !closable.has(row));
  }

  private *filled(object: BandObject): Steps<Filled> {
    const { align, printWhen } = object;
    const when = printWhen === '' || (yield* this.run.valueOf(printWhen))?.value;
    if (!when) return { object, lines: [], align };
    if (object.kind !== 'field') return { object, lines: fixedLines(object), align };
    const value = object.aggregate
      ? this.figures.totalOf(object)
      : yield* this.run.valueOf(object.expression);
    const text = this.textOf(object, value);
    if (this.figures.isRepeat(object, text)) return { object, lines: [], align };
    if (value?.type !== 'N') return { object, lines: this.linesOf(object, text, value?.type === 'C'), align };
    if (!this.isForDos)
      return { object, lines: [text.trim()], align: align ?? (text.startsWith(' ') ? 'right' : undefined) };
    const isLeft = parsePicture(object.picture).functions.includes('B');
    return {
      object,
      lines: [fittedNumber(text, asNumber(value), object)],
      align: align ?? (isLeft ? undefined : 'right'),
    };
  }

  private textOf({ picture, width }: ReportField, value: Datum): string {
    const { settings } = this.run.machine;
    if (value === null || value.type === 'O') return this.run.textOf(value);
    if (value.type === 'N')
      return pictured(value, picture, settings, { decimals: decimalsOf(value, settings) });
    const text = pictured(value, picture, settings);
    // A date that is too long for its field loses its century, and not the end of its year.
    return this.isForDos && value.type === 'D' && text.length > width
      ? pictured(value, picture, { ...settings, century: false })
      : text;
  }

  private linesOf(
    { picture, capacity, height, stretches, align }: ReportField,
    own: string,
    isText: boolean,
  ): readonly string[] {
    if (!isText) return [this.isForDos ? own.slice(0, capacity) : own];
    const broken = parsePicture(picture).functions.includes(';') ? own.replaceAll(';', '\n') : own;
    const text = align ? broken.trim() : broken.trimEnd();
    if (stretches) return linesOf(text, capacity);
    return height > 1
      ? linesOf(text, capacity).slice(0, height)
      : [text.slice(0, capacity).split(/[\r\n]/, 1)[0]!];
  }
}

const isBox = ({ object }: Filled): boolean => object.kind === 'box';

function markOf({ x, width }: BandObject, text: string, align: Piece[3]): Piece {
  return align ? [x, width, text, align] : [x, width, text];
}

function fixedLines(object: Exclude<BandObject, ReportField>): readonly string[] {
  if (object.kind !== 'box') return object.kind === 'text' ? object.lines : [''];
  const { width, height } = object;
  const [across = '', down = '', ...corners] = object.characters;
  if (height === 1) return [across.repeat(width)];
  if (width < 2) return Array<string>(height).fill(down);
  const line = (left = '', middle = '', right = ''): string => left + middle.repeat(width - 2) + right;
  const sides = Array<string>(height - 2).fill(line(down, ' ', down));
  return [line(corners[0], across, corners[1]), ...sides, line(corners[2], across, corners[3])];
}
