// This file translates between a tag's expression as its index file spells it and as dbfdesk evaluates it.
import { basename, dirname, join } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { validName } from '../../data/build-fields.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { Field } from '../../data/field.ts';
import type { TagSpec } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { SHORT_NAME_LENGTH } from '../../query/find-name.ts';
import { replaceNames } from '../../query/replace-names.ts';
import type { Name } from '../../query/syntax/tree.ts';

/** The header of every kind of index has room for an expression of this many bytes. */
const LONGEST_SPELT_TEXT = 219;

/**
 * Decodes an expression from a tag's header. dBASE 7 writes a field name that has blanks between colons, or
 * bare where it is the whole key, and such a name is replaced by the field's name in dbfdesk.
 */
export function textOfExpression({ codePage, fields }: Table, bytes: Buffer): string {
  const text = codePage.decode(bytes, 0, bytes.length).trim();
  const nameOf = (label: string | undefined): string | undefined =>
    fields.find(
      (field) =>
        field.label !== field.name && !field.longName && field.label.toUpperCase() === label?.toUpperCase(),
    )?.name;
  return (
    nameOf(text) ??
    text.replace(
      /"[^"]*"|'[^']*'|:([^:]+):/g,
      (whole, label?: string) => (label && (nameOf(label) ?? validName(label))) || whole,
    )
  );
}

/** dBASE 7 can read a tag that is made here only if it has the names as that program spells them. */
function withDbase7Names(table: Table, text: string): string {
  return replaceNames(text, ({ name, at, end }) => {
    const { label = '', name: own = '' } = table.fieldNamed(name) ?? {};
    if (label === own) return undefined;
    return at === 0 && end === text.length ? label : `:${label}:`;
  });
}

/** While a table is in a database, Visual FoxPro knows its fields only by their long names. */
function withLongNames(table: Table, text: string): string {
  const spelt = replaceNames(text, (tree) => {
    const { alias, name, at, end } = tree;
    const longName = ownField(table, tree)?.longName;
    if (longName === undefined || longName.toUpperCase() === name.toUpperCase()) return undefined;
    return alias === undefined ? longName : text.slice(at, end - name.length) + longName;
  });
  if (spelt === text || encodedText(spelt, table.codePage).length <= LONGEST_SPELT_TEXT) return spelt;
  throw new UserError(
    `With the long names of its fields, ${excerpt(text)} has more than ${LONGEST_SPELT_TEXT} characters. Shorten it.`,
  );
}

/** Gives an expression as the table's own program spells it, for the header of a new tag. */
export function bytesOfExpression(table: Table, text: string): Buffer {
  const spell = table.header.dialect.layout.name === 'dBASE 7' ? withDbase7Names : withLongNames;
  return encodedText(text && spell(table, text), table.codePage);
}

/**
 * Gives the fields that a name may stand for. Without its database, a long name is matched by its start. Long names
 * that start alike end in numbers in the header, which does not say which is which.
 */
function fieldsFor(table: Table, name: string): Field[] {
  const exact = table.fieldNamed(name);
  if (exact) return [exact];
  const cut = table.fieldNamed(name.slice(0, SHORT_NAME_LENGTH));
  if (!cut || cut.longName !== undefined) return [];
  const isNumberedAlike = ({ label }: Field): boolean =>
    table.header.containerPath.length > 0 &&
    label.length === SHORT_NAME_LENGTH &&
    /\d$/.test(label) &&
    name.toUpperCase().startsWith(label.toUpperCase().replace(/\d\d?$/, ''));
  return table.fields.filter((field) => field === cut || isNumberedAlike(field));
}

/**
 * Returns the field of this table that a name in a key stands for, unless there is none or it is ambiguous.
 */
function ownField(table: Table, { alias, name }: Name): Field | undefined {
  if (alias !== undefined) {
    const path = findFile(join(dirname(table.path), `${alias}.dbf`));
    if (/^m(emvar)?$/i.test(alias) || (path !== undefined && basename(path) !== table.fileName))
      return undefined;
  }
  const fields = fieldsFor(table, name);
  return fields.length === 1 ? fields[0] : undefined;
}

/**
 * Rewrites a key or condition so that it names the table's fields plainly. An application may call its table
 * by any alias, and may use long names whose database is missing.
 */
export function ownText(table: Table, text: string): string {
  return replaceNames(text, (name) => ownField(table, name)?.name);
}

/**
 * Returns the fields that a tag can depend on, and whether it reads the delete mark. Only the words of the
 * expressions are looked at, so it also works for tags that cannot be evaluated.
 */
export function readsOf(
  table: Table,
  { key, condition }: TagSpec,
): { fields: readonly Field[]; readsMark: boolean } {
  const texts = [key, condition].map((bytes) => textOfExpression(table, bytes)).filter(Boolean);
  const named = texts.map((text) =>
    (text.match(/[\p{L}_][\p{L}\d_]*(?!\s*\(|[\p{L}\d_])/gu) ?? []).flatMap((word) => fieldsFor(table, word)),
  );
  // A function that is given no field may read any.
  const isOpaque = texts.some((text) => /\bEVAL|&|\b(?!DELE|RECN)\w+\s*\(\s*\)/i.test(text));
  return {
    fields: isOpaque ? table.fields : named.flat(),
    readsMark: isOpaque || texts.some((text) => /\bDELE\w*\s*\(/i.test(text)),
  };
}
