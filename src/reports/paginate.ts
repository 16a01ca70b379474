// The second half of the layout: entries onto pages, between their headers and footers.
import type { Job } from '../data/job.ts';
import { printable, widthOf, wrapped } from '../widgets/text-width.ts';
import { INDENT, type Arrangement } from './arrangements.ts';
import type { CompiledReport } from './compile-report.ts';
import type { Entry, Gathered } from './gather.ts';
import { PackedList } from './packed-list.ts';
import { BLANK_LINE, type Geometry, type Line, type Pages, type Piece } from './pages.ts';
import { PAPERS, type PaperName } from './paper.ts';

export interface Frame {
  readonly title: string;
  readonly subtitle: string | undefined;
  readonly header: string;
  readonly footer: string;
  readonly paper: PaperName;
  /** Fills in the names in braces. */
  readonly filled: (text: string, page: number, pages: number) => string;
}

/** In cells: the narrowest page, and the widest that stands upright. */
const [NARROWEST, UPRIGHT] = [76, 108];
/** In millimetres. */
const [MARGIN, WIDEST_CELL] = [14, 2.1];
const LINE_TO_CELL = 2.25;
const PAGES_A_PACK = 4;
const ENTRIES_A_STEP = 500;
const LEAST_BODY_LINES = 10;

function geometryOf(paper: PaperName, cells: number): Geometry {
  const upright = PAPERS[paper];
  const [width, height] = cells > UPRIGHT ? [upright.height, upright.width] : [upright.width, upright.height];
  const cellWidth = Math.min(WIDEST_CELL, (width - 2 * MARGIN) / cells);
  return {
    width,
    height,
    left: (width - cells * cellWidth) / 2,
    top: MARGIN,
    cellWidth,
    lineHeight: cellWidth * LINE_TO_CELL,
  };
}

function bandOf(text: string, width: number, fill: (part: string) => string): Line {
  const parts = text.split('|').map((part) => printable(fill(part)).trim());
  const [left = '', middle = '', right = ''] =
    parts.length === 2 ? [parts[0], '', parts[1]] : [parts[0], parts[1], parts.slice(2).join(' ')];
  const pieces: Piece[] = [
    [0, widthOf(left), left],
    [Math.max(0, width - widthOf(middle)) >> 1, widthOf(middle), middle, 'center'],
    [Math.max(0, width - widthOf(right)), widthOf(right), right, 'right'],
  ];
  return { style: 'faint', pieces: pieces.filter(([, , own]) => own !== '') };
}

class Paginator {
  readonly bodies = new PackedList<Line[]>(PAGES_A_PACK);
  private body: Line[] = [];
  /** Headings wait here for what they head, so that none is left alone at the foot of a page. */
  private waiting: Line[] = [];
  /** The labels of the groups that have begun on the page, or before it. */
  private open: string[] = [];
  private begun = 0;
  private above: readonly string[] | undefined;

  constructor(
    private readonly report: CompiledReport,
    private readonly arrangement: Arrangement,
    private readonly width: number,
    private readonly room: number,
  ) {}

  take(entry: Entry): void {
    const { arrangement } = this;
    if (entry.kind === 'row') {
      this.place(() => arrangement.row(entry, this.above));
      if (!entry.isChild) this.above = entry.texts;
      return;
    }
    if (entry.kind === 'totals') {
      this.place(() =>
        arrangement
          .totals(entry)
          .map((line) =>
            line.pieces.length > 0 && line.style !== 'rule' ? { ...line, rows: entry.rows } : line,
          ),
      );
      this.open.length = this.begun = Math.min(this.open.length, Math.max(0, entry.level));
    } else {
      if (this.report.groups[entry.level]!.startsPage && this.body.length > 0) this.endPage();
      if (arrangement.showsGroup(entry.level))
        this.waiting.push(...this.groupLines((this.open[entry.level] = entry.label), entry.level));
    }
    this.above = undefined;
  }

  endPage(): void {
    this.bodies.push(this.body);
    [this.body, this.above] = [[], undefined];
  }

  finish(): void {
    if (this.body.length > 0 || this.bodies.length === 0) this.endPage();
  }

  private groupLines(label: string, level: number): Line[] {
    const x = Math.min(INDENT * level, this.width / 2);
    return wrapped(label, this.width - x).map((text) => ({
      style: 'group',
      pieces: [[x, this.width - x, text]],
    }));
  }

  /** A block goes to the next page whole, unless it is longer than half a page. */
  private place(block: () => Line[]): void {
    let lines = block();
    const kept = lines.length > this.room / 2 ? 2 : lines.findLastIndex((line) => line !== BLANK_LINE) + 1;
    if (this.body.length > 0 && this.body.length + this.waiting.length + kept > this.room) {
      this.endPage();
      lines = block();
    }
    for (const line of [...this.waiting.splice(0), ...lines]) this.add(line);
    this.begun = this.open.length;
  }

  private add(line: Line): void {
    if (this.body.length >= this.room) this.endPage();
    if (this.body.length === 0 && line === BLANK_LINE) return;
    if (this.body.length === 0)
      this.body = this.open
        .slice(0, this.begun)
        .flatMap((label, level) => this.groupLines(`${label} (continued)`, level))
        .slice(0, this.room >> 2);
    this.body.push(line);
  }
}

export function* paginate(
  report: CompiledReport,
  { entries }: Gathered,
  arrangement: Arrangement,
  frame: Frame,
): Job<Pages> {
  const width = Math.max(NARROWEST, arrangement.width);
  const geometry = geometryOf(frame.paper, width);
  const { title } = frame;
  const styled = (text: string | undefined, style?: Line['style']): Line[] =>
    (text ? wrapped(text, width, 3) : []).map((part) => ({ style, pieces: [[0, width, part]] }));
  const top = [...styled(title, 'title'), ...styled(frame.subtitle), BLANK_LINE, ...arrangement.headings];
  const bands = 3;
  const room = Math.max(
    LEAST_BODY_LINES,
    Math.floor((geometry.height - 2 * MARGIN) / geometry.lineHeight) - top.length - bands,
  );
  const paginator = new Paginator(report, arrangement, width, room);
  for (let index = 0; index < entries.length; index++) {
    paginator.take(entries.at(index));
    if (index % ENTRIES_A_STEP === 0) yield index / entries.length;
  }
  paginator.finish();
  const { bodies } = paginator;
  const page = (index: number): Line[] => {
    const band = (text: string): Line =>
      bandOf(text, width, (part) => frame.filled(part, index + 1, bodies.length));
    const body = entries.length === 0 ? styled('No rows match.') : bodies.at(index);
    return [
      band(frame.header),
      ...top,
      ...body,
      ...Array<Line>(room + 1 - body.length).fill(BLANK_LINE),
      band(frame.footer),
    ];
  };
  return { title, geometry, count: bodies.length, page };
}
