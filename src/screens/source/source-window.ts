// This file draws the source editor, and passes its keys on.
import type { Canvas, Rectangle, Size } from '../../widgets/canvas.ts';
import type { Handlers, Layer } from '../../widgets/layer.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { clipped, widthOf, wrapped } from '../../widgets/text-width.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { tab } from './blocks.ts';
import { marginOf } from './draw-source.ts';
import { breakLine, typeText } from './indenting.ts';
import type { SourceEditor } from './source-editor.ts';

const HELP = `Type your program. Enter starts a new line and indents it. Several files can be open; the second line names them, and * stands beside those that are not saved.

To mark a block, hold Shift and press the arrows, or use Block, Mark and then move. The bottom line then names the keys that copy and cut it. The keys below are short ways to the menu's entries.`;

const MOST_FAULT_LINES = 3;
const LONGEST_TITLE = 24;
/** The plain editor's text is smaller than the terminal by this many columns, and by as many rows. */
const PLAIN_BORDER = 7;

/** Shows the texts of a source editor, one at a time. */
export class SourceWindow extends MenuWindow<SourceEditor> implements Layer {
  readonly screen = 'source';
  readonly takesText = true;
  readonly help = { title: 'The source editor', text: HELP };
  readonly firstRecordedAction = 'source.assist';
  private isAssisted = false;

  get landmark(): string {
    return this.host.document.title;
  }

  get unsaved(): string | undefined {
    const [first] = this.host.unsaved;
    return first && `the program ${first.title}`;
  }

  /**
   * Is true while a macro is to meet the plain editor that macros were first written for. That one indents nothing, ignores
   * Tab, and wraps long lines. The action `source.assist` ends this.
   */
  private get isPlain(): boolean {
    return this.host.desk.options.isUnattended && !this.isAssisted;
  }

  /** Gives the size of the plain editor's text, on which a macro's moves depend. */
  private get plainSize(): Size | undefined {
    const { width, height } = this.host.session.size;
    return this.isPlain ? { width: width - PLAIN_BORDER, height: height - PLAIN_BORDER } : undefined;
  }

  override type(text: string): void {
    const { document } = this.host;
    typeText(document, text, document.settings.indentsItself && !this.isPlain);
  }

  handlers(): Handlers {
    const { area, document } = this.host;
    const { isPlain } = this;
    area.wrapIn(this.plainSize);
    const menu = this.menuHandlers(
      area.block
        ? { 'source.copy': 'Copy', 'source.cut': 'Cut' }
        : { 'source.finish': 'Done', 'source.run': 'Run' },
    );
    return {
      ...menu,
      ...area.handlers(),
      ...(document.settings.indentsItself &&
        !isPlain && { 'dialog.accept': { run: () => breakLine(document) } }),
      'source.tab': isPlain && !area.block ? undefined : { run: () => tab(area, document.indentStep) },
      'source.outdent': isPlain && !area.block ? undefined : menu['source.outdent'],
      'source.assist': { run: () => (this.isAssisted = true) },
      // With no block to copy, Ctrl+C goes back, as it does on every screen.
      'source.copy': area.block && menu['source.copy'],
      'dialog.cancel': area.isMarking
        ? { run: () => area.unmark(), hint: 'Unmark' }
        : { run: menu['source.quit']!.run, hint: 'Back' },
      'dialog.finish': { run: menu['source.finish']!.run },
    };
  }

  status(): readonly string[] {
    const { area, document } = this.host;
    // The file is named here too, since a notice can cover the second line, and macros know the window by that name.
    return [document.title, `${area.position}, col ${area.cursorColumn + 1}`];
  }

  draw(canvas: Canvas): void {
    const { area, desk, document, fault } = this.host;
    drawMenuLine(canvas, this.entries, area.isMarking ? 'MARK' : desk.macros?.isRecording ? 'LEARN' : 'EDIT');
    this.drawTitles(canvas);
    const faultLines =
      fault?.document === document ? wrapped(fault.message, canvas.width - 2, MOST_FAULT_LINES) : [];
    const body = { ...canvas.body, height: canvas.body.height - faultLines.length };
    canvas.fill({ ...body, y: body.y + body.height, height: faultLines.length }, 'error');
    canvas.writeLines(1, body.y + body.height, faultLines, 'error');
    this.drawText(canvas, body);
  }

  rescue(): void {
    this.host.rescue();
  }

  watch(): void {
    this.host.noticeChanges();
  }

  private drawText(canvas: Canvas, body: Rectangle): void {
    const { area, painter, settings } = this.host.document;
    const [{ plainSize }, margin] = [this, marginOf(area.lines)];
    area.wrapIn(plainSize);
    const { top, left } = area.scrolled({ width: body.width - margin, height: body.height });
    const inSight = area.lines.slice(top, top + body.height);
    // A macro may expect to see the end of a long line.
    if (plainSize && inSight.some((line) => widthOf(line) >= plainSize.width))
      return area.draw(canvas, { x: margin, y: body.y, ...plainSize }, 'normal');
    const { tabWidth, rightMargin } = settings;
    painter.draw(canvas, body, area.lines, { top, left, block: area.block, tabWidth, rightMargin });
    canvas.cursor = { x: margin + area.cursorColumn - left, y: body.y + area.cursor.line - top };
  }

  /** Names the open files on the second line, leaving out the first ones if the current one would not fit. */
  private drawTitles(canvas: Canvas): void {
    const { documents, document, desk } = this.host;
    const canSave = document.held !== undefined || desk.workspace.access.allows('writeFiles');
    const [menuKey] = desk.session.keymap.keysFor(this.screen, 'menu.open');
    const notes = [
      document.held ? '' : canSave ? document.format : 'Cannot be saved',
      menuKey && `${menuKey} Menu`,
    ];
    const note = ` ${notes.filter(Boolean).join(' ── ')} `;
    const room = canvas.width - widthOf(note) - 3;
    const titles = documents.map(
      (one) =>
        ` ${clipped(one.title, one === document ? room - 3 : LONGEST_TITLE)}${one.isChanged ? '*' : ''} `,
    );
    const current = documents.indexOf(document);
    let first = 0;
    while (first < current && widthOf(titles.slice(first, current + 1).join(' ')) > room) first++;
    canvas.write(0, 1, (first > 0 ? '◄' : '').padEnd(canvas.width, '─'), 'frame');
    let x = 1;
    for (const [index, title] of titles.entries())
      if (index >= first && x <= room)
        x = canvas.write(x, 1, title, index === current ? 'selected' : 'normal', room + 1 - x) + 1;
    canvas.write(room + 2, 1, note);
  }
}
