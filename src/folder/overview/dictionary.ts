// This file writes the data dictionary of a folder: its tables, a diagram of their links, and every field.
import { basename, extname, resolve } from 'node:path';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { Access } from '../../engine/access.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { HTML, MARKDOWN, type DocumentFormat } from './document.ts';
import { fieldsGrid, headingsOf, linksGrid, tablesGrid, withoutEmptyColumns } from './overview-grids.ts';
import type { Overview, TableOverview } from './survey-folder.ts';

const FORMATS = new Map([
  ['.md', MARKDOWN],
  ['.markdown', MARKDOWN],
  ['.html', HTML],
  ['.htm', HTML],
]);

/** Gives the format that a file's name asks for, or throws. */
export function dictionaryFormatOf(path: string): DocumentFormat {
  const format = FORMATS.get(extname(path).toLowerCase());
  if (format) return format;
  throw new UserError(
    'A data dictionary is written as Markdown or HTML. End the name of its file with .md or .html.',
  );
}

/** Sums an overview up, such as "3 tables, 2,112 records, 2 links". */
export function totalsText({ tables, unread, links }: Overview): string {
  const records = tables.reduce((sum, { facts }) => sum + facts.recordCount, 0);
  return [
    counted(tables.length + unread.length, 'table'),
    counted(records, 'record'),
    counted(links.length, 'link'),
  ].join(', ');
}

function* tableSection(format: DocumentFormat, table: TableOverview, { links }: Overview): Generator<string> {
  const { facts, keys, rules, name } = table;
  const children = new Set(links.filter(({ parent }) => parent === name).map(({ child }) => child));
  const remarks = {
    Size: [`${counted(facts.recordCount, 'record')} of ${counted(facts.recordLength, 'byte')}`],
    'Memo file': facts.memoFile === null ? [] : [facts.memoFile],
    Database: facts.container === null ? [] : [facts.container],
    'Unique keys': keys,
    'Tables that lead here': [...children],
    Rules: rules.ofTable,
    Faults: facts.faults,
  };
  for (const [title, texts] of Object.entries(remarks))
    if (texts.length > 0) yield format.paragraph(`${title}: ${texts.join('; ')}`);
  if (facts.fields.length > 0) yield format.grid(withoutEmptyColumns(fieldsGrid(table, links)));
  const rows = facts.tags.map((tag) => [tag.name, tag.key, tag.file]);
  if (rows.length > 0) yield format.grid({ headings: headingsOf(['Tag', 'Key', 'File']), rows });
}

/** Writes the data dictionary. The file appears whole or not at all. */
export function writeDictionary(
  access: Access,
  overview: Overview,
  path: string,
  format: DocumentFormat,
  replaces: boolean,
): Job {
  const { folder, tables, links } = overview;
  const anchors = new Map(tables.map(({ name }, index) => [name, `table-${index + 1}`]));
  const anchorOf = (name: string): string | undefined => anchors.get(name);
  return writeWholeFile(access, path, replaces, function* (output) {
    output.text(format.start(`Data dictionary of ${basename(resolve(folder))}`));
    output.text(
      format.paragraph(
        `It has ${totalsText(overview)}. The counts include records that are marked as deleted.`,
      ),
    );
    output.text(
      format.heading(2, 'Tables') + format.grid(withoutEmptyColumns(tablesGrid(overview)), anchorOf),
    );
    if (links.length > 0) {
      const legend =
        'An arrow leads from a table to its parent, as from an order to its customer. A dashed one is a guess.';
      output.text(format.heading(2, 'Links') + format.paragraph(legend));
      output.text(format.diagram(links, anchorOf) + format.grid(linksGrid(links), anchorOf));
    }
    output.text(format.heading(2, 'Fields'));
    for (const [index, table] of tables.entries()) {
      output.text(format.heading(3, table.name, anchorOf(table.name)));
      for (const part of tableSection(format, table, overview)) output.text(part);
      yield index / tables.length;
    }
    output.text(format.end);
  });
}
