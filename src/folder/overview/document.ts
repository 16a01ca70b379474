// This file writes the parts of a data dictionary in Markdown or in HTML. Names and rules only ever appear as text.
import { grouped } from '../../base/wording.ts';
import { htmlStart } from '../../exchange/export/markup.ts';
import { linkDiagram } from './link-diagram.ts';
import type { Grid } from './overview-grids.ts';
import { htmlText, markdownText, mermaidText } from './plain-text.ts';
import type { NamedLink } from './survey-folder.ts';

/** Gives the id of the section about a table, if it has one. */
export type AnchorOf = (name: string) => string | undefined;

/** Gives the text of each part of a document in one format. */
export interface DocumentFormat {
  start(title: string): string;
  heading(level: 2 | 3, text: string, anchor?: string): string;
  paragraph(text: string): string;
  /** With `anchorOf`, the first column may lead to the sections that it names. */
  grid(grid: Grid, anchorOf?: AnchorOf): string;
  diagram(links: readonly NamedLink[], anchorOf: AnchorOf): string;
  readonly end: string;
}

const STYLE = `body { font-family: sans-serif; margin: 2em }
table { border-collapse: collapse; margin: 1em 0 }
th, td { border: 1px solid #bbb; padding: 2px 8px; text-align: left; vertical-align: top }
th { background: #eee }
.n { text-align: right }
svg rect { fill: #eef3fa; stroke: #456 }
svg text { font: 13px monospace }
svg polygon { fill: #456 }
svg path { fill: none; stroke: #456; stroke-width: 1.5; marker-end: url(#arrow) }
svg path.guess { stroke-dasharray: 5 4 }`;

function cellText(cell: Grid['rows'][number][number]): string {
  return typeof cell === 'number' ? grouped(cell) : (cell ?? '');
}

function mermaidDiagram(links: readonly NamedLink[]): string {
  const names = [...new Set(links.flatMap(({ child, parent }) => [child, parent]))];
  const ids = new Map(names.map((name, index) => [name, `t${index + 1}`]));
  const arrowOf = ({ child, key, parent, source }: NamedLink): string =>
    `  ${ids.get(child)} ${source === 'guess' ? '-.->' : '-->'}|${mermaidText(key)}| ${ids.get(parent)}`;
  const boxes = names.map((name) => `  ${ids.get(name)}[${mermaidText(name)}]`);
  return ['```mermaid', 'flowchart RL', ...boxes, ...links.map(arrowOf), '```\n\n'].join('\n');
}

/** Markdown, with the diagram in Mermaid, which GitHub and many editors draw. */
export const MARKDOWN: DocumentFormat = {
  start: (title) => `# ${markdownText(title)}\n\n`,
  heading: (level, text) => `${'#'.repeat(level)} ${markdownText(text)}\n\n`,
  paragraph: (text) => `${markdownText(text)}\n\n`,
  grid({ headings, rows }) {
    const lines = [
      headings.map(({ name }) => name),
      headings.map(({ type }) => (type === 'N' ? '---:' : '---')),
      ...rows.map((row) => row.map((cell) => markdownText(cellText(cell)))),
    ];
    return `${lines.map((cells) => `| ${cells.join(' | ')} |\n`).join('')}\n`;
  },
  diagram: mermaidDiagram,
  end: '',
};

/** One HTML page that needs no other file and runs no script. */
export const HTML: DocumentFormat = {
  start: (title) => `${htmlStart(htmlText(title), STYLE)}<h1>${htmlText(title)}</h1>\n`,
  heading: (level, text, anchor) =>
    `<h${level}${anchor ? ` id="${anchor}"` : ''}>${htmlText(text)}</h${level}>\n`,
  paragraph: (text) => `<p>${htmlText(text)}</p>\n`,
  grid({ headings, rows }, anchorOf) {
    const cellOf = (tag: string, text: string, index: number): string => {
      const anchor = index === 0 && tag === 'td' ? anchorOf?.(text) : undefined;
      const content = anchor ? `<a href="#${anchor}">${htmlText(text)}</a>` : htmlText(text);
      return `<${tag}${headings[index]!.type === 'N' ? ' class="n"' : ''}>${content}</${tag}>`;
    };
    const line = (tag: string, texts: readonly string[]): string =>
      `<tr>${texts.map((text, index) => cellOf(tag, text, index)).join('')}</tr>\n`;
    const head = line(
      'th',
      headings.map(({ name }) => name),
    );
    return `<table>\n${head}${rows.map((row) => line('td', row.map(cellText))).join('')}</table>\n`;
  },
  diagram: (links, anchorOf) => `${linkDiagram(links, anchorOf)}\n`,
  end: '</body>\n</html>\n',
};
