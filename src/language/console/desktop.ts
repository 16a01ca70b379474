// What a classic program shows: its screen, the windows over that, and a menu while one waits for a key.
import { UserError } from '../../base/user-error.ts';
import { linesOf } from '../../query/functions/text-search.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { EDGES, Screen, type Region } from './screen.ts';

export interface Decoration {
  /** As `Screen.box` takes them. Empty for no border. */
  readonly edges: string;
  readonly title?: string | undefined;
  readonly footer?: string | undefined;
  readonly color?: string | undefined;
}

/** A window, a popup or a menu bar. Programs draw inside its border, counting from there. */
export class Pane {
  readonly inside: Screen;
  top: number;
  left: number;

  /** It is cut to the size of `within`, whose colours it starts with. */
  constructor(
    readonly name: string,
    { top, left, bottom, right }: Region,
    private readonly trim: Decoration,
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

  /** With the border, and moved in where it would hang over the screen's edge. */
  regionOn({ whole }: Screen): Region {
    const [down, across] = [
      this.inside.whole.bottom + 2 * this.border,
      this.inside.whole.right + 2 * this.border,
    ];
    const top = Math.max(0, Math.min(this.top, whole.bottom - down));
    const left = Math.max(0, Math.min(this.left, whole.right - across));
    return { top, left, bottom: top + down, right: left + across };
  }

  /** Leaves the screen's cursor where its own is. */
  drawOn(screen: Screen): void {
    const { inside, border } = this;
    const { edges, title, footer, color = inside.standard } = this.trim;
    const region = this.regionOn(screen);
    const [top, left] = [region.top + border, region.left + border];
    const label = (row: number, text = ''): void => {
      const room = inside.whole.right + 1;
      screen.sayAt(row, left + (Math.max(0, room - widthOf(text)) >> 1), text.slice(0, room), color);
    };
    if (border > 0) {
      screen.box(region, edges, color);
      label(region.top, title);
      label(region.bottom, footer);
    }
    screen.paint(region, (cell, row, column) => inside.cells[row - top]?.[column - left] ?? cell);
    screen.moveTo(top + inside.row, left + inside.column);
  }
}

/** In the top right corner, where FoxPro has it. */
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

export class Desktop {
  readonly base = new Screen();
  /** Where output goes. */
  current = this.base;
  readonly windows = new Map<string, Pane>();
  /** From the lowest to the topmost. */
  shown: Pane[] = [];
  /** Those that are open, while one of them waits for a key. */
  menus: readonly Pane[] = [];
  /** A message that would be hidden under a window. It lasts until the next key. */
  notice: { readonly row: number; readonly text: string } | undefined;
  /** The text of WAIT WINDOW, which lasts until a key is pressed. */
  waitWindowText: string | undefined;
  /** What the program is waiting for, in words, if a macro should not end there. */
  question: string | undefined;
  /** Why the last key was refused. */
  problem: string | undefined;
  private activated: Pane[] = [];

  get currentWindow(): Pane | undefined {
    return this.activated.find(({ inside }) => inside === this.current);
  }

  window(name: string): Pane {
    const pane = this.windows.get(name.trim().toUpperCase());
    if (pane) return pane;
    throw new UserError(`There is no window ${name}. Make it with DEFINE WINDOW first.`);
  }

  show(pane: Pane): void {
    this.hide(pane);
    this.shown.push(pane);
  }

  hide(pane: Pane | undefined): void {
    this.shown = this.shown.filter((one) => one !== pane);
  }

  activate(pane: Pane): void {
    this.activated = [...this.activated.filter((one) => one !== pane), pane];
    this.current = pane.inside;
  }

  /** Output goes back to the window that was activated before it. */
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

  /** For an entry field, whose window comes to the top as the cursor enters it. */
  turnTo(screen: Screen): void {
    const pane = [...this.windows.values()].find(({ inside }) => inside === screen);
    if (screen === this.base) this.current = screen;
    if (!pane) return;
    this.activate(pane);
    this.show(pane);
  }

  /** Where a place in a window lies on the whole screen. */
  placeOf(screen: Screen, row: number, column: number): { top: number; left: number } {
    const pane = this.shown.find(({ inside }) => inside === screen);
    const { top = 0, left = 0 } = pane?.regionOn(this.base) ?? {};
    return { top: top + (pane?.border ?? 0) + row, left: left + (pane?.border ?? 0) + column };
  }

  /** All of it on one screen. */
  picture(): Screen {
    const picture = new Screen();
    const { base, notice } = this;
    picture.cells = base.saved();
    let { row, column } = base;
    for (const pane of [...this.shown, ...this.menus]) {
      pane.drawOn(picture);
      if (pane.inside === this.current || this.menus.includes(pane)) ({ row, column } = picture);
    }
    if (this.waitWindowText !== undefined) waitWindowPane(this.waitWindowText, base).drawOn(picture);
    if (notice) picture.sayCentered(notice.row, notice.text);
    picture.moveTo(row, column);
    return picture;
  }
}
