// The pane under the source has several pages, each a list whose entries may open to show their parts.
import { basename } from 'node:path';
import type { Debugger } from '../../language/debug/debugger.ts';
import {
  tablesOf,
  VARIABLE_KINDS,
  variablesOf,
  watchEntry,
  type Entry,
} from '../../language/debug/entries.ts';
import type { Place } from '../../language/errors.ts';
import type { Frame } from '../../language/runtime/frame.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';

/** These are the pages of the pane, from left to right. */
export const PAGES = ['Variables', 'Watches', 'Calls', 'Tables', 'Trace'] as const;
/** Names a page of the pane. */
export type PageName = (typeof PAGES)[number];

const WHEN_EMPTY: Readonly<Record<PageName, string>> = {
  Variables: 'There are no variables to show yet.',
  Watches: 'Watch, Add shows an expression here at every stop.',
  Calls: '',
  Tables: 'No table is open.',
  Trace: 'No line has run under the debugger yet.',
};

const WIDEST_NAME = 32;

interface PaneEntry extends Entry {
  /** An entry of the calls or of the trace leads to this line. */
  readonly place?: Place | undefined;
  readonly frame?: Frame;
}

/** One line of the pane. `key` names it among all pages, so that it stays open from one stop to the next. */
export interface Row extends PaneEntry {
  readonly key: string;
  readonly depth: number;
}

function shortPlace({ path = '', number }: Place): string {
  return `${basename(path)}:${number}`;
}

/** Holds the pane's page, the watches, and which entries are open. All of those last from one run to the next. */
export class Pane {
  page: PageName = 'Variables';
  watches: readonly string[] = [];
  /** Says for each kind of variable whether it is shown. */
  readonly kinds = new Map(VARIABLE_KINDS.map((kind) => [kind, true]));
  readonly scroller = new Scroller(() => this.rows.length);
  rows: readonly Row[] = [];
  private readonly opened = new Set<string>();

  get row(): Row | undefined {
    return this.rows[this.scroller.index];
  }

  /** Reads the values anew. `frame` is the call whose variables are shown. */
  renew(debug: Debugger, frame: Frame): void {
    const rowsOf = (entries: readonly PaneEntry[], above: string, depth: number): Row[] =>
      entries.flatMap((entry) => {
        const key = `${above}\n${entry.name}`;
        const parts = this.opened.has(key) ? entry.parts?.() : undefined;
        return [{ ...entry, key, depth }, ...rowsOf(parts ?? [], key, depth + 1)];
      });
    this.rows = rowsOf(this.entries(debug, frame), this.page, 0);
    this.scroller.moveTo(this.page === 'Trace' ? Infinity : this.scroller.index);
  }

  /** Opens the entry under the cursor, or closes it. Call `renew` afterwards. */
  toggle({ key }: Row): void {
    if (!this.opened.delete(key)) this.opened.add(key);
  }

  draw(canvas: Canvas, area: Rectangle, hasFocus: boolean): void {
    const { rows, scroller } = this;
    const inner = canvas.box(area, 'frame');
    let x = area.x + 1;
    for (const page of PAGES)
      x = canvas.write(
        x,
        area.y,
        page === this.page ? `[${page}]` : ` ${page} `,
        page === this.page ? 'heading' : 'frame',
      );
    if (rows.length === 0)
      canvas.write(inner.x + 2, inner.y, WHEN_EMPTY[this.page], 'normal', inner.width - 2);
    const labelOf = ({ name, depth, parts, key }: Row): string =>
      `${'  '.repeat(depth)}${parts ? (this.opened.has(key) ? '-' : '+') : ' '} ${name}`;
    const shown = scroller.visible(inner.height);
    const nameWidth = Math.min(
      WIDEST_NAME,
      Math.max(12, ...shown.map((index) => widthOf(labelOf(rows[index]!)))),
    );
    for (const [y, index] of shown.entries()) {
      const row = rows[index]!;
      const kind = row.kind ? ` ${row.kind}` : '';
      const text = fitted(`${fitted(labelOf(row), nameWidth)}  ${row.text}`, inner.width - 2 - kind.length);
      canvas.write(
        inner.x,
        inner.y + y,
        `${text}${kind}  `,
        hasFocus && index === scroller.index ? 'selected' : 'normal',
      );
    }
    drawMoreArrows(canvas, inner, scroller, 'heading');
  }

  private entries({ machine, trace }: Debugger, shown: Frame): PaneEntry[] {
    switch (this.page) {
      case 'Variables':
        return variablesOf(machine, shown).filter(({ kind }) => !kind || this.kinds.get(kind));
      case 'Watches':
        return this.watches.map((text) => watchEntry(machine, text));
      case 'Calls':
        return machine.calls.frame.chain.flatMap((frame) => {
          const { line: place, routine } = frame;
          if (place?.path === undefined) return [];
          return { name: routine.name, text: `${shortPlace(place)}  ${place.text}`, place, frame };
        });
      case 'Tables':
        return tablesOf(machine);
      case 'Trace':
        return trace.map((place) => ({ name: shortPlace(place), text: place.text, place }));
    }
  }
}
