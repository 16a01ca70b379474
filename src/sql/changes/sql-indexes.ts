// CREATE INDEX and DROP INDEX. An index is a tag of the table's structural index, and UNIQUE adds a rule.
import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import type { IniSection } from '../../base/files/ini-file.ts';
import { finish, stage, stepless, type Job } from '../../base/job.ts';
import { ifPossible } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import type { Table } from '../../data/table.ts';
import {
  constraintsPathOf,
  parseConstraints,
  readConstraints,
} from '../../engine/constraints/constraints-file.ts';
import { withoutSection } from '../../engine/constraints/edit-constraints.ts';
import { makeIndex, removeTag, structuralPathOf } from '../../engine/indexes/make-index.ts';
import { tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import type { Expression } from '../../query/compile.ts';
import type { CreateIndex, DropIndex } from '../../query/sql/change-statement.ts';
import type { Named } from '../../query/sql/query.ts';
import {
  existingPath,
  faultAt,
  outcomeOf,
  withArea,
  type ChangeContext,
  type SqlOutcome,
} from './change-context.ts';
import { RuleWriter } from './rule-text.ts';
import { changeRules } from './rules-file.ts';

/** The most bytes that the texts of one key take together, in a CDX and in an MDX. Longer text counts by its start. */
const TEXT_ROOM = { cdx: 110, mdx: 60 };
const MEMO_PREFIX = 40;
const NUMBER_KEY = { digits: 14, mostDecimals: 4 };
const TAG_NAME = { most: 10, digestLength: 4 };

/** Gives the tag of an index. A name that no tag can have is cut and ends in a digest, so DROP INDEX finds it again. */
function tagNameOf({ name }: Named): string {
  const upper = name.toUpperCase();
  if (/^[A-Z_]\w*$/.test(upper) && upper.length <= TAG_NAME.most) return upper;
  const start = upper.replace(/\W|^\d/g, '_').slice(0, TAG_NAME.most - TAG_NAME.digestLength);
  return (
    start + createHash('sha256').update(upper).digest('hex').slice(0, TAG_NAME.digestLength).toUpperCase()
  );
}

function tagOf({ workspace }: ChangeContext, table: Table, index: Named): TagFacts | undefined {
  const names = [index.name.toUpperCase(), tagNameOf(index)];
  return tagsOf(workspace, table).find(({ name, isAlone }) => !isAlone && names.includes(name));
}

/** The rule of a unique index is known by this message. */
function uniqueMessage(tag: string): string {
  return `The index ${tag} is unique.`;
}

function removeUniqueRule(context: ChangeContext, table: Table, tag: string): Job {
  const isIts = (section: IniSection): boolean => section.text('message') === uniqueMessage(tag);
  if (!readConstraints(table.path).some(isIts)) return stepless(() => undefined);
  return changeRules(context, table, [], (text) =>
    parseConstraints(constraintsPathOf(table.path), text)
      .filter(isIts)
      .reduceRight((done, one) => withoutSection(done, one), text),
  );
}

function textPart({ text, source, width }: Expression, room: number): string {
  const field = source?.field;
  const length = field?.kind.isMemo ? MEMO_PREFIX : (field?.length ?? width ?? MEMO_PREFIX);
  if (field?.kind.isPlainText) return length <= room ? text : `LEFT(${text}, ${room})`;
  const kept = Math.min(length, room);
  return `LEFT(${text} + SPACE(${kept}), ${kept})`;
}

/**
 * Gives text that sorts as a number does, since an offset makes every number positive. BINTOC would be exact, but a program
 * that lacks it could then not open the table.
 */
function numberPart({ text, source, decimals }: Expression, isReversed: boolean): string {
  const field = source?.field;
  const places = Math.min(
    field?.kind.title === 'double' ? Infinity : (decimals ?? Infinity),
    NUMBER_KEY.mostDecimals,
  );
  const digits = Math.min(
    field && 'NF'.includes(field.type) ? field.length : Infinity,
    NUMBER_KEY.digits - places,
  );
  return `STR(1${'0'.repeat(digits)} ${isReversed ? '-' : '+'} ${field ? text : `(${text})`}, ${digits + places + 2}, ${places})`;
}

/** Joins several keys into one text. The tag has the direction of the first, and only numbers can run against it. */
function keyText(
  context: ChangeContext,
  table: Table,
  { keys, index }: CreateIndex,
  parts: readonly Expression[],
): string {
  const texts = parts.filter(({ type }) => type === 'C').length;
  const room = Math.floor(TEXT_ROOM[/\.mdx$/i.test(structuralPathOf(table)) ? 'mdx' : 'cdx'] / texts);
  if (parts.length === 1) return parts[0]!.type === 'C' ? textPart(parts[0]!, room) : parts[0]!.text;
  return parts
    .map((part, place) => {
      const isReversed = keys[place]!.isDescending !== keys[0]!.isDescending;
      if (part.type === 'N') return numberPart(part, isReversed);
      if (isReversed)
        context.workspace.warn(
          `In the index ${index.name}, ${part.text} runs in the direction of the first column, since only numbers can run against it.`,
        );
      if (part.type === 'C') return textPart(part, room);
      return { D: `DTOS(${part.text})`, T: `TTOC(${part.text}, 1)`, L: `IIF(${part.text}, "T", "F")` }[
        part.type
      ];
    })
    .join(' + ');
}

/** Runs CREATE INDEX. A unique index is refused if two records have one key already. */
export function createIndex(context: ChangeContext, statement: CreateIndex): Job<SqlOutcome> {
  const { index, keys, isUnique, mayExist } = statement;
  return withArea(context, existingPath(context, statement.table), function* ({ table }) {
    const tag = tagNameOf(index);
    const subject = `The index ${index.name} of ${table.fileName}`;
    if (tagOf(context, table, index)) {
      if (mayExist) return { message: `${subject} exists already.`, count: 0 };
      throw faultAt(
        context,
        index,
        `${subject} exists already. Choose another name, or drop it first.`,
        'fileExists',
      );
    }
    const parts = keys.map(({ tree }) => new RuleWriter(context, table).compiled(tree));
    const request = {
      tag,
      key: keyText(context, table, statement, parts),
      isDescending: keys[0]!.isDescending,
    };
    const rule = { key: parts.map(({ text }) => text).join(', '), message: uniqueMessage(tag) };
    if (isUnique) yield* stage(0, 0.3, changeRules(context, table, [['unique', rule]]));
    let isMade = context.isTrial;
    try {
      if (!isMade) yield* stage(isUnique ? 0.3 : 0, 1, makeIndex(context.workspace, table, request));
      isMade = true;
    } finally {
      if (isUnique && !isMade) finish(removeUniqueRule(context, table, tag));
    }
    return outcomeOf(
      context,
      subject,
      tag === index.name.toUpperCase() ? 'created' : `created, as the tag ${tag}`,
    );
  });
}

/** Lists the tables that have an index of this name: the one that the statement names, or any in the folder. */
function ownersOf(context: ChangeContext, { table, index }: DropIndex): string[] {
  const { workspace, folder } = context;
  const paths = table
    ? [existingPath(context, table)]
    : workspace.access.files.tablesIn(folder).map((name) => join(folder, name));
  return paths.filter((path) => {
    const opened =
      structuralIndexesOf(path).length > 0 &&
      ifPossible(() => workspace.access.openTable(path, { isReadOnly: true }));
    if (!opened) return false;
    try {
      return tagOf(context, opened, index) !== undefined;
    } finally {
      opened.close();
    }
  });
}

/** Runs DROP INDEX. */
export function* dropIndex(context: ChangeContext, statement: DropIndex): Job<SqlOutcome> {
  const { index, mayBeMissing } = statement;
  const [path, ...others] = ownersOf(context, statement);
  if (!path && mayBeMissing) return { message: `There is no index ${index.name} to drop.`, count: 0 };
  if (!path)
    throw faultAt(
      context,
      index,
      `There is no index ${index.name}. "dbfdesk info" lists a table's tags.`,
      'noIndex',
    );
  if (others.length > 0) {
    const names = listed(
      [path, ...others].map((one) => basename(one)),
      'and',
    );
    throw faultAt(context, index, `${names} have an index of this name. Add ON and the name of one table.`);
  }
  return yield* withArea(context, path, function* ({ table }) {
    const tag = tagOf(context, table, index)!;
    if (!context.isTrial) yield* removeTag(context.workspace, table, tag.path, tag.name);
    yield* removeUniqueRule(context, table, tag.name);
    return outcomeOf(context, `The index ${index.name} of ${table.fileName}`, 'dropped');
  });
}
