import { attempt, UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import type { IndexFormat, TagSpec } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { KeyExpression } from './key-expression.ts';
import type { KeyRules } from './key-rules.ts';
import { bytesOfExpression, ownText } from './key-text.ts';
import { TagKeys } from './tag-keys.ts';

/** The definition of a new tag, as the user gives it. */
export interface TagRequest {
  readonly name: string;
  readonly key: string;
  readonly condition?: string | undefined;
  readonly isUnique?: boolean | undefined;
  readonly isCandidate?: boolean | undefined;
  readonly isDescending?: boolean | undefined;
}

function checkOptions({ title, takes, most }: IndexFormat, table: Table, request: TagRequest): void {
  const { key, condition = '', isDescending, isCandidate, isUnique } = request;
  const lacks = (what: string): UserError =>
    new UserError(
      `An index of the kind ${title} cannot have ${what}. Leave that out, or use a CDX or an MDX.`,
    );
  if (condition !== '' && !takes.condition) throw lacks('a condition');
  if (isDescending && !takes.descending) throw lacks('a descending order');
  if (isCandidate && !takes.candidate) throw lacks('a candidate key');
  if (isCandidate && isUnique) throw new UserError('A tag is either unique or a candidate. Leave one out.');
  if (isCandidate && title === 'CDX' && !table.header.dialect.isVisualFoxPro)
    throw new UserError(
      'Only a Visual FoxPro table can have a candidate tag in a CDX. Use a unique key in Table, Rules.',
    );
  if (Math.max(key.length, condition.length) > most.expression)
    throw new UserError(
      `An expression in an index of the kind ${title} has at most ${most.expression} characters. Shorten it.`,
    );
}

/** Works out the length and the encoding of a tag's keys. Throws if the format cannot hold them. */
export function planTag(table: Table, format: IndexFormat, request: TagRequest, rules: KeyRules): TagKeys {
  const { name, key, condition = '', isUnique = false, isCandidate = false, isDescending = false } = request;
  checkOptions(format, table, request);
  const source = new KeyExpression(table, key, rules);
  if (condition !== '') source.conditionOf(ownText(table, condition));
  const { facts, expression } = source;
  const encoding = format.encodingOf(facts, undefined);
  if (!encoding)
    throw new UserError(
      `An index of the kind ${format.title} has no keys that are ${TYPE_NAMES[facts.type]}. Make text of it, with IIF() or TTOC().`,
    );
  const isNullable = expression.readsNullable && format.takes.nullable === true;
  const collation =
    facts.type === 'C' && rules.collation?.kind === 'foxpro' ? rules.collation.name : undefined;
  // A collation's weights take two bytes for each character.
  const keyLength = encoding.length * (collation ? 2 : 1) + Number(isNullable);
  if (encoding.length === 0)
    throw new UserError(`${key} has no fixed length, which a key needs. Give it one, as in PADR(NOTES, 30).`);
  if (keyLength > format.most.keyLength)
    throw new UserError(
      `${key} takes ${keyLength} bytes, and a key of the kind ${format.title} has at most ${format.most.keyLength}. Shorten it, as with LEFT().`,
    );
  const spec: TagSpec = {
    name,
    key: bytesOfExpression(table, key),
    condition: bytesOfExpression(table, condition),
    isUnique,
    isCandidate,
    isDescending,
    isNullable,
    keyLength,
    collation,
    decimals: encoding.decimals ?? 0,
    keyType: encoding.keyType ?? '',
  };
  const keys = attempt(() => new TagKeys({ table, format, tag: spec }, rules));
  if (keys instanceof UserError) throw new UserError(`The tag ${name} ${keys.message}.`, keys.kind);
  return keys;
}
