// This file finds the tables and local views of Visual FoxPro databases by name, and prepares a view to be run.
import { extname, join } from 'node:path';
import { attempt, UserError } from '../base/user-error.ts';
import { Database, type LocalView } from '../data/database.ts';
import type { Connection } from '../engine/connection.ts';
import type { Tagged } from '../query/operands.ts';
import { DEFAULT_RULES } from '../query/rules.ts';
import type { Query } from '../query/sql/query.ts';
import { parseSql } from '../query/sql/sql-parser.ts';
import { leadingDate } from '../query/values/dates.ts';

/** A local view with the database that holds it. */
export interface FoundView extends LocalView {
  readonly database: Database;
}

/** A view's SELECT, ready to be planned. The names of its parameters are in capitals. */
export interface ViewQuery {
  readonly text: string;
  readonly query: Query;
  readonly parameters: readonly string[];
}

/** Matches text in quotes, or else a parameter, whose name may have dots as in ?orders.order_id. */
const TEXT_OR_PARAMETER = /"[^"]*"|'[^']*'|\?(?:m\.)?(\w+(?:(?:\.|->)\w+)*)/gi;
/** Only so many parameters are tried both as text and as what they look like, since each doubles the tries. */
const MOST_DOUBTFUL = 6;

/** Reads the databases of a folder. One that cannot be read is passed over. */
export function databasesIn({ access, databases }: Connection, folder: string): Database[] {
  return access.files
    .namesIn(folder)
    .filter((name) => extname(name).toLowerCase() === '.dbc')
    .sort()
    .map((name) => databases.at(join(folder, name)))
    .filter((database) => database instanceof Database);
}

/** Lists the local views of the databases in a folder, by name. */
export function localViewsIn(connection: Connection, folder: string): FoundView[] {
  return databasesIn(connection, folder)
    .flatMap((database) => database.views.map((view) => ({ ...view, database })))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/**
 * Finds what a name such as orders or shop!orders stands for in these databases: a view, or the path of a table. As in
 * FoxPro, an underscore may stand for a blank.
 */
export function findInDatabases(
  databases: readonly Database[],
  name: string,
): FoundView | string | undefined {
  const plain = (text: string): string => text.toUpperCase().replaceAll(' ', '_');
  const [own = '', owner] = plain(name).split('!').reverse();
  for (const database of databases) {
    if (owner !== undefined && plain(database.fileName) !== `${owner}.DBC`) continue;
    const table = database.tables.find((one) => plain(one.name) === own);
    const view = database.views.find((one) => plain(one.name) === own);
    const found = (table && database.fileOf(table)) ?? (view && { ...view, database });
    if (found) return found;
  }
  return undefined;
}

/** Gives an error that says in which view the fault lies. */
export function viewFault({ name, database }: FoundView, cause: UserError): UserError {
  return new UserError(
    `The view ${name} of ${database.fileName} cannot be run. ${cause.message}`,
    cause.kind,
  );
}

/** Parses a view's SELECT. A parameter such as ?orders.order_id gets the name ORDERS_ORDER_ID. */
export function queryOfView(view: FoundView): ViewQuery {
  const parameters = new Set<string>();
  const text = view.select
    .replace(/;\s*\n/g, ' ')
    .replace(TEXT_OR_PARAMETER, (whole, name: string | undefined) => {
      if (name === undefined) return whole;
      const joined = name.replace(/\.|->/g, '_');
      parameters.add(joined.toUpperCase());
      return `?${joined}`;
    });
  const statements = attempt(() => parseSql(text, 'foxpro'));
  if (statements instanceof UserError) throw viewFault(view, statements);
  const [first] = statements;
  if (first?.kind !== 'query' || statements.length > 1)
    throw viewFault(view, new UserError('It is not one SELECT.'));
  return { text, query: first.query, parameters: [...parameters] };
}

/** Gives the number, date or logical that typed text looks like, if any. */
function otherReadingOf(given: Tagged | null): Tagged | undefined {
  const text = given?.type === 'C' ? String(given.value).trim() : '';
  if (/^-?\d+(\.\d+)?$/.test(text)) return { type: 'N', value: Number(text) };
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return { type: 'D', value: leadingDate(text, DEFAULT_RULES).date };
  return /^(\.[TF]\.|true|false)$/i.test(text) ? { type: 'L', value: /t/i.test(text) } : undefined;
}

/**
 * Gives the ways in which the values of a view's parameters can be read, with plain text first. Users type them all as
 * text, and FoxPro's SQL converts none, so the first way whose types fit the view is taken.
 */
export function readingsOf(given: ReadonlyMap<string, Tagged | null>): ReadonlyMap<string, Tagged | null>[] {
  let readings = [given];
  for (const [name, value] of given) {
    const other = otherReadingOf(value);
    if (other && readings.length < 2 ** MOST_DOUBTFUL)
      readings = [...readings, ...readings.map((reading) => new Map(reading).set(name, other))];
  }
  return readings;
}
