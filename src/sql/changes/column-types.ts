// Turns the types of SQL and of FoxPro into fields of a kind of table.
import { UserError } from '../../base/user-error.ts';
import { counted, suggestion } from '../../base/wording.ts';
import { FAMILIES, type TableFamily } from '../../data/structure/families.ts';
import { mostDecimals, type FieldDesign } from '../../data/structure/field-design.ts';
import type { ColumnType } from '../../query/sql/change-statement.ts';

/** How a field stores its values. */
export type Storage = Pick<FieldDesign, 'type' | 'length' | 'decimals'>;

/** The names of types, under the letter that Visual FoxPro has for each. */
const TYPE_NAMES: Readonly<Record<string, readonly string[]>> = {
  C: ['C', 'CHAR', 'CHARACTER', 'NCHAR'],
  V: ['V', 'VARCHAR', 'NVARCHAR', 'VARCHAR2', 'CHARACTER VARYING', 'CHAR VARYING'],
  M: ['M', 'MEMO', 'TEXT', 'CLOB', 'NTEXT', 'LONGTEXT', 'MEDIUMTEXT'],
  N: ['N', 'NUM', 'NUMERIC', 'DECIMAL', 'DEC', 'NUMBER', 'BIGINT', 'INT8'],
  F: ['F', 'FLOAT'],
  B: ['B', 'DOUBLE', 'DOUBLE PRECISION', 'REAL', 'FLOAT4', 'FLOAT8'],
  I: ['I', 'INT', 'INTEGER', 'SMALLINT', 'TINYINT', 'MEDIUMINT', 'INT2', 'INT4'],
  '+': ['SERIAL', 'SMALLSERIAL', 'BIGSERIAL', 'AUTOINC'],
  Y: ['Y', 'CURRENCY', 'MONEY'],
  D: ['D', 'DATE'],
  T: ['T', 'DATETIME', 'TIMESTAMP'],
  L: ['L', 'LOGICAL', 'BOOLEAN', 'BOOL'],
  Q: ['Q', 'VARBINARY'],
  W: ['W', 'BLOB', 'BYTEA'],
  G: ['G', 'GENERAL'],
};
/** In these types of standard SQL, the size counts digits. In xBase it also counts the sign and the point. */
const COUNTING_DIGITS = ['NUMERIC', 'DECIMAL', 'DEC', 'NUMBER'];
/** The widest N field of any kind of table. */
export const WIDEST_NUMBER = 20;

/** Where a kind of table lacks a type, these take its place. */
const DBASE_7_TYPES: Readonly<Record<string, string>> = { B: 'O', T: '@', W: 'B', Q: 'B' };
const STAND_INS: Readonly<Record<string, Partial<Storage>>> = {
  V: { type: 'C' },
  F: { type: 'N' },
  I: { type: 'N', length: 11, decimals: 0 },
  Y: { type: 'N', length: WIDEST_NUMBER, decimals: 4 },
  B: { type: 'N', length: WIDEST_NUMBER, decimals: 6 },
};

function storage(type: string, length = 0, decimals = 0): Storage {
  return { type, length, decimals };
}

/** Gives the field that a type stands for in a Visual FoxPro table. */
export function storageOf({ name, sizes: [size, decimals] }: ColumnType, isFoxPro: boolean): Storage {
  const type = Object.keys(TYPE_NAMES).find((letter) => TYPE_NAMES[letter]!.includes(name));
  if (!type) {
    const advice = suggestion(
      name,
      Object.values(TYPE_NAMES).flat(),
      'Use one such as INTEGER, VARCHAR(30) or DATE.',
    );
    throw new UserError(`There is no type ${name}.${advice}`);
  }
  if (name === 'BIGINT' || name === 'INT8') return storage('N', WIDEST_NUMBER);
  if (type === 'C') return storage(type, size ?? (isFoxPro ? 10 : 1));
  if (type === 'V' || type === 'Q')
    return size === undefined ? storage(type === 'V' ? 'M' : 'W') : storage(type, size);
  if (type === 'B') return storage(type, 8, decimals ?? (name === 'B' ? size : 0));
  if (type !== 'N' && type !== 'F') return storage(type);
  if (size === undefined || (name === 'FLOAT' && decimals === undefined && !isFoxPro)) return storage('B');
  const hasRoom = isFoxPro || !COUNTING_DIGITS.includes(name);
  return storage(
    type,
    hasRoom ? size : Math.min(size + (decimals ? 2 : 1) + Number(decimals === size), WIDEST_NUMBER),
    decimals,
  );
}

/** Gives the nearest field that a kind of table has. Text that is too wide for a field goes into a memo. */
export function fitted(wanted: Storage, family: TableFamily): Storage {
  const letter = (family === FAMILIES.dbase7 && DBASE_7_TYPES[wanted.type]) || wanted.type;
  const offer = family.types.find(({ type }) => type === letter);
  const standIn = STAND_INS[wanted.type];
  if (!offer && standIn) return fitted({ ...wanted, ...standIn }, family);
  if (!offer) throw new UserError(`A ${family.title} table has no field of this type. Choose another type.`);
  const { mostLength, takesDecimals } = offer;
  if ('CVQ'.includes(letter) && wanted.length > mostLength!)
    return fitted(storage(letter === 'Q' ? 'W' : 'M'), family);
  const isWidest = letter === 'N' && wanted.length === WIDEST_NUMBER;
  const length = mostLength === undefined ? offer.length : isWidest ? mostLength : wanted.length;
  const field = {
    name: '',
    isNullable: false,
    ...storage(letter, length, takesDecimals ? wanted.decimals : 0),
  };
  if (length < 1 || length > (mostLength ?? length) || field.decimals > mostDecimals(field))
    throw new UserError(
      `A field cannot be ${length} wide with ${counted(field.decimals, 'decimal')}. Check its size.`,
    );
  return storage(letter, length, field.decimals);
}

/** Chooses the kind of a new table. Only Visual FoxPro's has NULL, and only dBASE 7's has long names. */
export function familyFor(names: readonly string[]): TableFamily {
  const { most } = FAMILIES.vfp;
  const fits = names.length <= most.fields && names.every(({ length }) => length <= most.nameLength);
  return fits ? FAMILIES.vfp : FAMILIES.dbase7;
}
