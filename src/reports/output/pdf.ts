import PDFDocument from 'pdfkit';
import { listed } from '../../base/wording.ts';
import type { Geometry, Line, Piece } from '../pages.ts';
import { fontSizeOf, LOOKS, type PageWriter } from './looks.ts';
import { fontPath, PdfFont } from './pdf-font.ts';

const POINTS = 72 / 25.4;
const MOST_NAMED = 8;

/** Gives the PDF operators that draw a piece. Text that is wider than its cells is set smaller, never cut. */
function pieceOperators(
  font: PdfFont,
  [x, cells, text, align]: Piece,
  y: number,
  size: number,
  { left, cellWidth }: Geometry,
): string {
  const [start, room] = [(left + x * cellWidth) * POINTS, cells * cellWidth * POINTS];
  const natural = font.widthOf(text) * size;
  const width = Math.min(natural, room + cellWidth * POINTS);
  const slack = align === 'right' ? room - width : align === 'center' ? (room - width) / 2 : 0;
  return font.operators(text, start + slack, y, width < natural ? (size * width) / natural : size);
}

function drawLine(
  pdf: PDFKit.PDFDocument,
  fonts: readonly PdfFont[],
  { style, pieces }: Line,
  index: number,
  geometry: Geometry,
): void {
  const { left, top, cellWidth, lineHeight } = geometry;
  const { isBold, color, scale } = LOOKS[style ?? 'plain'];
  const xAt = (cell: number): number => (left + cell * cellWidth) * POINTS;
  const yAt = (part: number): number => (top + (index + part) * lineHeight) * POINTS;
  if (style === 'rule') {
    for (const [x, width] of pieces)
      pdf
        .moveTo(xAt(x), yAt(0.5))
        .lineTo(xAt(x + width), yAt(0.5))
        .lineWidth(0.5)
        .stroke(color);
    return;
  }
  const size = fontSizeOf(geometry) * scale * POINTS;
  const font = fonts[Number(isBold)]!;
  const operators = pieces.map((piece) => pieceOperators(font, piece, yAt(0.75), size, geometry));
  pdf.fillColor(color).addContent(operators.join(''));
}

/** Writes pages as a PDF, and warns of characters that its font lacks. */
export const writePdf: PageWriter = function* ({ title, geometry, count, page }, write, warn) {
  const size = [geometry.width * POINTS, geometry.height * POINTS];
  const pdf = new PDFDocument({
    autoFirstPage: false,
    font: fontPath(false),
    info: { Title: title, Creator: 'dbfdesk' },
  });
  const fonts = [false, true].map((isBold) => new PdfFont(pdf, fontPath(isBold, geometry.isMonospaced)));
  const drain = (): void => {
    for (let bytes: unknown; (bytes = pdf.read());) write(bytes as Buffer);
  };
  for (let index = 0; index < count; index++) {
    pdf.addPage({ size, margin: 0 });
    for (const [at, line] of page(index).entries())
      if (line.pieces.length > 0) drawLine(pdf, fonts, line, at, geometry);
    drain();
    yield index / count;
  }
  pdf.end();
  drain();
  const lacking = [...new Set(fonts.flatMap((font) => [...font.lacking]))];
  if (lacking.length > 0)
    warn(
      `The PDF's font lacks ${listed(lacking.slice(0, MOST_NAMED), 'and')}${lacking.length > MOST_NAMED ? ' and more' : ''}, which print as boxes. HTML shows them.`,
    );
};
