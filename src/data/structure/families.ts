// This file lists the kinds of table that can be designed, each with the types and limits of its own program.
import { findCompanion } from '../../base/files/find-file.ts';
import type { MemoLayout } from '../memo-file.ts';
import type { Table } from '../table.ts';

/** Describes a field type as the table designer offers it. */
export interface TypeOffer {
  /** `+` is an auto-increment field, however the dialect spells that. */
  readonly type: string;
  readonly title: string;
  readonly help: string;
  /** A new field starts with this length. */
  readonly length: number;
  /** This is absent where the type fixes the length. */
  readonly mostLength?: number;
  readonly takesDecimals?: true;
}

/** Describes a kind of table that can be created: its version bytes, its memo file, its field types and its limits. */
export interface TableFamily {
  /** The flag --dialect takes this name. */
  readonly id: string;
  readonly title: string;
  readonly version: { readonly plain: number; readonly withMemo: number };
  readonly memo: MemoLayout & { readonly extension: string };
  readonly types: readonly TypeOffer[];
  readonly most: { readonly fields: number; readonly recordLength: number; readonly nameLength: number };
  readonly takesNull?: true;
}

function offer(type: string, title: string, help: string, length: number): TypeOffer {
  return { type, title, help, length };
}

const CHARACTER = offer('C', 'character', 'Text, up to a width that you set', 20);
const NUMERIC = offer('N', 'numeric', 'A number, with as many decimals as you set', 10);
const text = (mostLength: number): TypeOffer => ({ ...CHARACTER, mostLength });
const numeric = (mostLength: number): TypeOffer => ({ ...NUMERIC, mostLength, takesDecimals: true });
const memo = (length: number): TypeOffer => offer('M', 'memo', 'Text of any length', length);
const general = (length: number): TypeOffer => offer('G', 'general', 'An object of another program', length);
const DATE = offer('D', 'date', 'A day', 8);
const LOGICAL = offer('L', 'logical', 'Yes or no', 1);
const FLOAT = { ...numeric(20), type: 'F', title: 'float', help: 'Stored just as a numeric field is' };
const INTEGER = offer('I', 'integer', 'A whole number, up to two thousand million', 4);
const COUNTER = offer('+', 'auto-increment', 'A whole number that counts up by itself', 4);
const DOUBLE = offer('B', 'double', 'A number of 15 digits, however large or small', 8);
const DATE_TIME = offer('T', 'date-time', 'A day and a time', 8);

const DBT_III = { format: 'dBASE III', blockSize: 512, extension: '.dbt' } as const;
const DBT_IV = { format: 'dBASE IV', blockSize: 512, extension: '.dbt' } as const;
const FPT = { format: 'FoxPro', blockSize: 64, extension: '.fpt' } as const;

/** Lists the kinds of table that can be created, by their ids. */
export const FAMILIES = {
  dbase3: {
    id: 'dbase3',
    title: 'dBASE III',
    version: { plain: 0x03, withMemo: 0x83 },
    memo: DBT_III,
    types: [text(254), numeric(19), DATE, LOGICAL, memo(10)],
    most: { fields: 128, recordLength: 4000, nameLength: 10 },
  },
  clipper: {
    id: 'clipper',
    title: 'Clipper',
    version: { plain: 0x03, withMemo: 0x83 },
    memo: DBT_III,
    types: [text(64_000), numeric(19), DATE, LOGICAL, memo(10)],
    most: { fields: 1022, recordLength: 65_535, nameLength: 10 },
  },
  dbase4: {
    id: 'dbase4',
    title: 'dBASE IV',
    version: { plain: 0x03, withMemo: 0x8b },
    memo: DBT_IV,
    types: [text(254), numeric(20), FLOAT, DATE, LOGICAL, memo(10)],
    most: { fields: 255, recordLength: 4000, nameLength: 10 },
  },
  dbase7: {
    id: 'dbase7',
    title: 'dBASE 7',
    version: { plain: 0x04, withMemo: 0x8c },
    memo: DBT_IV,
    types: [
      text(254),
      numeric(20),
      FLOAT,
      DATE,
      LOGICAL,
      memo(10),
      INTEGER,
      COUNTER,
      { ...DOUBLE, type: 'O' },
      { ...DATE_TIME, type: '@', title: 'timestamp' },
      offer('B', 'binary', 'Bytes of any length', 10),
      general(10),
    ],
    most: { fields: 1024, recordLength: 32_767, nameLength: 31 },
  },
  foxpro: {
    id: 'foxpro',
    title: 'FoxPro 2',
    version: { plain: 0x03, withMemo: 0xf5 },
    memo: FPT,
    types: [text(254), numeric(20), FLOAT, DATE, LOGICAL, memo(10), general(10)],
    most: { fields: 255, recordLength: 65_000, nameLength: 10 },
  },
  vfp: {
    id: 'vfp',
    title: 'Visual FoxPro',
    version: { plain: 0x30, withMemo: 0x30 },
    memo: FPT,
    types: [
      text(254),
      numeric(20),
      FLOAT,
      DATE,
      DATE_TIME,
      LOGICAL,
      memo(4),
      INTEGER,
      COUNTER,
      offer('Y', 'currency', 'Money, with four decimals', 8),
      { ...DOUBLE, takesDecimals: true },
      { ...text(254), type: 'V', title: 'varchar', help: 'Text that is not padded with blanks' },
      { ...text(254), type: 'Q', title: 'varbinary', help: 'Bytes, up to a width that you set' },
      offer('W', 'blob', 'Bytes of any length', 4),
      general(4),
    ],
    most: { fields: 255, recordLength: 65_500, nameLength: 10 },
    takesNull: true,
  },
} as const satisfies Record<string, TableFamily>;

/**
 * Gives the family of an existing table. A plain table does not say whose it is, so its index decides. With no index it
 * counts as Clipper's, whose limits are the widest.
 */
export function familyOf({ header: { dialect }, path }: Table): TableFamily {
  if (dialect.layout.name === 'dBASE 7') return FAMILIES.dbase7;
  if (dialect.isVisualFoxPro) return FAMILIES.vfp;
  if (dialect.memoExtension === '.fpt' || findCompanion(path, '.cdx')) return FAMILIES.foxpro;
  return dialect.hasCountedMemos || findCompanion(path, '.mdx') ? FAMILIES.dbase4 : FAMILIES.clipper;
}
