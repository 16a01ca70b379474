// Decides by which rules a tag that is made here works out its keys.
import { basename } from 'node:path';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { IndexFormat } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { DIALECTS } from '../../query/dialects.ts';
import type { Workspace } from '../workspace.ts';
import { Candidates } from './candidates.ts';
import { KeyChoice } from './key-choice.ts';
import { KeyExpression } from './key-expression.ts';
import { rulesForNewTag } from './key-rules.ts';
import { textOfExpression } from './key-text.ts';
import { planTag, type TagRequest } from './plan-tag.ts';
import type { TagKeys } from './tag-keys.ts';
import { startProof, type TagProof } from './tag-proof.ts';

export interface NewTagPlace {
  readonly table: Table;
  readonly format: IndexFormat;
  readonly path: string;
  /** The file as it is, unless it is new. The caller holds its lock. */
  readonly index?: IndexFile;
}

interface NewTagRequest extends TagRequest {
  /** True for a program's INDEX ON, which goes on to seek keys that it works out by dbfdesk's own rules. */
  readonly replaces?: boolean | undefined;
}

function squeezed(text: string): string {
  return text.replace(/\s/g, '').toUpperCase();
}

/** Proves the rules of the tag that is being replaced, if it has the same key and the user has named no other rules. */
function proofOfReplaced(
  { settings }: Workspace,
  { table, index }: NewTagPlace,
  request: NewTagRequest,
): TagProof | undefined {
  const tag = index?.tags.find(({ name }) => name === request.name);
  const namesRules = settings.keyrules !== 'auto' || !['', 'dictionary'].includes(settings.collate);
  if (!tag || namesRules || squeezed(textOfExpression(table, tag.key)) !== squeezed(request.key))
    return undefined;
  const proof = startProof(table, index!, tag, settings);
  return typeof proof === 'string' ? undefined : proof.sample((use) => use(index!, tag), 'deep');
}

/** Clipper is the only program that uses an NTX, and its STR() would not find keys of another width. */
function warnOfWidth({ warn }: Workspace, path: string, { table, rules, source, tag }: TagKeys): void {
  const clippers = attempt(
    () => new KeyExpression(table, source.expression.text, { ...rules, dialect: DIALECTS.clipper5 }),
  );
  if (
    clippers instanceof UserError ||
    !source.rulesUsed.has('strWidth') ||
    clippers.facts.width === source.facts.width
  )
    return;
  warn(
    `The keys of ${tag.name} in ${basename(path)} are ${source.facts.width} wide, but Clipper would make them ${clippers.facts.width} wide. If a Clipper program uses this index, give STR a length, or make the index with --setting keyrules=clipper5.`,
  );
}

/**
 * A tag that replaces one with the same key keeps that tag's rules, since its application goes on using them. Any other
 * follows the settings. Throws if the format cannot hold the tag.
 */
export function choiceForNewTag(workspace: Workspace, place: NewTagPlace, request: NewTagRequest): KeyChoice {
  const { table, format, path } = place;
  const { settings } = workspace;
  const candidatesFor = ({ tag }: TagKeys): Candidates => new Candidates({ table, format, tag }, settings);
  const old = proofOfReplaced(workspace, place, request);
  if (old && (!request.replaces || old.followsOwnRules)) {
    old.checkKnown();
    return old.choice.carriedTo(candidatesFor(planTag(table, format, request, old.choice.rules)));
  }
  const rules = rulesForNewTag(table, format, settings);
  const keys = planTag(table, format, request, rules);
  const isForClipper = request.replaces ? old !== undefined && !old.unknown : format.title === 'NTX';
  if (isForClipper && settings.keyrules === 'auto') warnOfWidth(workspace, path, keys);
  return new KeyChoice(candidatesFor(keys), [{ keys, rules: [rules], family: '' }], path);
}
