import type { Job } from '../../base/job.ts';
import { attempt, messageOf, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Link } from '../../engine/relations/link.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { clipped, widthOf } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import type { RunningTask } from '../session/task.ts';
import { shownText } from '../sheet/sheet-column.ts';
import type { Sheet } from '../sheet/sheet.ts';

/** Is a value of a linked record with its field's name, or a remark, which has no name. */
interface Piece {
  readonly name: string;
  readonly text: string;
}

const MOST_TABLES = 4;
const LINES_FOR_ONE = 2;
const LONGEST_VALUE = 36;
/** A window with fewer lines than this keeps them all for its rows. */
const LEAST_WINDOW = 16;
const GAP = 2;

/** Draws pieces one after another, line by line, for as long as there is room. */
function drawPieces(canvas: Canvas, area: Rectangle, pieces: readonly Piece[]): void {
  let [x, y] = [area.x, area.y];
  const right = area.x + area.width;
  for (const { name, text } of pieces) {
    const label = name && `${name} `;
    const isLastLine = y === area.y + area.height - 1;
    if (x > area.x && x + widthOf(label + text) > right && !isLastLine) [x, y] = [area.x, y + 1];
    else if (x + widthOf(label) + GAP >= right) return;
    x = canvas.write(x, y, label, 'heading', right - x);
    x = canvas.write(x, y, text, 'normal', right - x) + GAP;
  }
}

/** Shows, under the grid, the record that each linked table has for the row under the cursor. */
export class LinkedRecords {
  private sheet: Sheet | undefined;
  private task: RunningTask | undefined;
  private fault: string | undefined;

  constructor(private readonly desk: Desk) {}

  /**
   * Gives the number of lines to take from a window of this height. It takes none while a macro is played or recorded,
   * so that a page key in a macro always moves by the same number of rows.
   */
  linesFor(sheet: Sheet, height: number): number {
    const { options, macros, session } = this.desk;
    const count = this.linksOf(sheet).length;
    const isInMacro = options.isUnattended || session.isDriven || macros?.isRecording;
    if (count === 0 || height < LEAST_WINDOW || isInMacro) return 0;
    return 1 + (count === 1 ? LINES_FOR_ONE : count);
  }

  /**
   * Draws in the last `lines` lines of the window `frame`, or in its bottom edge if that is 0. The sheet must stand
   * on its row.
   */
  draw(canvas: Canvas, frame: Rectangle, sheet: Sheet, lines: number): void {
    if (sheet.row.links.length === 0) return;
    const links = this.linksOf(sheet);
    this.prepare(sheet, links);
    const title = `Related: ${sheet.row.links.map(({ alias }) => alias).join(', ')}`;
    const area = { ...frame, y: frame.y + frame.height - 1 - lines, height: lines + 1 };
    const [menuKey] = this.desk.session.keymap.keysFor('browse', 'menu.open');
    if (lines === 0) {
      const values = links.slice(0, 1).flatMap((link) => this.piecesOf(sheet, link).map(({ text }) => text));
      const hint = menuKey && links.length > 0 ? ` (${menuKey}VCL adds columns)` : '';
      const text = clipped([title + hint, values.join('  ')].filter(Boolean).join(' ── '), frame.width - 6);
      canvas.write(area.x + 2, area.y, ` ${text} `, 'frame');
      return;
    }
    const inside = canvas.box(area, 'frame', title);
    canvas.write(area.x, area.y, '├', 'frame');
    canvas.write(area.x + area.width - 1, area.y, '┤', 'frame');
    const hint = ` ${menuKey}VCL adds ${links.length === 1 ? 'its' : 'their'} fields as columns `;
    if (menuKey) canvas.write(area.x + area.width - 2 - widthOf(hint), area.y + lines, hint, 'frame');
    for (const [index, link] of links.entries()) {
      const place = { x: inside.x + 1, y: inside.y + index, width: inside.width - 2 };
      const pieces = this.piecesOf(sheet, link);
      if (links.length === 1) drawPieces(canvas, { ...place, height: LINES_FOR_ONE }, pieces);
      else {
        const text = pieces.map((piece) => piece.text).join('  ');
        drawPieces(canvas, { ...place, height: 1 }, [{ name: `${link.alias}:`, text }]);
      }
    }
  }

  /** The table of a split is left out, since its own window shows its records. */
  private linksOf({ row, area }: Sheet): Link[] {
    return row.links.filter(({ alias }) => alias !== area.layout.split).slice(0, MOST_TABLES);
  }

  /** Reads the keys of the linked tables between key presses, so that a large one never holds up the grid. */
  private prepare(sheet: Sheet, links: readonly Link[]): void {
    if (this.sheet === sheet) return;
    const older = this.task;
    [this.sheet, this.fault, this.task] = [sheet, undefined, undefined];
    if (older?.isRunning) older.stop();
    const { desk } = this;
    function* prepareAll(): Job {
      for (const link of links)
        for (const progress of link.prepare()) {
          yield progress;
          // The tables of a sheet that is no longer shown may have been closed.
          if (desk.sheet !== sheet) return;
        }
    }
    this.task = desk.session.background(
      prepareAll(),
      () => undefined,
      (error) => (this.fault = messageOf(error)),
    );
  }

  private piecesOf(sheet: Sheet, link: Link): Piece[] {
    const remark = (text: string): Piece[] => [{ name: '', text }];
    if (sheet.recno === undefined) return [];
    if (this.fault !== undefined) return remark(this.fault);
    if (this.task?.isRunning !== false) return remark('Reading...');
    const count = attempt(() => link.children().length);
    if (count instanceof UserError) return remark(count.message);
    if (count === 0) return remark(`No ${link.alias} record has this ${link.relation.key}.`);
    const key = link.table.fieldNamed(link.relation.on);
    const values = link.table.fields
      .filter((field) => field !== key && !field.kind.isMemo && !field.kind.isBinary)
      .map((field) => {
        const text = shownText(fieldColumn(link, field), sheet.row.rules).trim();
        return { name: fullName(field), text: clipped(text, LONGEST_VALUE) };
      })
      .filter(({ text }) => text !== '' && text !== '.NULL.');
    return [...(count > 1 ? remark(`The first of ${grouped(count)}:`) : []), ...values];
  }
}
