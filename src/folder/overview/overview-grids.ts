// This file lays an overview out in rows and columns, for the screen, the command line and the data dictionary alike.
import type { Heading } from '../../engine/rows/columns.ts';
import { codePageText, type NamedLink, type Overview, type TableOverview } from './survey-folder.ts';

/** A small table of text and whole numbers. A missing number is null. */
export interface Grid {
  readonly headings: readonly Heading[];
  readonly rows: readonly (readonly (string | number | null)[])[];
}

/** Makes headings. Those in `numbers` head whole numbers, and the others text. */
export function headingsOf(names: readonly string[], numbers: readonly string[] = []): Heading[] {
  return names.map((name) => ({ name, type: numbers.includes(name) ? 'N' : 'C', decimals: 0 }));
}

function rowOf({ name, facts, bytes }: TableOverview): (string | number)[] {
  const { recordCount, fields, dialect, lastUpdate, indexFiles, faults } = facts;
  const kilobytes = Math.ceil(bytes / 1024);
  return [
    name,
    recordCount,
    fields.length,
    kilobytes,
    codePageText(facts),
    dialect,
    lastUpdate ?? '',
    indexFiles.join(', '),
    faults.join(' '),
  ];
}

/** Gives a row for each table, and then one for each that cannot be read. */
export function tablesGrid({ tables, unread }: Overview): Grid {
  const names = ['Table', 'Records', 'Fields', 'KB', 'Code page', 'Dialect', 'Changed', 'Indexes', 'Faults'];
  return {
    headings: headingsOf(names, ['Records', 'Fields', 'KB']),
    rows: [
      ...tables.map(rowOf),
      ...unread.map(({ name, reason }) => [name, null, null, null, '', 'unreadable', '', '', reason]),
    ],
  };
}

/** Gives a row for each link. */
export function linksGrid(links: readonly NamedLink[]): Grid {
  return {
    headings: headingsOf(['Table', 'Key', 'Parent', 'Its key', 'Source']),
    rows: links.map(({ child, key, parent, on, reason }) => [child, key, parent, on, reason]),
  };
}

/** Gives a row for each field of a table, with its rules and the tables that it leads to. */
export function fieldsGrid(
  { name, facts, rules, typeTitles }: TableOverview,
  links: readonly NamedLink[],
): Grid {
  const own = links.filter(({ child }) => child === name);
  const rows = facts.fields.map((field, index) => {
    const title = field.longName ?? field.name;
    const parents = own.filter(({ key }) => key.toUpperCase() === title.toUpperCase());
    const notes = [
      ...parents.map(({ parent, source }) => `${source === 'guess' ? 'probably ' : ''}leads to ${parent}`),
      ...(field.nullable ? ['may be NULL'] : []),
      ...rules.ofFields[index]!,
    ];
    return [
      title,
      `${field.type} (${typeTitles[index]})`,
      field.length,
      field.decimals || null,
      notes.join('; '),
    ];
  });
  return {
    headings: headingsOf(['Field', 'Type', 'Length', 'Decimals', 'Notes'], ['Length', 'Decimals']),
    rows,
  };
}

/** Leaves out the columns that are empty in every row. */
export function withoutEmptyColumns({ headings, rows }: Grid): Grid {
  const isUsed = headings.map((_, index) => rows.some((row) => row[index] !== null && row[index] !== ''));
  const used = <T>(cells: readonly T[]): T[] => cells.filter((_, index) => isUsed[index]);
  return { headings: used(headings), rows: rows.map(used) };
}
