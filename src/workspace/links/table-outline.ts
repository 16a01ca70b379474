import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import {
  compact,
  isPlainKeyWord,
  keyRootsOf,
  looksLikeCopy,
  looksLikeScratch,
  NAMING,
  namingOf,
  nounsOf,
  rootsOf,
  sharedPrefixOf,
} from './key-names.ts';
import { tableTitle } from './table-link.ts';

/** Describes a field whose type and size would suit a key. */
export interface KeyField {
  /** This is the name to use in an expression. */
  readonly name: string;
  /** This is the name in capitals, without the start that all the table's fields share. */
  readonly bareName: string;
  readonly type: 'C' | 'N';
  /** This says how clearly the name refers to the field's own table. It is a value of `NAMING`. */
  readonly ownNaming: number;
  /** Is true if the name has a word such as ID or CODE in it. */
  readonly hasKeyWord: boolean;
}

/** Holds what guessing needs from a table's header, so that the table need not stay open. */
export interface TableOutline {
  readonly path: string;
  readonly nouns: readonly string[];
  readonly recordCount: number;
  readonly looksLikeCopy: boolean;
  /** These are the digits that end the table's name, which often stand for a year or a company. */
  readonly series: string | undefined;
  readonly fieldNames: ReadonlySet<string>;
  readonly fields: readonly KeyField[];
  /** These are the fields that may identify the table's records, the likeliest first. Only values can confirm one. */
  readonly ownKeys: readonly KeyField[];
}

const LONGEST_KEY = 40;
const MOST_OWN_KEYS = 3;

function suitsKey({ kind, length, decimals, type }: Field): boolean {
  if (kind.isMemo || kind.isBinary) return false;
  if (kind.valueType === 'C') return length <= LONGEST_KEY;
  return kind.valueType === 'N' && decimals === 0 && type !== 'Y';
}

function ownKeysAmong(fields: readonly KeyField[], firstName: string | undefined): KeyField[] {
  const named = fields
    .filter(({ ownNaming, hasKeyWord }) => hasKeyWord && ownNaming >= NAMING.shortened)
    .sort((a, b) => b.ownNaming - a.ownNaming);
  const plain = fields.filter(({ bareName }) => isPlainKeyWord(bareName));
  const first = fields.filter(({ name }) => name === firstName);
  return [...new Set([...named, ...plain, ...first])].slice(0, MOST_OWN_KEYS);
}

/** Makes the outline of an open table. It reads no record. */
export function outlineOf(table: Table): TableOutline {
  const names = table.fields.map((field) => fullName(field).toUpperCase());
  const prefix = sharedPrefixOf(names);
  const title = tableTitle(table.path);
  const nouns = nounsOf(title);
  const fields = table.fields.filter(suitsKey).map((field): KeyField => {
    const name = fullName(field);
    const capitals = name.toUpperCase();
    const bareName = capitals.startsWith(prefix) ? capitals.slice(prefix.length) : capitals;
    return {
      name,
      bareName,
      type: field.kind.valueType === 'C' ? 'C' : 'N',
      ownNaming: namingOf(bareName, rootsOf(bareName), nouns),
      hasKeyWord: isPlainKeyWord(bareName) || keyRootsOf(bareName).length > 0,
    };
  });
  return {
    path: table.path,
    nouns,
    recordCount: table.recordCount,
    looksLikeCopy: looksLikeCopy(title),
    series: /\d+$/.exec(title)?.[0],
    fieldNames: new Set(names.map(compact)),
    fields,
    ownKeys: looksLikeScratch(title)
      ? []
      : ownKeysAmong(fields, table.fields[0] && fullName(table.fields[0])),
  };
}

/** Tells whether two tables have mostly the same fields, as a table and its copy or its archive do. */
export function areAlike(a: TableOutline, b: TableOutline): boolean {
  const shared = [...a.fieldNames].filter((name) => b.fieldNames.has(name)).length;
  return shared >= Math.max(a.fieldNames.size, b.fieldNames.size) * 0.7;
}
