import { basename } from 'node:path';
import { ifPossible } from '../../base/user-error.ts';
import { grouped, listed } from '../../base/wording.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import type { Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawList } from '../../widgets/list-box.ts';
import { drawMenuLine } from '../../widgets/menu-bar.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf, wrapped } from '../../widgets/text-width.ts';
import { NAVIGATOR_MENU, type NavigatorHost } from '../actions/navigator-actions.ts';
import type { Desk } from '../desk/desk.ts';
import { MenuWindow } from '../session/menu-window.ts';
import { PAGES, verbsOf, verbTitle } from './file-kinds.ts';
import type { Command, FileList, FileRow, Row } from './file-list.ts';

/** Holds what the navigator's window draws. */
export interface NavigatorView extends NavigatorHost {
  readonly desk: Desk;
  readonly list: FileList;
  /** This names the folder or the project whose files are listed. */
  readonly place: string;
  /** This is the path of the open project, if there is one. */
  readonly projectPath: string | undefined;
}

const HELP = `The navigator lists the files of a folder or a project by their kind. Left and Right turn the pages, and the \
line under the list says what can be done with the file under the cursor.

A project is a list of an application's files, with its main program. Make or open one on the page Projects. Files that you \
make while it is open join it, and Project, Build makes a copy that runs anywhere.`;

const COMMAND_NOTES: Readonly<Record<Command, string>> = {
  'Look in...': 'Shows the files of another folder, or of the open project.',
  'New...': 'Makes a new file of the kind on this page.',
  'Add...': 'Adds files that exist to the project.',
};
const STYLES = { line: 'normal', current: 'selected', arrows: 'heading' } as const;
/** A list narrower than `roomy` shows the names alone. */
const WIDTHS = { pages: 26, kind: 13, size: 11, roomy: 46 };
/** These actions do the same wherever the cursor is. */
const PLACELESS = /^(navigator\.(look|find|quit)|project\.(settings|check|build|execute|close)|menu\.open)$/;
const NOTE_LINES = 2;

function changedAt(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 16)
    .replace('T', ' ');
}

/** Keeps the end of a path, which says the most. */
function endOf(text: string, width: number): string {
  return widthOf(text) <= width ? text : `…${[...text].slice(1 - width).join('')}`;
}

/** Shows the navigator's pages at the left, and the files of one page at the right. */
export class NavigatorWindow extends MenuWindow<NavigatorHost> implements Layer {
  readonly screen = 'navigator';
  readonly landmark = 'Navigator';
  readonly help = { title: 'The navigator', text: HELP };
  private readonly pageScroller = new Scroller(() => PAGES.length);

  constructor(private readonly view: NavigatorView) {
    super(view.desk.session, NAVIGATOR_MENU, view);
  }

  places(): Places {
    return this.view.list.places();
  }

  ignoresPlace(action: string): boolean {
    return PLACELESS.test(action);
  }

  handlers(): Handlers {
    const { list } = this.view;
    const verb = list.file && verbsOf(list.file.kind)[0];
    const turn = (step: number, hint?: string): Handlers[string] => ({ run: () => list.turnBy(step), hint });
    return {
      ...this.menuHandlers({
        'navigator.open': verb ? verbTitle(list.file.kind, verb) : 'Open',
        'navigator.quit': 'Back',
      }),
      ...list.scroller.handlers(),
      'move.left': turn(-1),
      'move.right': turn(1, 'Next page'),
      'dialog.cancel': { run: () => this.view.close() },
    };
  }

  draw(canvas: Canvas): void {
    const { desk, list, place, projectPath } = this.view;
    const { body } = canvas;
    const height = body.height - NOTE_LINES;
    drawMenuLine(canvas, this.entries, desk.macros?.isRecording ? 'LEARN' : 'READY');
    const x = canvas.write(1, 1, 'Look in: ', 'heading');
    canvas.write(x, 1, endOf(place, canvas.width - x - 1));
    const title = projectPath === undefined ? 'Navigator' : `Navigator: ${basename(projectPath)}`;
    this.drawPages(canvas, canvas.box({ ...body, width: WIDTHS.pages, height }, 'frame', title));
    const area = { ...body, x: WIDTHS.pages, width: body.width - WIDTHS.pages, height };
    const inside = canvas.box(area, 'frame', `◄ ${list.page} ►`);
    drawList(
      canvas,
      inside,
      list.scroller,
      (index) => this.lineOf(list.rows[index]!, inside.width - 2),
      STYLES,
    );
    canvas.writeLines(1, body.y + height, wrapped(this.noteOn(list.row), body.width - 2, NOTE_LINES));
  }

  private drawPages(canvas: Canvas, area: Rectangle): void {
    const { list } = this.view;
    const textOf = (index: number): string => {
      const page = PAGES[index]!;
      const count = String(list.countOn(page) || '');
      return fitted((page === list.page ? '►' : ' ') + page, area.width - 2 - count.length) + count;
    };
    this.pageScroller.moveTo(PAGES.indexOf(list.page));
    drawList(canvas, area, this.pageScroller, textOf, { ...STYLES, current: 'heading' });
  }

  private statsOf({ path }: FileRow): { size: number; mtime: Date } | undefined {
    return path === undefined
      ? undefined
      : ifPossible(() => this.view.desk.workspace.access.files.stats(path));
  }

  private lineOf(row: Row, width: number): string {
    if (typeof row === 'string') return row;
    const kind = row.path === undefined ? 'Missing' : row.isMain ? 'Main program' : row.kind.title;
    if (width < WIDTHS.roomy) return row.name;
    const stats = this.statsOf(row);
    const size = stats ? `${grouped(Math.ceil(stats.size / 1024))} KB` : '';
    const room = width - WIDTHS.kind - WIDTHS.size;
    return (
      fitted(endOf(row.name, room - 1), room) + fitted(kind, WIDTHS.kind) + fitted(size, WIDTHS.size, 'right')
    );
  }

  private noteOn(row: Row | undefined): string {
    if (typeof row !== 'object') return row ? COMMAND_NOTES[row] : '';
    const stats = this.statsOf(row);
    if (!stats) return `${row.name} does not exist. Project, Remove takes it off the list.`;
    const verbs = verbsOf(row.kind).map((verb) => {
      const { title } = this.entries.find(({ leadsTo }) => leadsTo === `navigator.${verb}`)!;
      return `${title.charAt(0)} to ${verbTitle(row.kind, verb).toLowerCase()}`;
    });
    const advice =
      verbs.length > 0 ? `Press ${listed(verbs)}.` : 'The navigator cannot open a file of this kind.';
    return `${advice}\n${row.name}, last changed ${changedAt(stats.mtime)}`;
  }
}
