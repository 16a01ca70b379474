// This file chooses the fields of the table or cursor that a query's rows go into, and writes the rows.
import { isAsciiText } from '../../base/ascii.ts';
import type { Decimal } from '../../base/decimal.ts';
import type { Job } from '../../base/job.ts';
import { trimBlanks } from '../../base/value.ts';
import { withoutRepeats } from '../../data/build-fields.ts';
import { stated, type CodePageChoice } from '../../data/code-pages/choice.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, type Field, type Storable } from '../../data/field.ts';
import { ResultTable } from '../../data/result-table.ts';
import { FAMILIES, type TableFamily } from '../../data/structure/families.ts';
import { checkDesign, designOfField, offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import type { NewTable } from '../../data/structure/new-table.ts';
import type { Table } from '../../data/table.ts';
import type { Column } from '../../engine/rows/columns.ts';
import { scan } from '../../engine/rows/scan.ts';
import { writeFields } from '../../engine/structure/write-rows.ts';
import type { Query, QueryBody } from '../../query/sql/query.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { LONGEST_NAME } from './sql-cursors.ts';

const WIDEST_TEXT = 254;
const WIDEST_NUMBER = 20;
/** A calculated number leaves room for this many digits before the point, since a program may go on to add to it. */
const LEAST_DIGITS = 12;

/** A query's rows as they are stored, with the field of a real table that each column repeats, where there is one. */
export interface StoredRows {
  readonly table: Table;
  readonly origins: readonly (Field | undefined)[];
  /** The tables that the query read, in the order in which it names them. */
  readonly sources: readonly Table[];
}

/** Gives the names that a query gives to its calculated columns, in capitals. */
function calculatedNames(body: QueryBody): string[] {
  if (body.kind === 'query') return calculatedNames(body.body);
  if (body.kind === 'set') return body.operands.flatMap(calculatedNames);
  return body.items.flatMap((item) =>
    item.kind === 'expression' && item.tree.kind !== 'name' && item.name ? item.name.toUpperCase() : [],
  );
}

/**
 * Gives the field of a real table that each column repeats, where there is one. After a join or a grouping, a column no
 * longer reads its field, which is then known by its name and its type.
 */
export function originsOf(
  query: Query,
  columns: readonly Column[],
  sources: readonly Table[],
): (Field | undefined)[] {
  const calculated = new Set(calculatedNames(query));
  return columns.map(({ name, type, decimals, isBinary, expression: { source } }) => {
    if (source && !(source.area.table instanceof ResultTable)) return source.field;
    if (!source || calculated.has(name.toUpperCase())) return undefined;
    const isAlike = (field: Field | undefined): boolean =>
      field?.kind.valueType === type &&
      field.kind.isBinary === isBinary &&
      (type !== 'N' || field.decimals === decimals);
    return sources
      .map((table) => table.fieldNamed(name) ?? table.fieldNamed(name.replace(/_[A-Z]$/, '')))
      .find(isAlike);
  });
}

/** What the values of one column need of a field. */
interface Extent {
  width: number;
  hasNull: boolean;
}

function valueIn({ reader, isNull }: Field, record: Cursor): Storable {
  if (isNull?.(record)) return null;
  if (reader.isBlank?.(record)) return BLANK;
  return reader.exact?.(record) ?? reader.value(record);
}

/** Measures every column's values. It gives undefined if the code page lacks one of their characters. */
function* extentsOf(table: Table, { page }: CodePageChoice): Job<Extent[] | undefined> {
  const extents = table.fields.map((): Extent => ({ width: 0, hasNull: false }));
  const cursor = new Cursor(table);
  let isEncodable = true;
  const widthOf = (field: Field, value: Storable): number => {
    if (typeof value !== 'string')
      return field.kind.valueType === 'N' && value !== BLANK
        ? fixedText(value as number | Decimal, field.decimals).length
        : 0;
    if (field.kind.isBinary === true || isAsciiText(value)) return value.length;
    const text = trimBlanks(value);
    const bytes = page.encode(text);
    isEncodable &&= bytes !== undefined;
    return Math.max(value.length, bytes?.length ?? 0);
  };
  const visit = (): void =>
    table.fields.forEach((field, index) => {
      const extent = extents[index]!;
      const value = valueIn(field, cursor);
      if (value === null) extent.hasNull = true;
      else extent.width = Math.max(extent.width, widthOf(field, value));
    });
  yield* scan({ cursor, hidesDeleted: false, visit });
  return isEncodable ? extents : undefined;
}

type Size = Pick<FieldDesign, 'type' | 'length' | 'decimals' | 'isUntranslated'>;

/** Gives the size of the field that a column repeats, if Visual FoxPro has its type and it holds every value. */
function sizeOfOrigin(origin: Field, { width }: Extent): Size | undefined {
  const design = designOfField(origin);
  const size = { ...design, type: design.type === '+' ? 'I' : design.type };
  if (('IY'.includes(size.type) && width > (size.type === 'I' ? 9 : 19)) || size.type === 'G')
    return undefined;
  if (origin.type === 'M') return { ...size, length: 4 };
  const offer = offerOf(FAMILIES.vfp, size);
  const length = offer?.mostLength ? Math.max(size.length, width) : size.length;
  return offer && length <= (offer.mostLength ?? length) ? { ...size, length } : undefined;
}

function sizeOfValues({ kind, decimals }: Field, { width }: Extent): Size {
  const plain = (type: string, length: number): Size => ({ type, length, decimals: 0 });
  if (kind.valueType === 'C') {
    const length = Math.max(1, width, kind.textWidth ?? 0);
    return kind.isBinary ? plain('W', 4) : length > WIDEST_TEXT ? plain('M', 4) : plain('C', length);
  }
  if (kind.valueType !== 'N') return plain(kind.valueType, kind.valueType === 'L' ? 1 : 8);
  if (kind.hasAnyDecimals) return { type: 'B', length: 8, decimals: 2 };
  if (Math.max(width, decimals + 3) > WIDEST_NUMBER)
    return { type: 'B', length: 8, decimals: Math.min(decimals, 18) };
  const usual = Math.min(WIDEST_NUMBER, decimals > 0 ? LEAST_DIGITS + 1 + decimals : LEAST_DIGITS);
  return { type: 'N', length: Math.max(width, usual), decimals };
}

/** A field's name has only the letters, digits and underscores of ASCII, and starts with a letter. */
function fieldName(label: string): string {
  const name = label.toUpperCase().replace(/[^A-Z\d_]/g, '_');
  return (/^[A-Z_]/.test(name) ? name : `F${name}`).slice(0, LONGEST_NAME);
}

/** The fields and the code page of a table that holds a query's rows, with no value cut or rounded. */
export interface ResultLayout {
  readonly fields: readonly FieldDesign[];
  readonly encoding: CodePageChoice;
}

/** Chooses the layout for a query's rows. They keep their code page, unless some of their text needs UTF-8. */
export function* layoutOf({ table, origins }: StoredRows): Job<ResultLayout> {
  const own = yield* extentsOf(table, table.encoding);
  const encoding = own ? table.encoding : stated(codePageNamed('utf-8'), 'cpg');
  const extents = own ?? (yield* extentsOf(table, encoding))!;
  const names = withoutRepeats(table.fields.map(({ label }) => fieldName(label)));
  const fields = table.fields.map((field, index): FieldDesign => {
    const [origin, extent] = [origins[index], extents[index]!];
    return {
      ...((origin && sizeOfOrigin(origin, extent)) ?? sizeOfValues(field, extent)),
      name: names[index]!,
      isNullable: extent.hasNull || origin?.isNull !== undefined,
      source: undefined,
    };
  });
  checkDesign(fields, FAMILIES.vfp);
  return { fields, encoding };
}

/** Writes a query's rows to a new table that has these fields, and gives their number. */
export function writeResult(
  { table }: StoredRows,
  target: Pick<NewTable, 'path' | 'replaces'>,
  { fields, encoding }: ResultLayout,
  family: TableFamily = FAMILIES.vfp,
): Job<number> {
  const cursor = new Cursor(table);
  const storable = (field: Field, index: number): Storable => {
    const value = valueIn(field, cursor);
    return typeof value === 'string' && fields[index]!.type === 'C' ? trimBlanks(value) : value;
  };
  return writeFields(target, fields, family, encoding, (add) =>
    scan({ cursor, hidesDeleted: false, visit: () => add(table.fields.map(storable)) }),
  );
}
