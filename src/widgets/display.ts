import { PassThrough, type Writable } from 'node:stream';
import blessed from 'blessed';
import type { Canvas, Size } from './canvas.ts';
import { attributesOf, sameWhenBlank, type ColorDepth } from './cell-attributes.ts';
import { lookOfStyle, type Scheme } from './color-scheme.ts';
import { findShift, shiftSequence, type Shift } from './scroll-shift.ts';

/** A display writes to a stream that knows its size, as a terminal's does. */
export type Output = Writable & { columns: number; rows: number };

/** Says how a terminal is to be drawn on: in which colours, and with which characters. */
export interface Appearance {
  readonly scheme: Scheme;
  readonly depth: ColorDepth;
  /** If false, lines and arrows are drawn in ASCII. */
  readonly isUnicode: boolean;
}

/**
 * These types cover the parts of blessed that its declarations leave out. A cell is its attributes and its character.
 */
type CellRow = [number, string][] & { dirty: boolean };
interface Internals {
  lines: CellRow[];
  olines: CellRow[];
  tput: { brokenACS: boolean; colors: number };
  program: { _buf: string; _write(text: string): void };
  enter(): void;
  leave(): void;
}

/** In place of a cell's attributes, this makes blessed send the cell. */
const UNKNOWN = -1;
const SHORT_GAP = 16;
const CURSOR = { shown: '\x1b[?25h', hidden: '\x1b[?25l' };
const ASCII_SHAPES: Readonly<Record<string, string>> = {
  '┌': '+', '┐': '+', '└': '+', '┘': '+', '├': '+', '┤': '+', '─': '-', '│': '|',
  '◄': '<', '►': '>', '▲': '^', '▼': 'v', '…': '~', '█': '#',
  '╔': '+', '╗': '+', '╚': '+', '╝': '+', '═': '=', '║': '|', '░': '.', '▒': ':', '▓': '#',
}; // prettier-ignore

/** Accents are dropped; what is still not ASCII becomes a question mark for each of its cells. */
function inAscii(glyph: string): string {
  return (
    ASCII_SHAPES[glyph] ??
    (/[\u2500-\u257f]/.test(glyph) ? '+' : undefined) ??
    /^[ -~]/.exec(glyph.normalize('NFD'))?.[0] ??
    '?'
  );
}

/** After a gap, blessed moves the cursor and sets the colours anew. Sending a short gap again costs less. */
function bridgeGaps(row: CellRow, shown: CellRow, differs: (x: number) => boolean): void {
  let last = -Infinity;
  for (let x = 0; x < row.length; x++) {
    if (!differs(x)) continue;
    for (let between = x - last <= SHORT_GAP ? last + 1 : x; between < x; between++) {
      const [cell, before] = [row[between]!, row[between - 1]!];
      if (cell[1] === ' ' && sameWhenBlank(before[0], cell[0])) cell[0] = before[0];
      shown[between]![0] = UNKNOWN;
    }
    last = x;
  }
}

/** Shows canvases on a terminal through blessed, which works out what has changed and sends only that. */
export class Display {
  private readonly screen: blessed.Widgets.Screen & Internals;
  private rows: readonly string[] = [];
  private cursor: string | undefined;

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
    Object.assign(this.screen.tput, { brokenACS: true, colors: 256 });
    this.screen.on('resize', () => this.forget());
  }

  get size(): Size {
    return { width: this.screen.lines[0]?.length ?? this.output.columns, height: this.screen.lines.length };
  }

  onResize(listener: () => void): void {
    this.screen.on('resize', listener);
  }

  /** Sends a frame to the terminal, and gives the number of bytes that it took. */
  show(canvas: Canvas, appearance: Appearance): number {
    const { lines, program } = this.screen;
    const rows = lines.map((_, y) => canvas.glyphs[y]?.join('') ?? '');
    const shift = findShift(this.rows, rows);
    if (shift) this.scroll(shift);
    this.rows = rows;
    this.fill(canvas, appearance);
    this.screen.draw(0, lines.length - 1);
    const cursor = canvas.cursor && `\x1b[${canvas.cursor.y + 1};${canvas.cursor.x + 1}H`;
    if (cursor && (cursor !== this.cursor || program._buf)) program._write(cursor);
    if (Boolean(cursor) !== Boolean(this.cursor)) program._write(cursor ? CURSOR.shown : CURSOR.hidden);
    this.cursor = cursor;
    const bytes = Buffer.byteLength(program._buf);
    program.flush();
    return bytes;
  }

  /** Forgets what the terminal shows, so that the next frame is sent whole. */
  forget(): void {
    this.rows = [];
    for (const row of this.screen.olines) for (const cell of row) cell[0] = UNKNOWN;
  }

  /** Gives the terminal back as it was found, until `enter`. */
  leave(): void {
    this.screen.leave();
  }

  enter(): void {
    this.screen.enter();
    this.cursor = undefined;
    this.forget();
  }

  close(): void {
    this.screen.destroy();
  }

  private scroll(shift: Shift): void {
    const { olines, program } = this.screen;
    const { top, bottom, by } = shift;
    const lost = olines.splice(by > 0 ? top : bottom + by + 1, Math.abs(by));
    for (const cell of lost.flat()) cell[0] = UNKNOWN;
    olines.splice(by > 0 ? bottom - by + 1 : top, 0, ...lost);
    program._write(shiftSequence(shift));
  }

  private fill(canvas: Canvas, { scheme, isUnicode, depth }: Appearance): void {
    const { lines, olines } = this.screen;
    const looks = new Map(
      [...new Set(canvas.styles.flat()), 'normal' as const].map((style) => [
        style,
        attributesOf(lookOfStyle(scheme, style), depth),
      ]),
    );
    for (const [y, row] of lines.entries()) {
      const shown = olines[y]!;
      const differs = (x: number): boolean => row[x]?.[0] !== shown[x]?.[0] || row[x]?.[1] !== shown[x]?.[1];
      for (const [x, cell] of row.entries()) {
        const glyph = canvas.glyphs[y]?.[x] ?? ' ';
        cell[0] = looks.get(canvas.styles[y]?.[x] ?? 'normal')!;
        cell[1] = isUnicode ? glyph : inAscii(glyph);
        // When a wide character is sent, its empty second cell must count as sent too, or blessed loses its place.
        if (cell[1] === '' && differs(x - 1)) shown[x]![0] = UNKNOWN;
        if (cell[1] !== ' ') continue;
        // A blank takes the colours that cost least: those being sent, or else those that it has.
        const free = differs(x - 1) ? row[x - 1]![0] : shown[x]![1] === ' ' ? shown[x]![0] : cell[0];
        if (sameWhenBlank(free, cell[0])) cell[0] = free;
      }
      bridgeGaps(row, shown, differs);
      row.dirty = true;
    }
  }
}
