import type { Canvas, Rectangle, Style } from './canvas.ts';
import { withTyped } from './keys.ts';
import type { Handlers, Help, Layer, Places } from './layer.ts';
import { drawList, POPUP_LIST } from './list-box.ts';
import { place, type Placement } from './placement.ts';
import { Scroller } from './scroller.ts';
import { fitted, printable, widthOf, wrapped } from './text-width.ts';

/** Describes one entry of a list, and the value that picking it gives. */
export interface Item<T> {
  readonly label: string;
  readonly value: T;
  readonly detail?: string | undefined;
  /** Typing one of these in full finds the item too. */
  readonly aliases?: readonly string[] | undefined;
  /** Typed text that starts one of these words finds the item too. An earlier word counts for more. */
  readonly words?: readonly string[] | undefined;
  /** True if the item is to come after all the others that typed text finds. */
  readonly isMinor?: boolean | undefined;
  /** This is shown under the list while the item is highlighted. */
  readonly note?: string | undefined;
  /** F1 shows this, where there is more to say than the note. */
  readonly help?: string | undefined;
}

/** Holds one titled list of a popup, which may have several. */
export interface Page<T> {
  readonly title: string;
  readonly items: readonly Item<T>[];
  /** True for a page that was added to a released popup. It leaves the names by which macros know the others as they were. */
  readonly isFurther?: boolean | undefined;
}

/** These options say what a list popup offers, and how it takes typed text. */
export interface ListOptions<T> {
  /** Left and Right move through these pages. */
  readonly pages: readonly Page<T>[];
  readonly help: string;
  readonly placement?: Placement | undefined;
  /** Picks the item to start on. */
  readonly startsOn?: ((value: T) => boolean) | undefined;
  /** Gives an item for typed text that finds none. */
  readonly fallback?: ((typed: string) => Item<T> | undefined) | undefined;
  /** Gives further actions. It is passed the highlighted item, and a function that closes the popup. */
  readonly commands?:
    ((item: Item<T> | undefined, done: (value: T | undefined) => void) => Handlers) | undefined;
  /** True if typed text is looked for in the details too. */
  readonly searchesDetails?: boolean;
  readonly enterHint?: string;
  /** Picks a first character that closes the list in place of narrowing it. */
  readonly leavesOn?: (text: string) => boolean;
  /** This is an error that the list offers ways out of. It is shown above the items, and stops a macro. */
  readonly problem?: string | undefined;
  /** This text is shown above the items. */
  readonly lead?: string | undefined;
  /** This takes the place of `lead` if the list has no entries at all. */
  readonly leadIfEmpty?: string;
  /** The cursor starts on the entry with this very value, unless `startsOn` is given. */
  readonly current?: T | undefined;
}

/** This stands between a page's title and a label, in the name by which a macro knows an item. */
export const PAGE_MARK = ' > ';
const FURTHER_PAGE_MARK = ' >> ';

const LEAST_WIDTH = 40;
const WIDEST_LABEL = 36;
/** This many of an item's words each have a rank of their own. */
const WORD_RANKS = 4;
const NOTE_WIDTH = 64;
const MOST_NOTE_LINES = 3;
/** The text above the items must leave this many lines of the screen to the items and the frames. */
const BESIDE_LEAD = 11;

function isExact<T>({ label, aliases = [] }: Item<T>, typed: string): boolean {
  return [label, ...aliases].some((name) => name.trim().toUpperCase() === typed.trim().toUpperCase());
}

/**
 * Gives the items that match typed text. An exact label comes first, one in the very same letter case before all; then
 * labels that start with the text, labels that hold it, and items that are found by their words or details.
 */
function narrowed<T>(items: readonly Item<T>[], typed: string, searchesDetails: boolean): Item<T>[] {
  const sought = typed.toUpperCase();
  const terms = sought.split(' ').filter(Boolean);
  const rankOf = (item: Item<T>): number | undefined => {
    const { label, detail = '', words = [] } = item;
    if (isExact(item, typed)) return label === typed ? 0 : 1;
    const at = label.toUpperCase().indexOf(sought);
    if (at >= 0) return at === 0 ? 2 : 3;
    if (!searchesDetails) return undefined;
    const word = words.findIndex((one) => one.toUpperCase().startsWith(terms.join('')));
    if (word >= 0) return 4 + Math.min(word, WORD_RANKS - 1);
    if (detail.toUpperCase().includes(sought)) return 4 + WORD_RANKS;
    const all = ` ${[label, detail, ...words].join(' ').toUpperCase()}`;
    return terms.every((term) => all.includes(` ${term}`)) ? 5 + WORD_RANKS : undefined;
  };
  const ranks = Array.from({ length: 6 + WORD_RANKS }, (): Item<T>[] => []);
  for (const item of items) ranks[rankOf(item) ?? -1]?.push(item);
  const found = ranks.flat();
  const isLast = (item: Item<T>): boolean => item.isMinor === true && !isExact(item, typed);
  return [...found.filter((item) => !isLast(item)), ...found.filter(isLast)];
}

/** Shows a list to pick from. Typing narrows it, and Enter picks. */
export class ListPopup<T> implements Layer {
  readonly screen = 'list';
  readonly takesText = true;

  private refusal: string | undefined;
  protected page = 0;
  protected typed = '';
  protected items: readonly Item<T>[] = [];
  protected readonly scroller = new Scroller(() => this.items.length);
  private readonly labelWidths: readonly number[];
  private readonly width: number;
  private readonly noteLines: readonly number[];

  private readonly options: ListOptions<T>;

  constructor(
    options: ListOptions<T>,
    private readonly done: (value: T | undefined) => void,
  ) {
    const { pages, current, startsOn = (value) => current !== undefined && value === current } = options;
    if (pages.every(({ items }) => items.length === 0))
      options = { ...options, lead: options.leadIfEmpty ?? options.lead };
    this.options = options;
    const most = (page: Page<T>, measure: (item: Item<T>) => number): number =>
      page.items.reduce((best, item) => Math.max(best, measure(item)), 0);
    this.labelWidths = pages.map((page) =>
      Math.min(
        WIDEST_LABEL,
        most(page, ({ label, detail }) => (detail ? widthOf(label) : 0)),
      ),
    );
    const noteWidth = Math.min(
      NOTE_WIDTH,
      Math.max(...pages.map((page) => most(page, ({ note }) => note?.length ?? 0))),
    );
    const widths = pages.map((page, index) =>
      Math.max(
        widthOf(this.titleOf(index)) + 2,
        most(page, ({ label, detail }) =>
          detail ? this.labelWidths[index]! + 2 + widthOf(detail) : widthOf(label),
        ),
      ),
    );
    this.width =
      Math.max(
        LEAST_WIDTH,
        noteWidth,
        Math.min(NOTE_WIDTH, (options.problem ?? options.lead ?? '').length),
        ...widths,
      ) + 4;
    const linesOf = ({ note }: Item<T>): number =>
      note ? wrapped(note, Math.min(this.width, 78) - 4, MOST_NOTE_LINES).length : 0;
    this.noteLines = pages.map((page) => most(page, linesOf));
    this.turnTo(
      Math.max(
        0,
        pages.findIndex(({ items }) => items.some(({ value }) => startsOn(value))),
      ),
    );
    this.scroller.moveTo(this.items.findIndex(({ value }) => startsOn(value)));
  }

  get problem(): string | undefined {
    return this.refusal ?? this.options.problem;
  }

  get isQuestion(): boolean {
    return this.options.lead !== undefined && this.help.title.endsWith('?');
  }

  /** Gives what has been typed, if the item under the cursor is made from that and is in no list. */
  get ownText(): string | undefined {
    return this.item && this.places().index < 0 ? this.typed : undefined;
  }

  protected get item(): Item<T> | undefined {
    return this.items[this.scroller.index];
  }

  type(text: string): void {
    if (this.typed === '' && this.options.leavesOn?.(text)) this.done(undefined);
    else this.narrow(withTyped([...this.typed], printable(text)).join(''));
  }

  handlers(): Handlers {
    const { pages, commands, enterHint = 'Pick' } = this.options;
    const { page, ownPageCount } = this;
    const turn = (to: number, hint?: string): Handlers[string] => ({ run: () => this.turnTo(to), hint });
    const before = (page > 0 ? page : ownPageCount > 1 ? ownPageCount : pages.length) - 1;
    return {
      ...this.scroller.handlers(),
      'dialog.accept': { run: () => this.pick(), hint: enterHint },
      ...(pages.length > 1 && {
        'move.left': turn(before),
        'move.right': turn((page + 1) % pages.length, 'Next list'),
      }),
      ...commands?.(this.item, this.done),
      'text.backspace': { run: () => this.narrow([...this.typed].slice(0, -1).join('')) },
      'text.clear': { run: () => this.narrow('') },
      'dialog.cancel': { run: () => this.done(undefined), hint: 'Back' },
    };
  }

  places(): Places {
    const { pages } = this.options;
    const hasSeveral = this.ownPageCount > 1;
    const all = pages.flatMap(({ title, items, isFurther }, page) => {
      const prefix = isFurther ? title + FURTHER_PAGE_MARK : hasSeveral ? title + PAGE_MARK : '';
      return items.map((item, row) => ({ prefix, item, page, row }));
    });
    return {
      names: all.map(({ prefix, item }) => prefix + item.label.trim()),
      index: all.findIndex(({ item }) => item.value === this.item?.value && item.label === this.item.label),
      moveTo: (index) => {
        this.turnTo(all[index]!.page);
        this.scroller.moveTo(all[index]!.row);
      },
    };
  }

  get help(): Help {
    const { item, options } = this;
    const about = item?.help ?? item?.note;
    return {
      title: options.pages[this.page]!.title,
      text: (about ? `${item?.label}: ${about}\n\n` : '') + options.help,
    };
  }

  draw(canvas: Canvas): void {
    const rows = Math.max(1, ...this.options.pages.map(({ items }) => items.length));
    const noteLines = this.noteLines[this.page]!;
    const noteRows = noteLines > 0 ? noteLines + 1 : 0;
    const { problem, lead = problem, placement } = this.options;
    const leadLines =
      lead === undefined
        ? []
        : [...wrapped(lead, Math.min(this.width, canvas.width - 2) - 4, canvas.height - BESIDE_LEAD), ''];
    const area = place(
      canvas,
      { width: this.width, height: leadLines.length + rows + noteRows + 2 },
      placement,
    );
    const box = canvas.box(area, 'popup', this.titleOf(this.page));
    canvas.writeLines(box.x + 1, box.y, leadLines, problem ? 'error' : 'popup');
    const inside = { ...box, y: box.y + leadLines.length, height: box.height - leadLines.length };
    const listHeight = Math.max(1, inside.height - noteRows);
    this.drawItems(canvas, { ...inside, height: listHeight });
    if (inside.height > listHeight)
      this.drawNote(canvas, { ...inside, y: inside.y + listHeight, height: inside.height - listHeight });
    this.drawTyped(canvas, area, 'popupHeading');
  }

  /** Draws what has been typed in the bottom edge of a box. */
  protected drawTyped(canvas: Canvas, area: Rectangle, style: Style): void {
    const y = area.y + area.height - 1;
    const end = canvas.write(
      area.x + 2,
      y,
      this.typed === '' ? ' type to narrow ' : ` ${this.typed} `,
      style,
      area.width - 4,
    );
    if (this.typed !== '') canvas.cursor = { x: end - 1, y };
  }

  private drawItems(canvas: Canvas, { x, y, width, height }: Rectangle): void {
    const textOf = (index: number): string => {
      const { label, detail } = this.items[index]!;
      const labelWidth = Math.max(this.labelWidths[this.page]!, Math.min(widthOf(label), WIDEST_LABEL));
      return detail ? `${fitted(label, labelWidth)}  ${detail}` : label;
    };
    drawList(canvas, { x, y, width, height }, this.scroller, textOf, POPUP_LIST);
    if (this.items.length === 0)
      canvas.write(
        x + 1,
        y,
        this.typed === '' ? 'Nothing here' : 'Nothing matches; Backspace widens',
        this.refusal ? 'error' : 'popup',
        width - 2,
      );
  }

  private drawNote(canvas: Canvas, { x, y, width, height }: Rectangle): void {
    canvas.write(x - 1, y, `├${'─'.repeat(width)}┤`, 'popup');
    if (height > 1)
      canvas.writeLines(x + 1, y + 1, wrapped(this.item?.note ?? '', width - 2, height - 1), 'popup');
  }

  /** Counts the pages before the further ones. Left leads from the first of them to the last, as it always has. */
  private get ownPageCount(): number {
    return this.options.pages.filter(({ isFurther }) => !isFurther).length;
  }

  private titleOf(index: number): string {
    const { pages } = this.options;
    const { title, isFurther } = pages[index]!;
    const count = isFurther ? pages.length : this.ownPageCount;
    const more = count < pages.length ? ` ${pages.length - count} more` : '';
    return count > 1 ? `◄ ${title} (${index + 1} of ${count}) ►${more}` : title + (more && ` ►${more}`);
  }

  private turnTo(page: number): void {
    this.page = page;
    this.narrow('');
  }

  /** When this page has no match, an exact label on another page is offered, then the fallback. */
  private narrow(typed: string): void {
    const { pages, fallback, searchesDetails = false } = this.options;
    const own = pages[this.page]!.items;
    let items = typed === '' ? own : narrowed(own, typed, searchesDetails);
    if (items.length === 0 && typed !== '') {
      items = pages.flatMap((page) =>
        page.items
          .filter((item) => isExact(item, typed))
          .map((item) => ({ ...item, detail: `in ${page.title}` })),
      );
    }
    const last = items.length === 0 && typed !== '' ? fallback?.(typed) : undefined;
    [this.typed, this.items, this.refusal] = [typed, last ? [last] : items, undefined];
    this.scroller.moveTo(0);
  }

  private pick(): void {
    if (this.item) this.done(this.item.value);
    else
      this.refusal = `Nothing in the list "${this.options.pages[this.page]!.title}" matches "${this.typed}".`;
  }
}
