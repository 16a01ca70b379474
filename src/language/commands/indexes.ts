import { basename, dirname, extname, resolve } from 'node:path';
import { isFile, stemOf } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { formatOfName } from '../../data/indexes/formats/index.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import { isSameFile } from '../../engine/connection.ts';
import { checkNotDatabaseTag } from '../../engine/indexes/database-tags.ts';
import {
  makeIndex,
  removeTag,
  structuralPathOf,
  type IndexRequest,
} from '../../engine/indexes/make-index.ts';
import { reindex } from '../../engine/indexes/reindex.ts';
import { openIndex } from '../../engine/indexes/table-tags.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { NATURAL_ORDER, parseOrder } from '../../engine/plans/order.ts';
import { isDataFile } from '../../exchange/export/target.ts';
import { ignoredWords } from '../clauses/appearance.ts';
import { closeIndexFiles, openIndexFiles, orderOf, readOrder, tagsInOrder } from '../clauses/orders.ts';
import { commandTable, withoutClauses } from '../command.ts';
import type { Formula } from '../expressions/formula.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { FLAG, NAMED, optionalName, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { conditionOfScope, INDEX_SCOPE, withValuesOfVariables } from './index-scope.ts';
import { pointerIn, readArea } from './opening.ts';
// These commands make indexes and put them to use.

const SINGLE_KEY = ['.idx', '.ntx', '.ndx'];

/**
 * Chooses the file for INDEX ON ... TO. With no extension, it is of the kind that exists, or of the dialect's own kind,
 * or of the kind that the program or its folder uses.
 */
function indexPath(
  machine: Machine,
  name: string,
  request: Pick<IndexRequest, 'condition' | 'isDescending'>,
): string {
  const { calls, folders } = machine;
  if (extname(name) !== '') return folders.pathOf(name);
  const paths = SINGLE_KEY.map((extension) => folders.pathOf(name + extension));
  const mentions = [
    ...calls.file.parts.flatMap(({ lines }) => lines.map(({ text }) => text)),
    ...folders.files.namesIn(dirname(paths[0]!)),
  ]
    .join(' ')
    .toLowerCase();
  const able = paths.filter((path) => {
    const { takes } = formatOfName(path);
    return (takes.condition || !request.condition) && (takes.descending || !request.isDescending);
  });
  const own = able.find((path) => extname(path).toLowerCase() === machine.dialect.indexExtension);
  return (
    (own && isFile(own) ? own : paths.find(isFile)) ??
    own ??
    able.find((path) => mentions.includes(extname(path).toLowerCase())) ??
    able[0]!
  );
}

const INDEX = {
  TO: NAMED,
  TAG: NAMED,
  OF: NAMED,
  ...INDEX_SCOPE,
  UNIQUE: FLAG,
  CANDIDATE: FLAG,
  ASCENDING: FLAG,
  DESCENDING: FLAG,
  ...ignoredWords('COMPACT'),
  ADDITIVE: FLAG,
};

function readIndexOn(reader: Reader, machine: Machine): Statement {
  const key = reader.formula();
  const clauses = reader.clauses(INDEX);
  const { TO, TAG, OF, UNIQUE, CANDIDATE, DESCENDING, ADDITIVE } = clauses;
  if (!TO && !TAG) throw reader.missing('TO and a file, or TAG and a name,');
  return function* () {
    const { workspace, areas, folders, switches } = machine;
    const pointer = areas.here;
    // A structural index is opened by every program, so it cannot depend on the variables of this one.
    const stored = (formula: Formula): string =>
      (TO ?? OF) ? withValuesOfVariables(machine, reader.text, formula) : formula.text;
    const request = {
      key: stored(key),
      condition: yield* conditionOfScope(machine, clauses, stored),
      isDescending: DESCENDING,
      isCandidate: CANDIDATE,
      isUnique: UNIQUE ?? (!CANDIDATE && switches.get('UNIQUE')),
    };
    const [tag, to, of] = [yield* optionalName(TAG), yield* optionalName(TO), yield* optionalName(OF)];
    const compound = tag === undefined ? undefined : (of ?? to);
    const file = compound
      ? folders.pathOf(withExtension(compound, extname(structuralPathOf(pointer.table))))
      : to && indexPath(machine, to, request);
    const user =
      file &&
      isFile(file) &&
      areas.open.find(
        (other) => other !== pointer && other.table.indexPaths.some((path) => isSameFile(path, file)),
      );
    if (user)
      throw new UserError(
        `${basename(file)} is open already, for ${user.alias}. Close it there first.`,
        'fileOpen',
      );
    areas.commit();
    const built = yield* runTableJob(
      machine,
      pointer,
      makeIndex(workspace, pointer.table, {
        ...request,
        tag: tag?.slice(0, 10),
        file: file && resolve(file),
        replaces: true,
        programRules: machine.dialect.isClipper ? 'harbour' : undefined,
        usualExtension:
          tag === undefined && !isDataFile(file ?? '') ? machine.dialect.indexExtension : undefined,
      }),
    );
    if (tag === undefined && !ADDITIVE) closeIndexFiles(pointer);
    openIndex(workspace, pointer.area, built.path);
    pointer.area.order = { keys: [], tag: built.name };
    pointer.goToEdge(1);
    machine.tally(built.keyCount, 'indexed');
  };
}

/** Runs a job on a table as a whole. Changes are committed before it, and cached records and orders are dropped after it. */
export function* runTableJob<T>({ areas }: Machine, pointer: Pointer, job: Job<T>): Steps<T> {
  areas.commit();
  try {
    return yield* job;
  } finally {
    areas.refresh();
    for (const one of [pointer, ...pointer.othersOnFile]) one.forgetOrder();
  }
}

function readSetIndex(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const names = reader.isDone ? [] : reader.list(NAMED);
  const { ORDER, ADDITIVE } = reader.clauses({ ORDER: readOrder, ADDITIVE: FLAG });
  return function* () {
    if (names.length === 0 && !machine.areas.current) return;
    const pointer = machine.areas.here;
    pointer.commit();
    if (!ADDITIVE) closeIndexFiles(pointer);
    yield* openIndexFiles(machine, pointer, names);
    if (ORDER) yield* ORDER(pointer);
    if (names.length > 0) pointer.goToEdge(1);
  };
}

/** Reads SET ORDER BY, which is dbfdesk's own. It orders the rows without an index, as the Order menu does. */
function readOrderBy(reader: Reader, { areas, workspace }: Machine): Statement {
  const order = parseOrder(reader.rest());
  return () => {
    const { area } = areas.here;
    execute(workspace, rowsOf(area, { order }));
    area.order = order;
    areas.here.goToEdge(1);
  };
}

function readSetOrder(reader: Reader, machine: Machine): Statement {
  if (reader.expect('TO', 'BY') === 'BY') return readOrderBy(reader, machine);
  const order = readOrder(reader);
  const { IN } = reader.clauses({ IN: readArea });
  return function* () {
    yield* order(yield* pointerIn(machine, IN));
  };
}

function readDeleteTag(reader: Reader, machine: Machine): Statement {
  const names = reader.match(/^ALL\b/i) ? undefined : reader.list(NAMED);
  const file = reader.word('OF') && reader.named();
  return function* () {
    const pointer = machine.areas.here;
    const only = file && stemOf(machine.folders.pathOf(yield* file())).toUpperCase();
    const wanted: (string | undefined)[] = [];
    for (const name of names ?? []) wanted.push(orderOf(machine, pointer, yield* name()).tag);
    const tags = tagsInOrder(machine, pointer).filter(
      ({ name, path, isAlone }) =>
        !isAlone && (!only || only === stemOf(path).toUpperCase()) && (!names || wanted.includes(name)),
    );
    // If one of the tags must stay, none is deleted.
    for (const { name, path } of tags) checkNotDatabaseTag(pointer.table, path, name, 'deleted');
    for (const { name, path } of tags) {
      if (pointer.area.order.tag === name) pointer.area.order = NATURAL_ORDER;
      yield* runTableJob(machine, pointer, removeTag(machine.workspace, pointer.table, path, name));
    }
  };
}

function* rebuild(machine: Machine): Steps {
  const pointer = machine.areas.here;
  if (openIndexesOf(pointer.table).length === 0) return;
  const built = yield* runTableJob(machine, pointer, reindex(machine.workspace, pointer.table));
  pointer.goToEdge(1);
  machine.tally(pointer.recordCount);
  machine.talk(`${counted(built.length, 'tag')} rebuilt`);
}

/** The commands that make, open, choose and remove indexes. */
export const INDEXES = commandTable({
  'INDEX ON': {
    usage:
      'key TO file | TAG name [OF file] [scope] [FOR condition] [WHILE condition] [EVAL block [EVERY count]] [UNIQUE] [DESCENDING] [ADDITIVE]',
    help: 'Makes an index, and orders the table by it',
    example: ['INDEX ON QTY TAG QTY DESCENDING; LIST OFF QTY', 'QTY 10 3 2'],
    read: readIndexOn,
  },
  REINDEX: {
    help: 'Builds the open indexes anew',
    example: ['INDEX ON QTY TO q; USE stock; REPLACE QTY WITH 99; SET INDEX TO q; REINDEX; ? ITEM', 'Tank'],
    read: withoutClauses(rebuild),
  },
  'SET INDEX': {
    usage: 'TO [file, ...] [ORDER tag] [ADDITIVE]',
    help: 'Opens index files, which are then kept up to date',
    example: ['INDEX ON -QTY TO q; USE stock; SET INDEX TO q; ? ITEM', 'Fins'],
    read: readSetIndex,
  },
  'SET ORDER': {
    usage: 'TO [number | [TAG] name] [DESCENDING] [IN area] | BY value [DESCENDING], ...',
    help: 'Chooses a tag, and stays on the record. BY orders in memory, with no index',
    example: ['SET ORDER TO ITEM; LIST OFF ITEM', 'ITEM Fins Mask Tank'],
    read: readSetOrder,
  },
  'CLOSE INDEXES': {
    help: "Closes this area's index files",
    example: ['INDEX ON -QTY TO q; CLOSE INDEXES; GO TOP; ? ITEM, TAGCOUNT()', 'Mask 1'],
    read: withoutClauses(({ areas: { current } }) => current && closeIndexFiles(current)),
  },
  'DELETE TAG': {
    usage: 'name, ... | ALL',
    help: 'Removes tags',
    example: ['INDEX ON QTY TAG QTY; DELETE TAG ITEM; ? TAGCOUNT(), TAG(1)', '1 QTY'],
    read: readDeleteTag,
  },
});
