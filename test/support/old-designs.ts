// Builds the report and label files of the old products byte by byte, with no code of the product.
import { memoBytes, tableBytes } from './table-bytes.ts';

/** A column is its expression, heading, width, decimals and whether it has a total. */
type Column = [string, string, number, number?, boolean?];

export function frmBytes(
  columns: Column[],
  { title = '', groups = [] as [key: string, heading: string][], lines = 58, flags = 'NNN' } = {},
) {
  const file = Buffer.alloc(1990);
  const texts: string[] = [];
  const numberOf = (text?: string) => (text === undefined ? 0xffff : texts.push(`${text}\0`) - 1);
  const put = (at: number, ...numbers: number[]) =>
    numbers.map((one, i) => file.writeUInt16LE(one, at + 2 * i));
  const [outer, inner] = groups;
  put(
    1964,
    ...[title, outer?.[0], inner?.[0], outer?.[1], inner?.[1]].map(numberOf),
    50,
    lines,
    1,
    0,
    columns.length,
  );
  file.write(flags, 1984);
  for (const [index, [expression, heading, width, decimals = 0, total]] of columns.entries())
    put(
      1676 + 12 * index,
      width,
      0,
      (total ? 0x59 : 0x4e) << 8,
      decimals,
      numberOf(expression),
      numberOf(heading),
    );
  put(4, ...texts.map(({ length }) => length));
  put(114, ...texts.map((_, index) => texts.slice(0, index).join('').length));
  file.write(texts.join(''), 224, 'latin1');
  return file.fill(2, 0, 1).fill(2, 1988, 1989);
}

export function lblBytes(lines: string[], width: number, across: number) {
  const sizes = Buffer.from(Uint16Array.of(lines.length, width, 0, 1, 2, across).buffer);
  const texts = lines.map((line) => line.padEnd(60)).join('');
  return Buffer.concat([Buffer.from('\x02'.padEnd(61)), sizes, Buffer.from(`${texts.padEnd(960)}\x02`)]);
}

type DesignRecord = Record<string, string | number | boolean>;

/** Gives a .frx or .lbx and its memo file. A field's type is that of its first value. */
export function foxProFiles(name: string, platform: string, records: DesignRecord[]) {
  const fields = Object.entries(Object.assign({ EXPR: '' }, ...records) as DesignRecord);
  const texts = records
    .flatMap((record) => fields.map(([field]) => record[field]))
    .filter((one) => typeof one === 'string');
  const { file, blocks } = memoBytes('fox', texts, 64);
  const types = { string: 'M10', number: 'N9.1', boolean: 'L1' };
  const cell = (value?: DesignRecord[string]) =>
    typeof value === 'string'
      ? blocks.shift()!
      : typeof value === 'boolean'
        ? 'FT'[Number(value)]
        : (value ?? '');
  const layout = ['PLATFORM C8', ...fields.map(([field, value]) => `${field} ${types[typeof value]}`)].join(
    ',',
  );
  const rows = records.map((record) => [platform, ...fields.map(([field]) => cell(record[field]))]);
  return { [name]: tableBytes(layout, rows, { version: 0xf5, mark: 1 }), [name.replace(/x$/, 't')]: file };
}

export const band = (OBJCODE: number, HEIGHT: number, more: DesignRecord = {}) => ({
  OBJTYPE: 9,
  OBJCODE,
  HEIGHT,
  ...more,
});

export const field = (EXPR: string, VPOS: number, HPOS: number, WIDTH: number, more: DesignRecord = {}) => ({
  OBJTYPE: 8,
  ...{ EXPR, VPOS, HPOS, WIDTH, HEIGHT: 1, ...more },
});

export const label = (text: string, row: number, column: number, more: DesignRecord = {}) =>
  field(`"${text}"`, row, column, text.length, { OBJTYPE: 5, ...more });
