// Writes a script for psql. It uses INSERT and not COPY, whose data psql would run as commands if a step before it
// failed.
import { stage } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { unicodeEscape } from '../../base/wording.ts';
import { withoutRepeats } from '../../data/build-fields.ts';
import { textLengthOf, type Field } from '../../data/field.ts';
import { storedFieldOf, type Cell, type Column } from '../../engine/rows/columns.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { ColumnSurvey } from '../reading/column-survey.ts';
import { survey } from '../reading/survey.ts';
import { rowsOfTable } from '../sources/table-rows.ts';
import { eachCells, type FileWriter } from './export-format.ts';

const ROWS_A_STATEMENT = 500;
/** PostgreSQL cuts a name at 63 bytes, and a suffix may follow. */
const LONGEST_NAME = 58;
const TYPES = { D: 'date', T: 'timestamp(0)', L: 'boolean' };
const DIGITS = { integer: 9, bigint: 18 };

/** Gives a name for PostgreSQL in lower case, so that it can be typed without quotes. */
function plainName(text: string): string {
  const characters = [
    ...text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_]+/gu, '_')
      .replace(/^_|_$/g, ''),
  ].slice(0, LONGEST_NAME);
  while (Buffer.byteLength(characters.join('')) > LONGEST_NAME) characters.pop();
  return characters.join('').replace(/^(ctid|xmin|xmax|cmin|cmax|tableoid|)$/, '$1_');
}

/** Gives an SQL type that is wide enough for the field, and for any value in it that has more digits than it should. */
function numberType(field: Field, { numbers: [seen] }: ColumnSurvey): string {
  const { type, length, decimals: own, kind } = field;
  if (kind.title === 'double') return 'double precision';
  if (type === 'Y') return 'numeric(19, 4)';
  const decimals = Math.max(own, seen!.decimals);
  if (!'NF'.includes(type)) return decimals > 0 ? 'numeric' : length <= 4 ? 'integer' : 'bigint';
  const whole = Math.max(length - (own > 0 ? own + 1 : 0), seen!.whole);
  if (decimals > 0 || whole > DIGITS.bigint) return `numeric(${whole + decimals}, ${decimals})`;
  return whole > DIGITS.integer ? 'bigint' : 'integer';
}

function typeOf(column: Column, seen: ColumnSurvey): string {
  const field = storedFieldOf(column);
  if (column.isBinary) return 'bytea';
  if (column.type === 'C')
    return field && !field.kind.isMemo && field.length > 0 ? `varchar(${textLengthOf(field)})` : 'text';
  return column.type !== 'N' ? TYPES[column.type] : field ? numberType(field, seen) : 'numeric';
}

/** Quotes text for SQL. The E'' syntax means the same under every setting, and keeps each row on one line. */
function textLiteral(text: string): string {
  const quoted = text.replaceAll("'", "''");
  return /[\\\p{Cc}]/u.test(text)
    ? `E'${quoted.replaceAll('\\', '\\\\').replace(/\p{Cc}/gu, unicodeEscape)}'`
    : `'${quoted}'`;
}

function literalOf(cell: Cell, { type, isBinary, name }: Column): string {
  if (cell === null) return 'NULL';
  if (isBinary) return `decode('${cell}', 'base64')`;
  if (cell.includes('\0'))
    throw new UserError(
      `${name} holds a NUL character, which PostgreSQL cannot. Give STRTRAN(${name}, CHR(0)) in its place.`,
    );
  return type === 'N' || type === 'L' ? cell : textLiteral(cell);
}

/** Writes a script that creates a table and fills it, in one transaction. */
export const writeSql: FileWriter = function* (rows, output) {
  const { selection, columns } = rows;
  const numbers = columns.filter(({ type }) => type === 'N');
  const seen = yield* stage(0, 0.3, survey(rowsOfTable(selection, numbers), DEFAULT_RULES.epoch));
  const [table, names] = [
    `"${plainName(rows.title)}"`,
    withoutRepeats(columns.map(({ name }) => plainName(name))),
  ];
  const definitions = columns.map(
    (column, index) => `  "${names[index]}" ${typeOf(column, seen.columns[numbers.indexOf(column)]!)}`,
  );
  output.text(
    `\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nBEGIN;\nCREATE TABLE ${table} (\n${definitions.join(',\n')}\n)`,
  );
  let written = 0;
  const writeRow = (cells: readonly Cell[]): void => {
    const lead = written++ % ROWS_A_STATEMENT === 0 ? `;\nINSERT INTO ${table} VALUES` : ',';
    output.text(`${lead}\n(${cells.map((cell, index) => literalOf(cell, columns[index]!)).join(', ')})`);
  };
  const count = yield* stage(0.3, 1, eachCells(rows, writeRow));
  output.text(';\nCOMMIT;\n');
  return count;
};
