// This file finds the names that could complete a word of SQL. The text is seldom a whole statement yet, so it is
// searched with patterns and not parsed.
import { ifPossible } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { fullName } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { nameOf } from '../../query/functions/entry.ts';
import { FUNCTIONS } from '../../query/functions/index.ts';
import { SQL_FUNCTIONS } from '../../query/sql/sql-functions.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { openTableNamed, tableNames } from './table-names.ts';

const KEYWORDS =
  `ALL ALTER AND AS BEGIN BETWEEN BY CASE COMMIT CREATE CROSS DELETE DESC DISTINCT DROP ELSE END EXCEPT
EXISTS FROM FULL GROUP HAVING IN INDEX INNER INSERT INTERSECT INTO IS JOIN LEFT LIKE LIMIT NOT NULL OFFSET ON OR ORDER
OVER PARTITION RIGHT ROLLBACK SELECT SET TABLE THEN UNION UPDATE USING VALUES WHEN WHERE WITH`.split(/\s+/);
/** The planner and the checker know these by name, so they have no entry among the functions. */
const SPECIAL_CALLS =
  `AVG CAST COALESCE CONCAT COUNT DENSE_RANK EXTRACT GREATEST LAG LEAD LEAST MAX MIN NULLIF RANK ROW_NUMBER SUBSTRING
SUM`.split(/\s+/);

const WORD = String.raw`[\p{L}\d_]`;
const LAST_WORD = new RegExp(String.raw`(?:(${WORD}+)"?(?:\.|->))?(${WORD}*)$`, 'u');
const WANTS_TABLE = /\b(?:(?:FROM|JOIN|INTO|UPDATE|TABLE)\s+|FROM\s+(?:\w+(?:\s+\w+){0,2}\s*,\s*)+)$/i;
/** Only this many characters before the cursor are searched for its context. */
const CONTEXT = 300;
/** While the text names no table, the fields of at most this many are offered. */
const MOST_TABLES = 30;

/** Holds the names that could stand at the cursor, and the index at which the word that they complete starts. */
export interface Completions {
  readonly start: number;
  readonly items: readonly Item<string>[];
}

function itemOf(name: string, detail: string): Item<string> {
  return { label: name, detail, value: /^[\p{L}_][\p{L}\d_]*\(?$/u.test(name) ? name : `"${name}"` };
}

function fieldItems(workspace: Workspace, folder: string, name: string): Item<string>[] {
  const itemsOf = ({ fields }: Table): Item<string>[] =>
    fields.map((field) =>
      itemOf(fullName(field).toLowerCase(), `field of ${name}, ${TYPE_NAMES[field.kind.valueType]}`),
    );
  const open = openTableNamed(workspace, folder, name);
  if (open) return itemsOf(open);
  const table = ifPossible(() =>
    workspace.access.openTable(workspace.findTable(name, [folder]), { isReadOnly: true }),
  );
  table?.close();
  return table ? itemsOf(table) : [];
}

/** Returns the names that could complete the word that ends at the index `at`. */
export function completionsAt(workspace: Workspace, folder: string, text: string, at: number): Completions {
  const before = text.slice(Math.max(0, at - CONTEXT), at).toLowerCase();
  const [, qualifier, typed = ''] = LAST_WORD.exec(before)!;
  const tables = tableNames(workspace, folder);
  const words = (text.toLowerCase().match(new RegExp(`"[^"]*"|${WORD}+|[,()]`, 'gu')) ?? [])
    .map((word) => word.replaceAll('"', ''))
    .filter((word) => word !== 'as');
  const fieldsOf = (names: readonly string[]): Item<string>[] =>
    names.flatMap((name) => fieldItems(workspace, folder, name));
  const candidates = (): Item<string>[] => {
    if (qualifier !== undefined) {
      const aliased = words.findLast(
        (word, index) => words[index + 1] === qualifier && tables.includes(word),
      );
      return fieldsOf([tables.includes(qualifier) ? qualifier : (aliased ?? qualifier)]);
    }
    const tableItems = tables.map((name) => itemOf(name, 'table'));
    if (WANTS_TABLE.test(before.slice(0, before.length - typed.length))) return tableItems;
    const named = tables.filter((name) => words.includes(name));
    const fields = fieldsOf(named.length > 0 ? named : tables.slice(0, MOST_TABLES));
    if (typed === '') return fields;
    return [
      ...fields,
      ...tableItems,
      ...KEYWORDS.map((word) => itemOf(word, 'word of SQL')),
      ...SPECIAL_CALLS.map((name) => itemOf(`${name}(`, 'function of SQL')),
      ...[...SQL_FUNCTIONS, ...FUNCTIONS].map((entry) => ({
        ...itemOf(`${nameOf(entry)}(`, 'function'),
        note: `${entry.usage}\n${entry.help}`,
      })),
    ];
  };
  const items = new Map<string, Item<string>>();
  for (const item of candidates())
    if (item.label.toLowerCase().startsWith(typed) && !items.has(item.label)) items.set(item.label, item);
  return { start: at - typed.length, items: [...items.values()] };
}
