// This file decides by which key rules a new tag computes its keys.
import { basename } from 'node:path';
import { ifPossible } from '../../base/user-error.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { IndexFormat, Tag } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { DIALECTS, type DialectName } from '../../query/dialects.ts';
import type { Connection } from '../connection.ts';
import { Candidates } from './candidates.ts';
import { KeyChoice } from './key-choice.ts';
import { KeyExpression } from './key-expression.ts';
import { isSurelyClippers, mayBeClippers, rulesForNewTag } from './key-rules.ts';
import { textOfExpression } from './key-text.ts';
import { planTag, type TagRequest } from './plan-tag.ts';
import type { TagKeys } from './tag-keys.ts';
import { verifyTag, type TagVerifier } from './tag-verifier.ts';

/** The table, format and file in which a new tag is to be created. */
export interface NewTagPlace {
  readonly table: Table;
  readonly format: IndexFormat;
  readonly path: string;
  /** The existing index file, if there is one. The caller holds its lock. */
  readonly index?: IndexFile;
}

interface NewTagRequest extends TagRequest {
  /** True for a program's INDEX ON, which goes on to seek keys that it works out by dbfdesk's own rules. */
  readonly replaces?: boolean | undefined;
  /** The rules by which that program works out its keys, in place of dbfdesk's own. */
  readonly programRules?: DialectName | undefined;
  readonly overriding?: readonly string[] | undefined;
}

function normalized(text: string): string {
  return text.replace(/\s/g, '').toUpperCase();
}

/** True if the user has chosen this tag's rules, on the command line or in a program with SET COLLATE. */
function namesRules({ settings }: Connection, { replaces, overriding = [] }: NewTagRequest): boolean {
  if (replaces) return !['', 'dictionary'].includes(settings.collate);
  return overriding.some((name) => ['keyrules', 'collate', 'date', 'century'].includes(name));
}

/**
 * Returns the verifier of the tag whose key rules a new one should follow. That is the tag that it replaces,
 * if the key is the same. Failing that, it is another tag of the file that shows a national order or another
 * program's rules.
 */
function modelFor(
  { settings, warn }: Connection,
  { table, index, path }: NewTagPlace,
  request: NewTagRequest,
): TagVerifier | undefined {
  if (!index) return undefined;
  const verify = (tag: Tag): TagVerifier[] => {
    const verifier = verifyTag(table, index, tag, settings, 'deep');
    return typeof verifier === 'string' ? [] : [verifier];
  };
  const isSame = ({ name, key }: Tag): boolean =>
    name === request.name && normalized(textOfExpression(table, key)) === normalized(request.key);
  const [replaced] = index.tags.filter(isSame).flatMap(verify);
  if (replaced || !index.format.isCompound || !mayBeClippers({ table, format: index.format }))
    return replaced;
  const others = index.tags.filter(({ collation }) => collation === undefined).flatMap(verify);
  if (others.some(({ unknown }) => unknown?.setting === 'collate'))
    warn(
      `${basename(path)} has a tag in a national order that is not known here. The new tag is not in that order, so its application may miss records in it.`,
    );
  const known = others.filter(({ unknown }) => !unknown);
  return (
    known.find(({ keys }) => keys.order) ??
    known.find((verifier) => !verifier.followsOwnRules && !request.replaces)
  );
}

/** Warns if Clipper's STR() would give keys of another width, since Clipper would then not find these. */
function warnOfWidth({ warn }: Connection, path: string, { table, rules, source, tag }: TagKeys): void {
  const clippers = ifPossible(
    () => new KeyExpression(table, source.expression.text, { ...rules, dialect: DIALECTS.clipper5 }),
  );
  if (!clippers || !source.rulesUsed.has('strWidth') || clippers.facts.width === source.facts.width) return;
  warn(
    `The keys of ${tag.name} in ${basename(path)} are ${source.facts.width} wide, but Clipper would make them ${clippers.facts.width} wide. If a Clipper program uses this index, give STR a length, or make the index with --setting keyrules=clipper5.`,
  );
}

/**
 * Chooses the key rules of a new tag. It follows the existing tags, since their application will use it too,
 * and follows the settings where there are none. Throws if the format cannot hold the tag.
 */
export function choiceForNewTag(
  connection: Connection,
  place: NewTagPlace,
  request: NewTagRequest,
): KeyChoice {
  const { table, format, path } = place;
  const { settings } = connection;
  const candidatesFor = ({ tag }: TagKeys): Candidates => new Candidates({ table, format, tag }, settings);
  const old = namesRules(connection, request) ? undefined : modelFor(connection, place, request);
  const { replaces, programRules } = request;
  // A program with rules of its own takes only a national order from the old tag.
  const suitsProgram = programRules
    ? old?.keys.order && old.keys.rules.dialect.strWidth === DIALECTS[programRules].strWidth
    : old?.followsOwnRules;
  if (old && (!replaces || suitsProgram)) {
    old.checkKnown();
    return old.choice.carriedTo(candidatesFor(planTag(table, format, request, old.choice.rules)));
  }
  const rules = rulesForNewTag(
    table,
    format,
    request.replaces ? { ...settings, keyrules: programRules ?? 'auto' } : settings,
  );
  const keys = planTag(table, format, request, rules);
  const isForClipper = request.replaces
    ? old !== undefined && !old.unknown
    : isSurelyClippers({ table, format, tag: place.index?.tags[0] });
  if (isForClipper && rules.dialectName === 'dbfdesk') warnOfWidth(connection, path, keys);
  return new KeyChoice(candidatesFor(keys), [{ keys, rules: [rules], asciiSignature: '' }], path);
}
