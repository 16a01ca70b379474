// SELECT on one table.
import type { Field } from '../../data/field.ts';
import type { Order } from '../../engine/work-area.ts';
import type { Datum } from '../values/datum.ts';
import { fieldLabelled, SqlExpression, type SqlScope } from './sql-expression.ts';
import { SqlTokens, withoutQuotes } from './sql-tokens.ts';

export interface SelectedColumn {
  readonly name: string;
  readonly expression: string;
  /** Whether that is just the name of a field. */
  readonly isField: boolean;
}

export interface Select {
  readonly columns: readonly SelectedColumn[];
  readonly condition: string | undefined;
  readonly orders: readonly Order[];
  /** The fields that the condition sets equal to a parameter, which a new row takes over. */
  readonly tied: ReadonlyMap<string, Datum>;
}

const FILE_NAME = /^\s*('[^']*'|"[^"]*"|[^\s,;]+)/;
const CLAUSES = /^(WHERE|ORDER|GROUP|HAVING|UNION|INNER|LEFT|RIGHT|FULL|JOIN)$/i;

/** The name after FROM. The table must be open before the rest can be read. */
export function tableNameIn(sql: string): string {
  const tokens = new SqlTokens(sql);
  tokens.expect('SELECT');
  for (let depth = 0; tokens.next !== '' && (depth > 0 || !/^FROM$/i.test(tokens.next));) {
    const token = tokens.take();
    depth += Number(token === '(') - Number(token === ')');
  }
  tokens.expect('FROM');
  const name = tokens.match(FILE_NAME);
  if (name === undefined) throw tokens.fault('The name of a table is missing at the end.');
  return withoutQuotes(name);
}

function columnOfField(field: Field): SelectedColumn {
  return { name: field.longName ?? field.label, expression: field.name, isField: true };
}

function readColumns(tokens: SqlTokens, scope: SqlScope): SelectedColumn[] {
  if (tokens.match(/^\s*(\w+\.)?\*/)) return scope.table.fields.map(columnOfField);
  const { text, field } = new SqlExpression(tokens, scope).read();
  const hasName = tokens.word('AS') ?? (/^['"\w]/.test(tokens.next) && !/^FROM$/i.test(tokens.next));
  const column = field ? columnOfField(field) : { name: text, expression: text, isField: false };
  return [hasName ? { ...column, name: withoutQuotes(tokens.take()) } : column];
}

/** A key may be a column's number or name. */
function readKey(tokens: SqlTokens, scope: SqlScope, columns: readonly SelectedColumn[]): Order {
  const name = withoutQuotes(tokens.next).toUpperCase();
  const column = /^\d+$/.test(name)
    ? columns[Number(name) - 1]
    : columns.find((one) => one.name.toUpperCase() === name && !fieldLabelled(scope.table, name));
  if (column) tokens.take();
  else if (/^\d+$/.test(name)) throw tokens.fault(`There is no column ${name} to order by.`);
  const key = column?.expression ?? new SqlExpression(tokens, scope).read().text;
  return {
    key,
    isDescending: tokens.word('ASC', 'ASCENDING', 'DESC', 'DESCENDING')?.startsWith('D') ?? false,
  };
}

function tiedFields(sql: string, { table, parameter }: SqlScope): Map<string, Datum> {
  const pairs = /\b(OR|NOT)\b/i.test(sql)
    ? []
    : [...sql.matchAll(/(\w+|"[^"]*"|'[^']*')\s*=\s*:(\w+|"[^"]*")/g)];
  return new Map(
    pairs.flatMap(([, name, given]) => {
      const field = fieldLabelled(table, withoutQuotes(name!));
      return field ? [[field.name, parameter(withoutQuotes(given!))] as const] : [];
    }),
  );
}

export function readSelect(sql: string, scope: SqlScope): Select {
  const tokens = new SqlTokens(sql);
  tokens.expect('SELECT');
  if (/^DISTINCT$/i.test(tokens.next)) throw tokens.stray();
  const columns = tokens.list(() => readColumns(tokens, scope)).flat();
  tokens.expect('FROM');
  tokens.match(FILE_NAME);
  tokens.word('AS');
  if (/^\w/.test(tokens.next) && !CLAUSES.test(tokens.next)) tokens.take();
  const condition = tokens.word('WHERE') && new SqlExpression(tokens, scope).read().text;
  const isOrdered = tokens.word('ORDER');
  if (isOrdered) tokens.expect('BY');
  const orders = isOrdered ? tokens.list(() => readKey(tokens, scope, columns)) : [];
  tokens.end();
  return { columns, condition, orders, tied: tiedFields(sql, scope) };
}
