import { escapedMarkup, htmlStart } from '../../exchange/export/markup.ts';
import type { Geometry, Line } from '../pages.ts';
import { fontSizeOf, LOOKS, type PageWriter } from './looks.ts';

const mm = (length: number): string => `${Number(length.toFixed(3))}mm`;

function styleSheet(geometry: Geometry): string {
  const { width, height, left, top, lineHeight } = geometry;
  const looks = Object.entries(LOOKS).map(
    ([name, { isBold, color, scale }]) =>
      `.${name} { color: ${color}; font-weight: ${isBold ? 'bold' : 'normal'}; font-size: ${scale}em }`,
  );
  const fonts = geometry.isMonospaced
    ? '"DejaVu Sans Mono", monospace'
    : '"DejaVu Sans Condensed", Arial, sans-serif';
  return `@page { size: ${mm(width)} ${mm(height)}; margin: 0 }
body { margin: 0; font: ${mm(fontSizeOf(geometry))}/${mm(lineHeight)} ${fonts} }
section { box-sizing: border-box; width: ${mm(width)}; padding: ${mm(top)} 0 0 ${mm(left)}; background: white; break-after: page }
div { display: flex; height: ${mm(lineHeight)}; white-space: pre }
span { display: flex; flex: none; min-width: 0 }
.right { justify-content: flex-end }
.center { justify-content: center }
.rule span { height: ${mm(lineHeight / 2)}; border-bottom: 1px solid }
${looks.join('\n')}
@media screen { body { background: #ddd } section { height: ${mm(height)}; margin: 6mm auto; box-shadow: 0 1px 4px #888 } }`;
}

function lineMarkup({ style, pieces }: Line, lengthOf: (cells: number) => string): string {
  const spans = pieces.map(([x, width, text, align], index) => {
    const [before = 0, beforeWidth = 0] = pieces[index - 1] ?? [];
    return `<span${align ? ` class="${align}"` : ''} style="margin-left:${lengthOf(x - before - beforeWidth)};width:${lengthOf(width)}">${escapedMarkup(text)}</span>`;
  });
  return `<div${style ? ` class="${style}"` : ''}>${spans.join(' ')}</div>\n`;
}

/** Writes pages as one HTML document, which a browser prints page by page. */
export const writeHtml: PageWriter = function* ({ title, geometry, count, page }, write) {
  const lengths = new Map<number, string>();
  const lengthOf = (cells: number): string =>
    lengths.get(cells) ?? lengths.set(cells, mm(cells * geometry.cellWidth)).get(cells)!;
  write(htmlStart(escapedMarkup(title), styleSheet(geometry)));
  for (let index = 0; index < count; index++) {
    const lines = page(index).map((line) => lineMarkup(line, lengthOf));
    write(`<section>\n${lines.join('')}</section>\n`);
    yield index / count;
  }
  write('</body>\n</html>\n');
};
