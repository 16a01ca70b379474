// This file draws the links of a folder as SVG. Tables stand in columns, each to the right of its parents.
import { htmlText } from './plain-text.ts';
import type { NamedLink } from './survey-folder.ts';

/** A table's box, or with no name the gap through which a line passes a column. */
interface Slot {
  readonly name?: string;
  readonly column: number;
  /** These are the slots to the left and to the right that a line joins this one to. */
  readonly neighbours: Slot[];
  y: number;
}

/** These sizes are in pixels. `letter` is the width of a character of the fixed-width font. */
const SIZE = { letter: 8, box: 28, gap: 14, passage: 4, between: 90, margin: 16, loop: 26 };
const ORDERING_ROUNDS = 6;

/** Splits the links into groups whose tables are joined to each other, the largest first. */
function clustersOf(links: readonly NamedLink[]): NamedLink[][] {
  const leaders = new Map<string, string>();
  const leaderOf = (name: string): string => {
    let leader = name;
    while (leaders.has(leader)) leader = leaders.get(leader)!;
    return leader;
  };
  for (const { child, parent } of links)
    if (leaderOf(child) !== leaderOf(parent)) leaders.set(leaderOf(child), leaderOf(parent));
  const clusters = new Map<string, NamedLink[]>();
  for (const link of links)
    if (!clusters.get(leaderOf(link.child))?.push(link)) clusters.set(leaderOf(link.child), [link]);
  return [...clusters.values()].sort((a, b) => b.length - a.length);
}

/** Gives each table the column after those of its parents. A link that closes a circle is left out of account. */
function columnsOf(links: readonly NamedLink[]): Map<string, number> {
  const columns = new Map<string, number>();
  const columnOf = (name: string): number => {
    if (columns.has(name)) return columns.get(name)!;
    columns.set(name, -1);
    const parents = links.filter(({ child }) => child === name).map(({ parent }) => columnOf(parent));
    columns.set(name, Math.max(-1, ...parents) + 1);
    return columns.get(name)!;
  };
  for (const { child } of links) columnOf(child);
  // A table with no parent moves up to its nearest child, which keeps its lines short.
  for (const [name, column] of columns) {
    const children = links.filter(({ parent, child }) => parent === name && child !== name);
    if (column === 0 && children.length > 0)
      columns.set(name, Math.max(0, Math.min(...children.map(({ child }) => columns.get(child)!)) - 1));
  }
  return columns;
}

/** The layout of one group of joined tables. */
class Cluster {
  readonly height: number;
  readonly width: number;
  private readonly boxes = new Map<string, Slot>();
  private readonly columns: Slot[][] = [];
  private readonly routes: Map<NamedLink, Slot[]>;
  private readonly widths: number[];

  constructor(links: readonly NamedLink[]) {
    for (const [name, column] of columnsOf(links)) this.boxes.set(name, this.addSlot(column, name));
    this.routes = new Map(links.map((link) => [link, this.routeOf(link)]));
    this.widths = Array.from(
      this.columns,
      (slots = []) => SIZE.letter * (2 + Math.max(0, ...slots.map(({ name = '' }) => name.length))),
    );
    this.height = Math.max(...this.columns.flatMap((slots) => heightOf(slots)));
    this.width = this.leftOf(this.columns.length) - SIZE.between + SIZE.loop;
    for (let round = 0; round < ORDERING_ROUNDS; round++)
      this.columns.forEach((slots) => this.arrange(slots, round > 0));
  }

  /** Gives the SVG of the lines, and then that of the boxes. `anchorOf` gives the id of a table's section. */
  draw(anchorOf: (name: string) => string | undefined): string[] {
    const lines = [...this.routes].map(([link, route]) => {
      const title = htmlText(`${link.child}.${link.key} = ${link.parent}.${link.on}, ${link.reason}`);
      return `<path class="${link.source}" d="${this.pathOf(route)}"><title>${title}</title></path>`;
    });
    const boxes = [...this.boxes].map(([name, { column, y }]) => {
      const [x, width, anchor] = [this.leftOf(column), this.widths[column]!, anchorOf(name)];
      const box = `<rect x="${x}" y="${y - SIZE.box / 2}" width="${width}" height="${SIZE.box}" rx="4"/><text x="${x + SIZE.letter}" y="${y + 4}">${htmlText(name)}</text>`;
      return anchor === undefined ? box : `<a href="#${anchor}">${box}</a>`;
    });
    return [...lines, ...boxes];
  }

  private addSlot(column: number, name?: string): Slot {
    const slot = { name, column, neighbours: [], y: 0 };
    (this.columns[column] ??= []).push(slot);
    return slot;
  }

  /** Gives the slots that a link's line goes through, from the child to the parent. */
  private routeOf({ child, parent }: NamedLink): Slot[] {
    const [route, last] = [[this.boxes.get(child)!], this.boxes.get(parent)!];
    const step = Math.sign(last.column - route[0]!.column);
    for (let column = route[0]!.column + step; column !== last.column; column += step)
      route.push(this.addSlot(column));
    route.push(last);
    for (const [index, slot] of route.slice(1).entries()) {
      slot.neighbours.push(route[index]!);
      route[index]!.neighbours.push(slot);
    }
    return route;
  }

  /** Stacks a column in the middle. Ordering its slots by the mean height of their neighbours lets few lines cross. */
  private arrange(slots: Slot[], reorders: boolean): void {
    const meanOf = ({ neighbours }: Slot): number =>
      neighbours.reduce((sum, { y }) => sum + y, 0) / neighbours.length;
    if (reorders) slots.sort((a, b) => meanOf(a) - meanOf(b));
    let top = Math.round((this.height - heightOf(slots)) / 2);
    for (const slot of slots) {
      slot.y = top + heightOf([slot]) / 2;
      top += heightOf([slot]);
    }
  }

  private leftOf(column: number): number {
    return this.widths.slice(0, column).reduce((sum, width) => sum + width + SIZE.between, 0);
  }

  private pathOf([first, ...rest]: Slot[]): string {
    const rightOf = ({ column }: Slot): number => this.leftOf(column) + this.widths[column]!;
    let from = first!;
    if (rest[0]!.column === from.column) {
      const [x, start, end] = [rightOf(from), from.y + 8, rest[0]!.y - 8];
      return `M${x} ${start}C${x + SIZE.loop} ${start} ${x + SIZE.loop} ${end} ${x} ${end}`;
    }
    const parts = rest.map((to, index) => {
      const goesLeft = to.column < from.column;
      const [start, end] = goesLeft
        ? [this.leftOf(from.column), rightOf(to)]
        : [rightOf(from), this.leftOf(to.column)];
      const middle = (start + end) / 2;
      const part = `${index === 0 ? 'M' : 'L'}${start} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${end} ${to.y}`;
      from = to;
      return part;
    });
    return parts.join('');
  }
}

function heightOf(slots: readonly Slot[]): number {
  return slots.reduce((sum, { name }) => sum + (name === undefined ? SIZE.passage : SIZE.box) + SIZE.gap, 0);
}

/** Draws the linked tables, with an arrow from each child to its parent. A guessed link has the class `guess`. */
export function linkDiagram(
  links: readonly NamedLink[],
  anchorOf: (name: string) => string | undefined,
): string {
  let [top, width] = [SIZE.margin, 0];
  const groups = clustersOf(links).map((own) => {
    const cluster = new Cluster(own);
    const group = [`<g transform="translate(${SIZE.margin} ${top})">`, ...cluster.draw(anchorOf), '</g>'];
    top += cluster.height + SIZE.margin;
    width = Math.max(width, cluster.width + 2 * SIZE.margin);
    return group;
  });
  return [
    `<svg width="${width}" height="${top}" role="img" aria-label="The links between the tables">`,
    '<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><polygon points="0,0 8,4 0,8"/></marker>',
    ...groups.flat(),
    '</svg>',
  ].join('\n');
}
