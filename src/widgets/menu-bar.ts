// The menu has two lines, as in Lotus 1-2-3. The first has the entries, and the second what the highlighted one holds
// or does.
import type { Canvas } from './canvas.ts';
import { drawCaption } from './caption.ts';
import type { Handlers, Help, Layer } from './layer.ts';
import { widthOf } from './text-width.ts';

/** Describes one entry of the menu, which opens a submenu or runs an action. */
export interface MenuEntry {
  readonly title: string;
  /** This is the index in the title of the letter that picks the entry, if that is not the first. */
  readonly hotAt?: number | undefined;
  readonly help: string;
  readonly details?: string | undefined;
  /** The entry leads to a submenu, or else to the action with this id. */
  readonly leadsTo: readonly MenuEntry[] | string;
}

const MODE_WIDTH = 6;

/**
 * Gives the entry that a letter picks: the one whose hot letter it is, or else the first whose title starts with it.
 */
export function entryByLetter(entries: readonly MenuEntry[], letter: string): MenuEntry | undefined {
  const isAt = ({ title }: MenuEntry, at = 0): boolean =>
    title.charAt(at).toUpperCase() === letter.toUpperCase();
  return entries.find((entry) => isAt(entry, entry.hotAt)) ?? entries.find((entry) => isAt(entry));
}

/** Entries close up when the line is short of room. */
function gapFor(entries: readonly MenuEntry[], room: number): number {
  return entries.reduce((sum, { title }) => sum + widthOf(title) + 2, 0) <= room ? 2 : 1;
}

/** Draws menu entries on the screen's top line, with `mode` at the right if there is room. */
export function drawMenuLine(
  canvas: Canvas,
  entries: readonly MenuEntry[],
  mode: string,
  highlighted = -1,
): void {
  const gap = gapFor(entries, canvas.width - MODE_WIDTH);
  canvas.fill({ x: 0, y: 0, width: canvas.width, height: 1 }, 'normal');
  let x = 1;
  const reach = (from: number): number =>
    entries.slice(from, highlighted + 1).reduce((sum, { title }) => sum + widthOf(title) + gap, 0);
  // A menu that is longer than the line scrolls.
  let first = 0;
  while (first < highlighted && reach(first) > canvas.width) first++;
  for (const [index, { title, hotAt = 0 }] of entries.entries())
    if (index >= first)
      x =
        drawCaption(
          canvas,
          { x, y: 0 },
          { text: title, hotAt },
          index === highlighted ? 'selected' : 'normal',
        ) + gap;
  if (first > 0) canvas.write(0, 0, '◄', 'heading');
  if (x - gap < canvas.width - mode.length) canvas.write(canvas.width - mode.length, 0, mode, 'selected');
}

/** Gives the menu's second line for an entry, which is its help or the titles of its submenu. */
export function previewOf({ leadsTo, help }: MenuEntry, room: number): string {
  return typeof leadsTo === 'string'
    ? help
    : leadsTo.map(({ title }) => title).join(' '.repeat(gapFor(leadsTo, room)));
}

interface Level {
  readonly entries: readonly MenuEntry[];
  index: number;
}

/** Shows the open menu, and calls `done` with the id of the action that is picked, or with nothing on Esc. */
export class MenuBar implements Layer {
  readonly screen = 'menu';
  problem: string | undefined;
  private readonly levels: Level[];

  /** `whyNot` gives the reason why an action cannot be used at this moment. */
  constructor(
    entries: readonly MenuEntry[],
    private readonly whyNot: (action: string) => string | undefined,
    private readonly done: (action: string | undefined) => void,
  ) {
    this.levels = [{ entries, index: 0 }];
  }

  private get level(): Level {
    return this.levels.at(-1)!;
  }

  private get entry(): MenuEntry {
    return this.level.entries[this.level.index]!;
  }

  type(letter: string): void {
    const entry = entryByLetter(this.level.entries, letter);
    if (!entry) {
      this.problem = `No entry here starts with ${letter}. Type the first letter of one.`;
      return;
    }
    this.moveTo(this.level.entries.indexOf(entry));
    this.pick();
  }

  handlers(): Handlers {
    const { index, entries } = this.level;
    return {
      'move.left': { run: () => this.moveTo(index - 1) },
      'move.right': { run: () => this.moveTo(index + 1), hint: 'Move' },
      'move.start': { run: () => this.moveTo(0) },
      'move.end': { run: () => this.moveTo(entries.length - 1) },
      'move.down': { run: () => typeof this.entry.leadsTo !== 'string' && this.pick() },
      'move.up': { run: () => this.back() },
      'dialog.accept': { run: () => this.pick(), hint: 'Pick' },
      'dialog.cancel': { run: () => this.back(), hint: 'Back' },
    };
  }

  status(): readonly string[] {
    return ['A first letter picks at once'];
  }

  get help(): Help {
    const { title, help, details, leadsTo } = this.entry;
    const path = this.levels.map(({ entries, index }) => entries[index]!.title);
    const more =
      typeof leadsTo === 'string'
        ? this.whyNot(leadsTo)
        : leadsTo.map((entry) => `${entry.title}: ${entry.help}.`).join('\n');
    return {
      title: path.join(', '),
      text: [`${title}: ${help}.`, details, more].filter(Boolean).join('\n\n'),
    };
  }

  draw(canvas: Canvas): void {
    const { entry, level } = this;
    const reason =
      this.problem ?? (typeof entry.leadsTo === 'string' ? this.whyNot(entry.leadsTo) : undefined);
    drawMenuLine(canvas, level.entries, 'MENU', level.index);
    canvas.fill({ x: 0, y: 1, width: canvas.width, height: 1 }, 'normal');
    canvas.write(1, 1, reason ?? previewOf(entry, canvas.width), reason ? 'error' : 'normal');
  }

  private moveTo(index: number): void {
    const { length } = this.level.entries;
    this.level.index = (index + length) % length;
    this.problem = undefined;
  }

  private pick(): void {
    const { leadsTo } = this.entry;
    if (typeof leadsTo === 'string') this.done(leadsTo);
    else this.levels.push({ entries: leadsTo, index: 0 });
  }

  private back(): void {
    this.problem = undefined;
    if (this.levels.length > 1) this.levels.pop();
    else this.done(undefined);
  }
}
