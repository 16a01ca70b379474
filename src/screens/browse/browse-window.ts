import { grouped } from '../../base/wording.ts';
import { keysText } from '../../engine/plans/order.ts';
import type { OrderKey } from '../../engine/plans/plan.ts';
import type { Filter } from '../../engine/work-area.ts';
import { conditionInWords, figureHeading } from '../../query/conditions/in-words.ts';
import { shownValue } from '../../query/conditions/typed-value.ts';
import type { Scope } from '../../query/scope.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawMenuLine, type MenuEntry } from '../../widgets/menu-bar.ts';
import { columnMoves, pageMoves } from '../../widgets/moves.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { needsRecords, type Desk } from '../desk/desk.ts';
import {
  actionsOf,
  entriesOf,
  handlersOf,
  perform,
  runMenu,
  type Action,
  type MenuItems,
} from '../session/action.ts';
import { drawRecord, drawRows } from '../sheet/draw-rows.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { describeShown } from './describe-shown.ts';
import { LinkedRecords } from './linked-records.ts';
import { seekAsTyped } from './seek-prompt.ts';

const HELP = `The browse window shows the rows of the current table. The arrow keys move through them.

To ask a question of the table, press / and pick Query, then Ask. Every command is in the menu, and its first \
letter picks it: /QA asks, /AL links another table, /E leaves. To find a command by a word of your own, such \
as filter or Excel, press : and type it.

Enter changes a cell, and F2 opens the record in a form. A change is written at once, and Record, Undo takes it back.`;

function filterTitle({ query, isSaved, variables, title }: Filter, scope: Scope): string {
  const isHardToRead = /CHILD|DATE\(\)|BETWEEN\(DTOS/.test(query.condition);
  const condition = isHardToRead ? conditionInWords(query.condition, scope) : query.condition;
  if (query.name === '') return title ?? condition;
  const answers = [...variables].map(
    ([name, answer]) => answer && `${name} ${shownValue(literalOf(answer.type, answer.value), scope)}`,
  );
  const remarks = [...(isSaved ? [] : ['changed']), ...answers].join(', ');
  return `${query.name}${remarks && ` (${remarks})`}: ${(isSaved && query.description) || condition}`;
}

/** Names a key of the order as its column is headed, where that is a total and not a field of the user's own. */
function keyTitle({ area, columns, row }: Sheet, text: string): string {
  const ofResult = area.details && columns.find(({ column }) => column.expression.text === text)?.heading;
  return ofResult ?? figureHeading(text, row) ?? text;
}

function orderText(sheet: Sheet, collate: string): string {
  const { tag, isReversed } = sheet.area.order;
  const keys = sheet.area.order.keys.map((key) => ({ ...key, text: keyTitle(sheet, key.text) }));
  if (tag !== undefined) return `Tag ${tag}${isReversed ? ', reversed' : ''}`;
  if (keys.length === 0) return isReversed ? 'Last record first' : 'Natural order';
  const [{ text, isDescending }] = keys as [OrderKey];
  return `By ${keys.length > 1 ? keysText(keys) : `${text}${isDescending ? ', descending' : ''}`}${collate && ` (${collate})`}`;
}

/** Is the main window, which shows the rows of the current table under the menu. */
export class BrowseWindow implements Layer {
  readonly screen = 'browse';
  readonly isFull = true;
  readonly help = { title: 'The browse window', text: HELP };
  private readonly entries: readonly MenuEntry[];
  private readonly actions: readonly Action<Desk>[];
  private readonly linked: LinkedRecords;
  private readonly fields = new Scroller(() => this.desk.sheet?.columns.length ?? 0);

  constructor(
    private readonly desk: Desk,
    private readonly menu: MenuItems<Desk>,
    /** This closes the window. It is given only when a program has opened it. */
    private readonly close?: () => void,
  ) {
    this.entries = entriesOf(menu);
    this.actions = actionsOf(menu);
    this.linked = new LinkedRecords(desk);
  }

  get landmark(): string | undefined {
    return this.desk.sheet?.area.alias;
  }

  /** Starts a seek if the rows are in the order of a tag. Otherwise it tells the user how to reach the menu. */
  type(text?: string): void {
    const { desk } = this;
    if (text?.trim() && desk.sheet?.area.order.tag !== undefined)
      return desk.session.start(() => seekAsTyped(desk, text));
    const [key] = this.desk.session.keymap.keysFor(this.screen, 'menu.open');
    this.desk.session.notify(`Press ${key} for the menu. ${key}E leaves.`);
  }

  handlers(): Handlers {
    const { desk } = this;
    const { session, sheet, results } = desk;
    const hints = {
      'record.form': sheet && (needsRecords(desk) ? 'Record' : 'Edit'),
      'query.sql': sheet?.area.source && 'SQL',
      'record.edit': results.onEnter?.hint ?? (sheet?.column?.isMemo ? 'Memo' : undefined),
      'record.append': sheet?.children?.hasFocus && !needsRecords(desk) ? 'Add' : undefined,
      'view.record': sheet?.area.layout.isOneRecord ? 'Grid' : undefined,
      'search.back': results.canGoBack || sheet?.area.filter?.wider === undefined ? undefined : 'Back',
    };
    const actions = handlersOf(this.actions, (action) => session.start(() => perform(action, desk)), hints);
    return {
      'menu.open': { run: () => session.start(() => runMenu(session, this.menu, desk)), hint: 'Menu' },
      'dialog.cancel': this.cancel(),
      'dialog.finish': this.close && { run: this.close },
      ...(sheet?.children && {
        'window.next': { run: () => (sheet.children!.hasFocus = !sheet.children!.hasFocus), hint: 'Window' },
      }),
      // The bottom line names keys in this order, so those of the moment come before F2.
      'query.sql': actions['query.sql'],
      'record.edit': actions['record.edit'],
      'record.append': actions['record.append'],
      'view.record': actions['view.record'],
      'search.back': actions['search.back'],
      ...actions,
      ...(sheet && (sheet.children?.hasFocus ? sheet.children.handlers() : this.moves(sheet))),
    };
  }

  places(): Places | undefined {
    const { sheet } = this.desk;
    if (!sheet || sheet.children?.hasFocus) return undefined;
    const { columns, grid } = sheet;
    return {
      names: columns.map(({ title }) => title),
      index: grid.column,
      moveTo: (to) => (grid.column = to),
    };
  }

  status(): readonly string[] {
    const { sheet } = this.desk;
    if (!sheet) return ['No table is open'];
    const { table } = sheet.area;
    const record = `Rec ${sheet.recno === undefined ? '-' : grouped(sheet.recno)}/${grouped(table.recordCount)}`;
    const page = sheet.area.isResult
      ? undefined
      : table.encoding.nameSoFar()?.concat(table.encoding.source === 'guess' ? '?' : '');
    return [record, sheet.countText, orderText(sheet, this.desk.workspace.settings.collate), page].filter(
      (part) => part !== undefined,
    );
  }

  draw(canvas: Canvas): void {
    const { sheet } = this.desk;
    drawMenuLine(
      canvas,
      this.entries,
      sheet?.isSearching ? 'WAIT' : this.desk.macros?.isRecording ? 'LEARN' : 'READY',
    );
    canvas.write(1, 1, describeShown(this.desk, canvas.width - 2));
    const whole = canvas.body;
    if (!sheet) {
      const { x, y } = canvas.box(whole, 'frame');
      if (this.desk.session.top === this && !this.desk.workspace.current)
        canvas.writeLines(x + 2, y + 1, [
          'Press / for the menu, then pick Areas and Open to open a table.',
          'Areas and Tables lists the tables, links and saved work of this folder.',
          'Or pick Query and SQL to type SQL on the tables of this folder.',
        ]);
      return;
    }
    const lower = sheet.children ? Math.max(5, whole.height >> 1) : 0;
    const upper = { ...whole, height: whole.height - lower };
    const linkedLines = this.close ? 0 : this.linked.linesFor(sheet, upper.height);
    this.drawSheet(canvas, { ...upper, height: upper.height - linkedLines }, sheet);
    sheet.standOnRow();
    sheet.noteShown();
    this.linked.draw(canvas, upper, sheet, linkedLines);
    sheet.children?.draw(canvas, { ...whole, y: whole.y + whole.height - lower, height: lower }, sheet.recno);
  }

  /** Esc stops a search, or else goes back from a result, or else ends a program's BROWSE. */
  private cancel(): Handler {
    const { session, sheet, results } = this.desk;
    if (sheet?.isSearching) return { run: () => sheet.stopSearch(), hint: 'Stop' };
    if (results.canGoBack) return { run: () => session.start(() => results.goBack()), hint: 'Back' };
    return { run: this.close ?? (() => this.type()), hint: this.close && 'Done' };
  }

  private drawSheet(canvas: Canvas, frame: Rectangle, sheet: Sheet): void {
    const { area, grid, columns, row, recno } = sheet;
    const subject = area.filter ? filterTitle(area.filter, row) : area.source?.statement.replace(/\s+/g, ' ');
    const title = [area.alias, area.details?.title, subject].filter(Boolean).join(' ── ');
    const inside = canvas.box(frame, 'frame', title);
    sheet.standOnRow();
    if (area.layout.isOneRecord && recno !== undefined) {
      this.fields.moveTo(grid.column);
      grid.cell = drawRecord(canvas, inside, columns, this.fields);
      if (row.cursor.isDeleted) canvas.write(frame.width - 12, frame.y, ' Deleted ', 'error');
      return;
    }
    drawRows(canvas, inside, {
      grid,
      columns,
      cursor: row.cursor,
      recnos: sheet.visible(inside.height - 1),
      current: recno,
      frozen: area.layout.frozen,
    });
    if (sheet.rows.count === 0)
      canvas.write(
        inside.x + 1,
        inside.y + 2,
        (!area.filter && area.details?.whenEmpty) ||
          (area.filter || area.source ? 'No row matches this query.' : 'This table has no rows.'),
      );
  }

  /**
   * Returns the handlers of the cursor keys. With one record a page, the columns run downwards and the rows
   * sideways.
   */
  private moves(sheet: Sheet): Handlers {
    const { isOneRecord } = sheet.area.layout;
    const rows = (by: number, scrolls?: boolean): Handler => ({
      run: () => this.desk.session.start(() => sheet.move(by, scrolls)),
    });
    const columns = (by: number): Handler => ({ run: () => sheet.moveSideways(by) });
    const [vertical, horizontal] = isOneRecord ? [columns, rows] : [rows, columns];
    const page = isOneRecord ? 1 : sheet.pageRows;
    return {
      ...columnMoves(columns),
      ...pageMoves((by) => rows(by * page, Number.isFinite(by))),
      'move.up': vertical(-1),
      'move.down': vertical(1),
      'move.left': horizontal(-1),
      'move.right': horizontal(1),
    };
  }
}
