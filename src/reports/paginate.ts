// The second half of the layout puts the entries on pages, between their headers and footers.
import type { Job } from '../base/job.ts';
import { printable, widthOf, wrapped } from '../widgets/text-width.ts';
import type { Arrangement } from './arrangements.ts';
import type { CompiledReport } from './compile-report.ts';
import type { Gathered } from './gather.ts';
import { PageBodies } from './page-bodies.ts';
import { BLANK_LINE, type Geometry, type Line, type Pages, type Piece } from './pages.ts';
import { PAPERS, type PaperName } from './paper.ts';

/** The texts that surround the body of every page, and the paper. */
export interface Frame {
  readonly title: string;
  readonly subtitle: string | undefined;
  readonly header: string;
  readonly footer: string;
  readonly paper: PaperName;
  /** Fills in the names in braces. */
  readonly filled: (text: string, page: number, pages: number) => string;
}

/** These are in cells: the narrowest page, and the widest that is not turned on its side. */
const [NARROWEST, UPRIGHT] = [76, 108];
/** These are in millimetres: the page's margin, and the widest that a cell may be. */
const [MARGIN, WIDEST_CELL] = [14, 2.1];
const LINE_TO_CELL = 2.25;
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

/** Counts a report's pages. Each is laid out only when it is asked for. */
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
  const bodies = new PageBodies({ report, arrangement, width, room }, entries);
  yield* bodies.measure();
  const page = (index: number): Line[] => {
    const band = (text: string): Line =>
      bandOf(text, width, (part) => frame.filled(part, index + 1, bodies.count));
    const body = entries.length === 0 ? styled('No rows match.') : bodies.at(index);
    return [
      band(frame.header),
      ...top,
      ...body,
      ...Array<Line>(room + 1 - body.length).fill(BLANK_LINE),
      band(frame.footer),
    ];
  };
  return { title, geometry, count: bodies.count, page };
}
