// Shows canvases through blessed, which works out what has changed and sends only that.
import { PassThrough, type Writable } from 'node:stream';
import blessed from 'blessed';
import type { Canvas, Size } from './canvas.ts';
import type { Look, Scheme } from './color-scheme.ts';

export type Output = Writable & { columns: number; rows: number };

export interface Appearance {
  readonly scheme: Scheme;
  /** Otherwise lines and arrows are drawn in ASCII. */
  readonly isUnicode: boolean;
}

/** The parts of blessed that its type declarations leave out. A cell is its attributes and its character. */
type CellRow = [number, string][] & { dirty: boolean };
interface Internals {
  lines: CellRow[];
  olines: CellRow[];
  tput: { brokenACS: boolean };
}

const ATTRIBUTE = { bold: 1 << 18, underline: 2 << 18, inverse: 8 << 18, foregroundShift: 9, noColor: 0x1ff };
const ASCII_SHAPES: Readonly<Record<string, string>> = {
  '┌': '+', '┐': '+', '└': '+', '┘': '+', '├': '+', '┤': '+', '─': '-', '│': '|',
  '◄': '<', '►': '>', '▲': '^', '▼': 'v', '…': '~', '█': '#',
}; // prettier-ignore

function attributesOf({ foreground, background, isBright, isUnderlined, isInverse }: Look): number {
  const flags =
    (isBright ? ATTRIBUTE.bold : 0) |
    (isUnderlined ? ATTRIBUTE.underline : 0) |
    (isInverse ? ATTRIBUTE.inverse : 0);
  return (
    flags |
    ((foreground ?? ATTRIBUTE.noColor) << ATTRIBUTE.foregroundShift) |
    (background ?? ATTRIBUTE.noColor)
  );
}

/** Accents are dropped; what is still not ASCII becomes a question mark for each of its cells. */
function inAscii(glyph: string): string {
  return ASCII_SHAPES[glyph] ?? /^[ -~]/.exec(glyph.normalize('NFD'))?.[0] ?? '?';
}

export class Display {
  private readonly screen: blessed.Widgets.Screen & Internals;
  private isCursorShown = false;

  constructor(private readonly output: Output) {
    // blessed stumbles over today's terminfo entries. With nowhere to look, it takes its own xterm entry.
    (blessed as unknown as { Tput: { ipaths: string[] } }).Tput.ipaths.length = 0;
    const options = {
      input: new PassThrough(),
      output,
      terminal: 'xterm',
      forceUnicode: true,
      warnings: false,
    };
    this.screen = blessed.screen(options as unknown as blessed.Widgets.IScreenOptions) as Display['screen'];
    this.screen.tput.brokenACS = true;
  }

  get size(): Size {
    return { width: this.screen.lines[0]?.length ?? this.output.columns, height: this.screen.lines.length };
  }

  onResize(listener: () => void): void {
    this.screen.on('resize', listener);
  }

  show(canvas: Canvas, { scheme, isUnicode }: Appearance): void {
    const { lines, olines, program } = this.screen;
    const attributes = new Map(Object.entries(scheme).map(([style, look]) => [style, attributesOf(look)]));
    for (const [y, row] of lines.entries()) {
      for (const [x, cell] of row.entries()) {
        const glyph = canvas.glyphs[y]?.[x] ?? ' ';
        cell[0] = attributes.get(canvas.styles[y]?.[x] ?? 'normal')!;
        cell[1] = isUnicode ? glyph : inAscii(glyph);
        // When a wide character is sent, its empty second cell must count as sent too, or blessed loses its place.
        if (cell[1] === '' && row[x - 1]?.[1] !== olines[y]![x - 1]?.[1]) olines[y]![x]![0] = -1;
      }
      row.dirty = true;
    }
    this.screen.draw(0, lines.length - 1);
    if (canvas.cursor) program.cup(canvas.cursor.y, canvas.cursor.x);
    if (this.isCursorShown !== (canvas.cursor !== undefined))
      program[canvas.cursor ? 'showCursor' : 'hideCursor']();
    this.isCursorShown = canvas.cursor !== undefined;
    program.flush();
  }

  /** Gives the terminal back as it was found. */
  close(): void {
    this.screen.destroy();
  }
}
