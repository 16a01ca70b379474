// Writes HTML and Markdown tables, in which a value is only ever text and never markup.
import type { Cell } from '../../engine/rows/columns.ts';
import { eachCells, type FileWriter } from './export-format.ts';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const STYLE = `body { font-family: sans-serif }
table { border-collapse: collapse }
th, td { border: 1px solid #bbb; padding: 2px 8px; text-align: left; vertical-align: top; white-space: pre-wrap }
th { background: #eee; position: sticky; top: 0 }
.n { text-align: right }`;

/** Escapes the characters that have a meaning in HTML and XML. */
export function escapedMarkup(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]!);
}

/** Gives an HTML page up to the start of its body. The title must be escaped already. */
export function htmlStart(title: string, style: string): string {
  return `<!DOCTYPE html>\n<html>\n<head>\n<meta charset="utf-8">\n<title>${title}</title>\n<style>\n${style}\n</style>\n</head>\n<body>\n`;
}

function withoutControls(text: string): string {
  return text.replace(/(?![\t\n\r])\p{Cc}/gu, '\ufffd');
}

/** Writes a whole HTML page that holds one table. */
export const writeHtml: FileWriter = function* (rows, output) {
  const { columns } = rows;
  const title = escapedMarkup(withoutControls(rows.title));
  const line = (tag: string, cells: readonly Cell[]): string =>
    `<tr>${cells.map((cell, index) => `<${tag}${columns[index]!.type === 'N' ? ' class="n"' : ''}>${escapedMarkup(withoutControls(cell ?? ''))}</${tag}>`).join('')}</tr>\n`;
  output.text(htmlStart(title, STYLE));
  const names = columns.map(({ name }) => name);
  output.text(`<h1>${title}</h1>\n<table>\n<thead>\n${line('th', names)}</thead>\n<tbody>\n`);
  const count = yield* eachCells(rows, (cells) => output.text(line('td', cells)));
  output.text('</tbody>\n</table>\n</body>\n</html>\n');
  return count;
};

/** Escapes a cell for Markdown. HTML's own characters become entities, which every dialect of Markdown honours. */
function escapedMarkdown(text: string): string {
  return escapedMarkup(withoutControls(text))
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/\r\n|\r|\n/g, '<br>');
}

/** Writes a Markdown table. */
export const writeMarkdown: FileWriter = (rows, output) => {
  const { columns } = rows;
  const line = (texts: readonly string[]): void => output.text(`| ${texts.join(' | ')} |\n`);
  line(columns.map(({ name }) => escapedMarkdown(name)));
  line(columns.map(({ type }) => (type === 'N' ? '---:' : '---')));
  return eachCells(rows, (cells) => line(cells.map((cell) => escapedMarkdown(cell ?? ''))));
};
