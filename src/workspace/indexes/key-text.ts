// A tag's expression as its file spells it, and as it reads here.
import { basename, dirname, join } from 'node:path';
import { validName } from '../../data/build-fields.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { Field } from '../../data/field.ts';
import { findFile } from '../../data/files/find-file.ts';
import type { TagSpec } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { parse } from '../../query/syntax/parser.ts';
import { namesIn } from '../../query/syntax/tree.ts';

const SHORT_NAME_LENGTH = 10;

/** dBASE 7 writes a name that has blanks between colons, or bare where it is the whole key. */
export function textOfExpression({ codePage, fields }: Table, bytes: Buffer): string {
  const text = codePage.decode(bytes, 0, bytes.length).trim();
  const nameOf = (label: string | undefined): string | undefined =>
    fields.find((field) => field.label !== field.name && field.label.toUpperCase() === label?.toUpperCase())
      ?.name;
  return (
    nameOf(text) ??
    text.replace(
      /"[^"]*"|'[^']*'|:([^:]+):/g,
      (whole, label?: string) => (label && (nameOf(label) ?? validName(label))) || whole,
    )
  );
}

/** The other way, so that dBASE 7 can read a tag that is made here. */
export function bytesOfExpression(table: Table, text: string): Buffer {
  const names = text === '' || table.header.dialect.layout.name !== 'dBASE 7' ? [] : namesIn(parse(text));
  const spelt = names.reduceRight((done, { name, at, end }) => {
    const { label = '', name: own = '' } = table.fieldNamed(name) ?? {};
    if (label === own) return done;
    return at === 0 && end === text.length ? label : `${done.slice(0, at)}:${label}:${done.slice(end)}`;
  }, text);
  return encodedText(spelt, table.codePage);
}

function fieldFor(table: Table, name: string): Field | undefined {
  return table.fieldNamed(name) ?? table.fieldNamed(name.slice(0, SHORT_NAME_LENGTH));
}

/** An application calls its table by any alias, and may use long names whose database is not here. */
export function ownText(table: Table, text: string): string {
  const isOtherTable = (alias: string): boolean => {
    const path = findFile(join(dirname(table.path), `${alias}.dbf`));
    return /^m(emvar)?$/i.test(alias) || (path !== undefined && basename(path) !== table.fileName);
  };
  return namesIn(parse(text)).reduceRight((done, { alias, name, at, end }) => {
    const field = alias !== undefined && isOtherTable(alias) ? undefined : fieldFor(table, name);
    return field ? done.slice(0, at) + field.name + done.slice(end) : done;
  }, text);
}

/** What a tag's key can depend on. It goes by the words alone, so it serves for tags that cannot be evaluated. */
export function readsOf(
  table: Table,
  { key, condition }: TagSpec,
): { fields: readonly Field[]; readsMark: boolean } {
  const texts = [key, condition].map((bytes) => textOfExpression(table, bytes)).filter(Boolean);
  const named = texts.map((text) =>
    (text.match(/[\p{L}_][\p{L}\d_]*(?!\s*\(|[\p{L}\d_])/gu) ?? []).flatMap(
      (word) => fieldFor(table, word) ?? [],
    ),
  );
  // A function that is given no field may read any.
  const isOpaque = texts.some((text) => /\bEVAL|&|\b(?!DELE|RECN)\w+\s*\(\s*\)/i.test(text));
  return {
    fields: isOpaque ? table.fields : named.flat(),
    readsMark: isOpaque || texts.some((text) => /\bDELE\w*\s*\(/i.test(text)),
  };
}
