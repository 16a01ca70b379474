// This file holds a table's indexes against its repaired records, and builds again those that do not go with them.
import { basename, extname } from 'node:path';
import { companionPath, realFileOf } from '../../../base/files/find-file.ts';
import { withOpenFile } from '../../../base/files/open-file.ts';
import type { ByteSink } from '../../../base/files/sink-buffer.ts';
import { stage, type Job } from '../../../base/job.ts';
import { attempt, ifPossible, UserError } from '../../../base/user-error.ts';
import { listed } from '../../../base/wording.ts';
import {
  indexIn,
  openIndexesOf,
  readIndex,
  sharesNameWithTable,
  structuralIndexesOf,
  type IndexFile,
} from '../../../data/indexes/index-file.ts';
import type { Tag } from '../../../data/indexes/index-format.ts';
import type { Table } from '../../../data/table.ts';
import type { Connection } from '../../connection.ts';
import { TagBuild } from '../../indexes/build-tags.ts';
import { Candidates } from '../../indexes/candidates.ts';
import { checkIndexes, isRepeatedKey } from '../../indexes/check-indexes.ts';
import type { KeyChoice } from '../../indexes/key-choice.ts';
import { verifyTag, type TagVerifier } from '../../indexes/tag-verifier.ts';
import type { Finding } from './finding.ts';
import { tryBuilds } from './try-builds.ts';

/** Describes an index file that is to be written. Its tags are those of the file at `modelPath`, which may be itself. */
export interface IndexBuild {
  readonly path: string;
  readonly modelPath: string;
  /** These are the key rules of the tags that can be built. */
  readonly choices: readonly KeyChoice[];
}

/** Holds what is wrong with a table's indexes, and what is to be done about it. */
export interface IndexDamage {
  readonly findings: readonly Finding[];
  readonly builds: readonly IndexBuild[];
  /** This is set if the header's flag for a structural index must change. */
  readonly hasStructuralIndex?: boolean;
  /** This is the path of a structural index that holds nothing, and is to be removed. */
  readonly ruined?: string | undefined;
}

/** Every compound index has a header of at least this many bytes. */
const LEAST_INDEX = 512;

/** Tells whether a table's structural index has a tag that allows each key only once. */
export function hasCandidateTag({ settings }: Connection, tablePath: string): boolean {
  return structuralIndexesOf(tablePath).some((path) =>
    ifPossible(() => readIndex(path, settings, ({ tags }) => tags.some((tag) => tag.isCandidate))),
  );
}

/** Only a file with no header at all counts as ruined. One that merely cannot be read may be of a kind that is not known. */
function isRuined(path: string): boolean {
  const start = withOpenFile(path, (file) => file.read(0, LEAST_INDEX));
  return start.length < LEAST_INDEX || start.every((byte) => byte === 0);
}

/** Verifies the key rules of each tag against a table. A tag whose rules stay unknown is given by its name. */
function* verifyTags(
  { settings, access }: Connection,
  table: Table,
  path: string,
): Job<(TagVerifier | string)[]> {
  const file = access.files.open(path);
  try {
    const index = indexIn(file);
    const verified: (TagVerifier | string)[] = [];
    for (const tag of index.tags) {
      const verifier = verifyTag(table, index, tag, settings, 'none');
      if (typeof verifier !== 'string') yield* stage(0, 0, verifier.readAll(index, tag));
      verified.push(typeof verifier === 'string' || verifier.unknown ? tag.name : verifier);
    }
    return verified;
  } finally {
    file.close();
  }
}

function tagsText(names: readonly string[], path: string): string {
  return `${names.length === 1 ? 'The tag' : 'The tags'} ${listed(names, 'and')} of ${basename(path)}`;
}

function leftToApplication(names: readonly string[], path: string): Finding[] {
  const found = `${tagsText(names, path)} cannot be built here, because the rules for the keys are not known.`;
  const remedy = 'Build the index again in the application that owns the table, before anybody uses it.';
  return names.length === 0 ? [] : [{ part: 'Index', found, remedy, isLeft: true }];
}

function* fromModel(
  connection: Connection,
  table: Table,
  model: Table,
  modelPath: string,
  found: string,
): Job<IndexDamage> {
  const path =
    structuralIndexesOf(table.path)[0] ??
    companionPath(realFileOf(table.path), extname(modelPath).toLowerCase());
  const verified = yield* verifyTags(connection, model, modelPath);
  const wanted = verified.flatMap((verifier) => {
    if (typeof verifier === 'string') return [];
    const { place, settings, blankDate } = verifier.candidates;
    return verifier.choice.carriedTo(new Candidates({ ...place, table }, settings, blankDate));
  });
  const { choices, objections } = yield* tryBuilds(wanted, path);
  const names = listed(
    choices.map(({ keys }) => keys.tag.name),
    'and',
  );
  const remedy = `${basename(path)} is built from the records, with the tags that ${basename(modelPath)} has: ${names}.`;
  const unknown = verified.filter((one) => typeof one === 'string');
  const left = [...leftToApplication(unknown, modelPath), ...objections.values()];
  if (choices.length === 0) return { findings: left, builds: [] };
  return {
    findings: [{ part: 'Index', found, remedy }, ...left],
    builds: [{ path, modelPath, choices }],
    hasStructuralIndex: true,
  };
}

function withoutIndex({ header }: Table, found: string, ruined: string | undefined): IndexDamage {
  const inDatabase = header.containerPath.length > 0 ? ' Its database may need them.' : '';
  const finding: Finding = {
    part: 'Index',
    found,
    remedy:
      'The header is made to say that there is none, so that the table opens. To get the tags back instead, name a sound copy of the table that has its index.',
    loss: `The tags, which the application must make again.${inDatabase} No record is lost.`,
  };
  return { findings: [finding], builds: [], hasStructuralIndex: false, ruined };
}

/**
 * Gives the names of the tags, or of the files, that `check` would find fault with, and for each whether building it again
 * would mend anything. It warns of nothing.
 */
function* faultyIndexes(connection: Connection, table: Table): Job<Map<string, boolean>> {
  const faulty = new Map<string, boolean>();
  const quiet = Object.create(connection, { onWarning: { value: () => undefined } }) as Connection;
  yield* checkIndexes(quiet, table, (fault, { index, isRebuildable }) =>
    faulty.set(index, faulty.get(index) === true || (isRebuildable && !isRepeatedKey(fault))),
  );
  return faulty;
}

/**
 * Examines the open indexes of a table as it will be. `haveRecordsChanged` says that a tag whose keys cannot be computed
 * is out of date, whatever it holds.
 */
export function* examineIndexes(
  connection: Connection,
  table: Table,
  model: Table | undefined,
  haveRecordsChanged: boolean,
): Job<IndexDamage> {
  if (sharesNameWithTable(table.path) && table.indexPaths.length === 0) return { findings: [], builds: [] };
  const [own] = structuralIndexesOf(table.path);
  const [modelPath] = model ? structuralIndexesOf(model.path) : [];
  const isUnreadable = own !== undefined && attempt(() => withOpenFile(own, indexIn)) instanceof UserError;
  const ruined = isUnreadable && (modelPath !== undefined || isRuined(own)) ? own : undefined;
  let damage: IndexDamage = { findings: [], builds: [] };
  if (ruined ?? (own === undefined && table.header.hasStructuralIndex)) {
    const found = ruined
      ? `The structural index ${basename(ruined)} is destroyed.`
      : 'The header announces a structural index (.cdx or .mdx), but there is none beside the table.';
    if (modelPath) damage = yield* fromModel(connection, table, model!, modelPath, found);
    if (damage.builds.length === 0) {
      const bare = withoutIndex(table, found, ruined);
      damage = { ...bare, findings: [...bare.findings, ...damage.findings] };
    }
  } else if (own === undefined && modelPath && model!.header.hasStructuralIndex) {
    const found = 'The sound copy has a structural index, and this table has none.';
    damage = yield* fromModel(connection, table, model!, modelPath, found);
  }
  const [findings, builds] = [[...damage.findings], [...damage.builds]];
  const faulty = yield* stage(0, 0.6, faultyIndexes(connection, table));
  for (const path of openIndexesOf(table).filter((one) => one !== ruined)) {
    const tags = attempt((): readonly Tag[] => withOpenFile(path, indexIn).tags);
    if (tags instanceof UserError) {
      const remedy = 'It is left as it is. Remove it, or put a sound copy in its place, and repair again.';
      findings.push({ part: 'Index', found: tags.message, remedy, isLeft: true });
      continue;
    }
    const stale = tags.map(({ name }) => name).filter((name) => faulty.has(name));
    if (stale.length === 0 && !haveRecordsChanged) continue;
    const verified = yield* stage(0.6, 1, verifyTags(connection, table, path));
    const unknown = verified.filter((one) => typeof one === 'string');
    const known = verified.flatMap((one) => (typeof one === 'string' ? [] : one.choice));
    const { choices, objections } = yield* stage(1, 1, tryBuilds(known, path));
    const mendable = stale.filter(
      (name) => faulty.get(name) && choices.some(({ keys }) => keys.tag.name === name),
    );
    if (mendable.length > 0) {
      const found = `${tagsText(mendable, path)} ${mendable.length === 1 ? 'does' : 'do'} not go with the records.`;
      findings.push({ part: 'Index', found, remedy: 'The index is built again.' });
      builds.push({ path, modelPath: path, choices });
    }
    findings.push(...stale.flatMap((name) => objections.get(name) ?? []));
    findings.push(
      ...leftToApplication(
        unknown.filter((name) => haveRecordsChanged || stale.includes(name)),
        path,
      ),
    );
  }
  return { ...damage, findings, builds };
}

/** Writes an index of the repaired table, and gives the size of its file. `model` is the file at the build's `modelPath`. */
export function* writeIndex(
  { warn }: Connection,
  table: Table,
  { path, modelPath, choices }: IndexBuild,
  model: IndexFile,
  sink: ByteSink,
): Job<number> {
  // Tags that cannot be built stay in their own file as they are.
  const isAfresh = path !== modelPath || choices.length === model.tags.length;
  const editor = model.format.edit({
    sink,
    file: path === modelPath ? model.file : undefined,
    isAfresh,
    path,
    table,
  });
  for (const [number, choice] of choices.entries())
    yield* stage(
      number / choices.length,
      (number + 1) / choices.length,
      new TagBuild(choice, warn, true).fromTable(editor, sink),
    );
  return editor.finish();
}
