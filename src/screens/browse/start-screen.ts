import { basename, resolve } from 'node:path';
import { counted, grouped } from '../../base/wording.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import type { Handlers, Places } from '../../widgets/layer.ts';
import { drawList } from '../../widgets/list-box.ts';
import { ListPopup, PAGE_MARK, type Item, type ListOptions } from '../../widgets/list-popup.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf, wrapped } from '../../widgets/text-width.ts';
import { describeLink, tableTitle } from '../../workspace/links/table-link.ts';
import type { FolderContents } from './folder-contents.ts';

/** Says what the first screen lists. Its first page has the tables, and a second, if there is one, the saved work. */
export interface StartOptions<T> extends ListOptions<T> {
  readonly contents: FolderContents;
  /** Gives the sentence that tells the user what to press. */
  readonly advice: (isOnSaved: boolean) => string;
  /** Is true for as long as the folder is still being read. */
  readonly isReading: () => boolean;
}

const STYLES = { line: 'normal', current: 'selected', arrows: 'heading' } as const;
/** Where the names of the linked tables would get fewer cells than `leastLinks`, their number is shown. */
const WIDTHS = { name: 24, records: 11, size: 11, leastLinks: 12, leastTables: 24 };
/** A list's frame and margins take this many cells of its width. */
const FRAME = 4;
const MOST_NOTE_LINES = 4;

/** Gives the title of the first screen's list of tables, by which macros know it. */
export function startTitle(folder: string): string {
  return `Open a table: ${basename(resolve(folder))}/`;
}

/** Is the first screen in a folder. It takes keys as the table picker does, so a macro can pick from either. */
export class StartScreen<T> extends ListPopup<T> {
  readonly isFull = true;
  private readonly ownTables: ReadonlySet<unknown>;

  constructor(
    private readonly start: StartOptions<T>,
    done: (value: T | undefined) => void,
  ) {
    super(start, done);
    this.ownTables = new Set(start.contents.tablePaths);
  }

  /** The labels of the two lists never clash, so macros name an entry without its list, as they do in the picker. */
  override places(): Places {
    const places = super.places();
    const titles = this.start.pages.map(({ title }) => title + PAGE_MARK);
    const bare = (name: string): string => name.slice(titles.find((title) => name.startsWith(title))?.length);
    return { ...places, names: places.names.map(bare) };
  }

  override handlers(): Handlers {
    // The navigator's hint comes last, so that it is the first to go from a full line.
    const { 'start.navigator': navigator, ...handlers } = super.handlers();
    const hints = { 'move.right': this.page === 0 ? 'Saved work' : 'Tables', 'dialog.cancel': 'Menu' };
    const renamed = Object.entries(hints).flatMap(([id, hint]) =>
      handlers[id] ? [[id, { ...handlers[id], hint }] as const] : [],
    );
    return { ...handlers, ...Object.fromEntries(renamed), 'start.navigator': navigator };
  }

  override draw(canvas: Canvas): void {
    const { pages, contents, advice } = this.start;
    canvas.write(canvas.write(1, 0, 'dbfdesk', 'heading') + 2, 0, resolve(contents.folder));
    canvas.write(1, 1, `${this.summary()} ${advice(this.page > 0)}`);
    const { body } = canvas;
    const noteLines = Math.min(MOST_NOTE_LINES, Math.floor(body.height / 5));
    const height = body.height - noteLines;
    const savedWidth = pages.length > 1 ? this.savedWidth(body.width) : 0;
    this.drawTables(canvas, { ...body, width: body.width - savedWidth, height });
    if (savedWidth > 0) {
      const area = { ...body, x: body.width - savedWidth, width: savedWidth, height };
      this.drawPage(canvas, 1, area, canvas.box(area, 'frame', pages[1]!.title), ({ label }) => label);
    }
    const note = wrapped(this.problem ?? this.noteOn(this.item, noteLines), body.width - 2, noteLines);
    canvas.writeLines(1, body.y + height, note, this.problem ? 'error' : 'normal');
  }

  /** The saved work gets the room that its names need. Until the cursor is on it, it leaves the tables their counts and sizes. */
  private savedWidth(width: number): number {
    const [tables, saved] = this.start.pages.map(({ title, items }, page) =>
      items.reduce((most, { label }) => Math.max(most, widthOf(label)), page === 0 ? 0 : widthOf(title) + 2),
    );
    const figures = Math.min(WIDTHS.name, tables!) + WIDTHS.records + WIDTHS.size + '  Links'.length + FRAME;
    const room = Math.max(Math.floor(width / 3), width - (this.page === 0 ? figures : WIDTHS.leastTables));
    return Math.min(saved! + FRAME, room);
  }

  private summary(): string {
    const { tablePaths, links } = this.start.contents;
    if (tablePaths.length === 0) return 'There are no tables (.dbf files) here.';
    const tables = counted(tablePaths.length, 'table');
    if (links) return `${tables}, ${links.length === 0 ? 'no links found' : counted(links.length, 'link')}.`;
    return `${tables}${this.start.isReading() ? ', looking for links' : ''}.`;
  }

  private pathOf({ value }: Item<T>): string | undefined {
    return typeof value === 'string' && this.ownTables.has(value) ? value : undefined;
  }

  private drawTables(canvas: Canvas, area: Rectangle): void {
    const { pages, contents } = this.start;
    const inside = canvas.box(area, 'frame', pages[0]!.title);
    const longest = pages[0]!.items.reduce(
      (most, { label }) => Math.max(most, widthOf(label)),
      'Table'.length,
    );
    const nameWidth = Math.min(WIDTHS.name, longest);
    const linksWidth = inside.width - 2 - nameWidth - WIDTHS.records - WIDTHS.size - 2;
    const line = (name: string, records: string, size: string, links: string): string =>
      `${fitted(name, nameWidth)}${fitted(records, WIDTHS.records, 'right')}${fitted(size, WIDTHS.size, 'right')}  ${links}`;
    const textOf = (item: Item<T>): string => {
      const path = this.pathOf(item);
      if (path === undefined) return `${item.label.padEnd(nameWidth)}  ${item.detail ?? ''}`;
      const summary = contents.summaries.get(path);
      const records = summary && ('fault' in summary ? 'unreadable' : grouped(summary.recordCount));
      const links = contents.linksOf(path);
      const others = new Set(links.map(({ child, parent }) => tableTitle(child === path ? parent : child)));
      const names = [...others].join(', ');
      const isCounted = names !== '' && linksWidth < WIDTHS.leastLinks;
      return line(
        item.label,
        records ?? '',
        item.detail?.trim() ?? '',
        isCounted ? String(links.length) : names,
      );
    };
    const hasHeading = contents.tablePaths.length > 0;
    if (hasHeading)
      canvas.write(
        inside.x + 1,
        inside.y,
        line('Table', 'Records', 'Size', 'Links').slice(0, inside.width - 2),
        'heading',
      );
    const list = hasHeading ? { ...inside, y: inside.y + 1, height: inside.height - 1 } : inside;
    this.drawPage(canvas, 0, area, list, textOf);
  }

  /** Draws one of the two lists. Only the one that has the cursor is narrowed by what is typed. */
  private drawPage(
    canvas: Canvas,
    page: number,
    frame: Rectangle,
    list: Rectangle,
    textOf: (item: Item<T>) => string,
  ): void {
    const isCurrent = page === this.page;
    const items = isCurrent ? this.items : this.start.pages[page]!.items;
    const scroller = isCurrent ? this.scroller : new Scroller(() => items.length);
    const styles = isCurrent ? STYLES : { ...STYLES, current: STYLES.line };
    drawList(canvas, list, scroller, (index) => textOf(items[index]!), styles);
    if (!isCurrent) return;
    if (items.length === 0)
      canvas.write(list.x + 1, list.y, 'Nothing matches; Backspace widens', 'normal', list.width - 2);
    this.drawTyped(canvas, frame, 'heading');
  }

  private noteOn(item: Item<T> | undefined, room: number): string {
    const path = item && this.pathOf(item);
    if (!item && this.typed.startsWith('/')) return 'This is read as a path. For the menu, press Esc first.';
    if (path === undefined) return item?.note ? `${item.label}: ${item.note}` : '';
    const { contents } = this.start;
    const summary = contents.summaries.get(path);
    if (!summary || 'fault' in summary) return summary?.fault ?? '';
    const links = contents.linksOf(path).map((link) => `${describeLink(link)}, ${link.reason}`);
    const shown =
      links.length > room
        ? [...links.slice(0, room - 1), `and ${counted(links.length - room + 1, 'more link')}`]
        : links;
    return [...shown, `Fields: ${summary.fieldNames.join(', ')}`].slice(0, room).join('\n');
  }
}
