// A classic program shows its screen, the windows over that, and any menu that is waiting for a key.
import { UserError } from '../../base/user-error.ts';
import { linesOf } from '../../query/functions/text-search.ts';
import { widthOf } from '../../widgets/text-width.ts';
import type { Steps } from '../steps.ts';
import { ColorSchemes } from './color-schemes.ts';
import { EDGES, Screen, type Region } from './screen.ts';

/** The border of a pane, with the texts that stand on it. */
export interface Decoration {
  /** The characters of the border, as `Screen.box` takes them. It is empty for no border. */
  readonly edges: string;
  readonly title?: string | undefined;
  readonly footer?: string | undefined;
  readonly color?: string | undefined;
  readonly hasShadow?: boolean | undefined;
}

const SHADOW = 'N+/N';

/** A window, a popup or a menu bar. Programs draw inside its border, counting from there. */
export class Pane {
  readonly inside: Screen;
  top: number;
  left: number;
  /** The window that this one was defined in. */
  parent: Pane | undefined;
  /** The place that the window had before ZOOM WINDOW, and what it was zoomed to. */
  zoomed: { readonly normal: Region; readonly to: 'MIN' | 'MAX' } | undefined;

  /** The pane is cut to the size of `within`, and starts with its colours. */
  constructor(
    readonly name: string,
    { top, left, bottom, right }: Region,
    public trim: Decoration,
    within: Screen,
  ) {
    const fitted = (last: number, most: number): number =>
      Math.max(1, Math.min(last, most) + 1 - 2 * this.border);
    this.inside = new Screen(
      fitted(bottom - top, within.whole.bottom),
      fitted(right - left, within.whole.right),
    );
    [this.inside.standard, this.inside.enhanced] = [within.standard, within.enhanced];
    this.inside.clear();
    [this.top, this.left] = [top, left];
  }

  get border(): number {
    return this.trim.edges === '' ? 0 : 1;
  }

  /** Moves the pane and gives it another size. What it holds is kept, as far as that fits. */
  reshape({ top, left, bottom, right }: Region): void {
    [this.top, this.left] = [top, left];
    this.inside.resize(bottom - top + 1 - 2 * this.border, right - left + 1 - 2 * this.border);
  }

  /** Gives the region that the pane and its border cover. It is moved inwards where it would pass the screen's edge. */
  regionOn({ whole }: Screen): Region {
    const [down, across] = [
      this.inside.whole.bottom + 2 * this.border,
      this.inside.whole.right + 2 * this.border,
    ];
    const top = Math.max(0, Math.min(this.top, whole.bottom - down));
    const left = Math.max(0, Math.min(this.left, whole.right - across));
    return { top, left, bottom: top + down, right: left + across };
  }

  /** Draws the pane on a screen, and puts the screen's cursor where the pane's own is. */
  drawOn(screen: Screen): void {
    const { inside, border } = this;
    const { edges, title, footer, color = inside.standard } = this.trim;
    const region = this.regionOn(screen);
    const [top, left] = [region.top + border, region.left + border];
    const label = (row: number, text = ''): void => {
      const room = inside.whole.right + 1;
      screen.sayAt(row, left + (Math.max(0, room - widthOf(text)) >> 1), text.slice(0, room), color);
    };
    if (this.trim.hasShadow)
      screen.paint(
        { top: region.top + 1, left: region.left + 2, bottom: region.bottom + 1, right: region.right + 2 },
        ({ glyph }) => ({ glyph, color: SHADOW }),
      );
    if (border > 0) {
      screen.box(region, edges, color);
      label(region.top, title);
      label(region.bottom, footer);
    }
    screen.paint(region, (cell, row, column) => inside.cells[row - top]?.[column - left] ?? cell);
    screen.moveTo(top + inside.row, left + inside.column);
  }
}

/** Makes the box of WAIT WINDOW, in the top right corner as in FoxPro. */
function waitWindowPane(text: string, base: Screen): Pane {
  const { bottom, right } = base.whole;
  const lines = text
    .slice(0, bottom * right)
    .split(/\r\n|\n|\r/)
    .flatMap((line) => (widthOf(line) < right ? line : linesOf(line, right - 1)));
  const width = Math.max(1, ...lines.map(widthOf));
  const region = { top: 1, left: right - width - 1, bottom: lines.length + 2, right };
  const pane = new Pane('', region, { edges: EDGES.single }, base);
  for (const [row, line] of lines.entries()) pane.inside.sayAt(row, 0, line);
  return pane;
}

/** The window of a BROWSE that is on screen. */
export interface OpenBrowse {
  readonly pane: Pane;
  /** The names that commands and functions know the window by. */
  readonly names: readonly string[];
  /** Reads the records in sight again, and draws them. */
  refresh(): Steps;
  /** Lets the user work in the window, until a key closes it or turns to another. */
  run(): Steps;
}

/** Everything that a classic program has on screen: the base screen, its windows, its menus and its messages. */
export class Desktop {
  readonly base = new Screen();
  /** The screen that output goes to, which is the base or the inside of a window. */
  current = this.base;
  readonly windows = new Map<string, Pane>();
  /** The visible panes, from the lowest to the topmost. */
  shown: Pane[] = [];
  /** The panes of the open menus. They are set only while a menu waits for a key. */
  menus: readonly Pane[] = [];
  /** A message that would be hidden under a window. It lasts until the next key. */
  notice: { readonly row: number; readonly text: string } | undefined;
  /** The text of WAIT WINDOW, which lasts until a key is pressed. */
  waitWindowText: string | undefined;
  /** Names what the program is waiting for, if a macro should not end at that point. */
  question: string | undefined;
  /** Says why the last key was refused. */
  problem: string | undefined;
  /** The clock of SET CLOCK. With no place, it stands in the top right corner. It is no part of `picture`. */
  readonly clock: { isOn: boolean; place?: { readonly row: number; readonly column: number } | undefined } = {
    isOn: false,
  };
  readonly schemes = new ColorSchemes();
  browses: OpenBrowse[] = [];
  /** The system menu's bar, while the program waits where the user can reach it. */
  menuBar: Pane | undefined;
  /** The window that was active before the present one. */
  lastWindow: Pane | undefined;
  private activated: Pane[] = [];

  /** Finds the window of a BROWSE by one of its names. */
  browseNamed(name: string): OpenBrowse | undefined {
    return this.browses.findLast(({ names }) => names.includes(name.trim().toUpperCase()));
  }

  closeBrowse(browse: OpenBrowse): void {
    this.browses = this.browses.filter((one) => one !== browse);
    this.deactivate(browse.pane);
  }

  /** Finds a window by its name, whether DEFINE WINDOW or BROWSE made it. */
  find(name: string): Pane | undefined {
    return this.windows.get(name.trim().toUpperCase()) ?? this.browseNamed(name)?.pane;
  }

  /** Finds the window whose inside is this screen. */
  windowOf(screen: Screen): Pane | undefined {
    return [...this.windows.values(), ...this.browses.map(({ pane }) => pane)].find(
      ({ inside }) => inside === screen,
    );
  }

  get currentWindow(): Pane | undefined {
    return this.activated.find(({ inside }) => inside === this.current);
  }

  window(name: string): Pane {
    const pane = this.find(name);
    if (pane) return pane;
    throw new UserError(`There is no window ${name}. Make it with DEFINE WINDOW first.`, 'noWindow').about(
      name,
    );
  }

  /** Adds a window, in place of any that has its name. */
  define(pane: Pane): void {
    const old = this.windows.get(pane.name);
    if (old) this.release(old);
    this.windows.set(pane.name, pane);
  }

  show(pane: Pane): void {
    this.hide(pane);
    this.shown.push(pane);
  }

  hide(pane: Pane | undefined): void {
    this.shown = this.shown.filter((one) => one !== pane);
  }

  activate(pane: Pane): void {
    if (pane.inside !== this.current) this.lastWindow = this.currentWindow;
    this.activated = [...this.activated.filter((one) => one !== pane), pane];
    this.current = pane.inside;
  }

  /** Hides and clears a window. Output goes back to the window that was activated before it. */
  deactivate(pane: Pane): void {
    this.hide(pane);
    this.activated = this.activated.filter((one) => one !== pane);
    if (this.current === pane.inside) this.current = this.activated.at(-1)?.inside ?? this.base;
    pane.inside.clear();
  }

  release(pane: Pane): void {
    this.deactivate(pane);
    this.windows.delete(pane.name);
  }

  /** Sends output to a screen, and brings its window to the top, as when the cursor enters a GET there. */
  directOutputTo(screen: Screen): void {
    const pane = this.windowOf(screen);
    if (screen === this.base) this.current = screen;
    if (!pane) return;
    this.activate(pane);
    this.show(pane);
  }

  /** Converts a place in a window into a place on the whole screen. */
  placeOf(screen: Screen, row: number, column: number): { top: number; left: number } {
    const pane = this.shown.find(({ inside }) => inside === screen);
    const { top = 0, left = 0 } = pane?.regionOn(this.base) ?? {};
    return { top: top + (pane?.border ?? 0) + row, left: left + (pane?.border ?? 0) + column };
  }

  /** Draws panes on the base screen itself. Gives a function that erases whatever of them has not been drawn over. */
  drawOnBase(panes: readonly Pane[]): () => void {
    const { base } = this;
    const [before, { row, column }] = [base.saved(), base];
    for (const pane of panes) pane.drawOn(base);
    base.moveTo(row, column);
    const drawn = base.saved();
    return () => base.paint(base.whole, (cell, y, x) => (cell === drawn[y]![x] ? before[y]![x]! : cell));
  }

  /** Draws the base screen with all that lies over it, as the user sees them. */
  picture(): Screen {
    const picture = new Screen();
    const { base, notice } = this;
    picture.cells = base.saved();
    let { row, column } = base;
    for (const pane of [...(this.menuBar ? [this.menuBar] : []), ...this.shown, ...this.menus]) {
      pane.drawOn(picture);
      if (pane.inside === this.current || this.menus.includes(pane)) ({ row, column } = picture);
    }
    if (this.waitWindowText !== undefined) waitWindowPane(this.waitWindowText, base).drawOn(picture);
    if (notice) picture.sayCentered(notice.row, notice.text);
    picture.moveTo(row, column);
    return picture;
  }
}
