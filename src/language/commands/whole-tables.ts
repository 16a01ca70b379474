// GENERATE fills a table with random records, and COPY TABLE copies a table that need not be open.
import { basename } from 'node:path';
import { dayNumber, SECONDS_A_DAY } from '../../base/calendar.ts';
import { isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { isSameFile } from '../../engine/connection.ts';
import { makeIndex } from '../../engine/indexes/make-index.ts';
import { tagsOf, type TagFacts } from '../../engine/indexes/table-tags.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { copyTable } from '../../engine/structure/copy-records.ts';
import type { RandomNumbers } from '../../query/values/random.ts';
import { commandTable } from '../command.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { datumOf, type Datum } from '../values/datum.ts';
import { replacingTable } from './new-tables.ts';
import { storing } from './scatter.ts';

const MOST_GENERATED = 10_000_000;
const RECORDS_A_TURN = 256;
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const FIRST_DAY = dayNumber(1950, 1, 1);
const DAYS = dayNumber(2050, 1, 1) - FIRST_DAY;

/** Gives a random value that fits a field. Memos, binary fields and fields that count by themselves get none. */
function randomValue(random: RandomNumbers, field: Field): Datum | undefined {
  const below = (limit: number): number => Math.floor(random.next() * limit);
  const { length, decimals, kind, type } = field;
  if (field.counter || kind.isMemo) return undefined;
  if ('CV'.includes(type))
    return datumOf(Array.from({ length: below(length) + 1 }, () => LETTERS[below(LETTERS.length)]).join(''));
  if (kind.valueType === 'L') return datumOf(below(2) === 1);
  if (kind.valueType === 'D') return { type: 'D', value: FIRST_DAY + below(DAYS) };
  if (kind.valueType === 'T')
    return { type: 'T', value: FIRST_DAY * SECONDS_A_DAY + below(DAYS * SECONDS_A_DAY) };
  if (kind.valueType !== 'N') return undefined;
  if (!'NF'.includes(type)) return datumOf(below(1_000_000));
  return datumOf(below(10 ** Math.min(9, decimals > 0 ? length - 1 : length)) / 10 ** decimals);
}

function readGenerate(reader: Reader, machine: Machine): Statement {
  const wanted = reader.formula();
  return function* () {
    const [pointer, count] = [machine.areas.here, yield* wanted.asWhole()];
    if (count < 0 || count > MOST_GENERATED)
      throw new UserError(`GENERATE adds from 0 to ${grouped(MOST_GENERATED)} records. Give such a number.`);
    for (let added = 1; added <= count; added++) {
      const store = storing(pointer, pointer.table.fields, (field) => randomValue(machine.random, field));
      pointer.append();
      store();
      if (added % RECORDS_A_TURN === 0) yield 0;
    }
    machine.tally(count, 'added');
  };
}

/** Builds tags anew for a copy, so that they agree with its records even if the original was changed meanwhile. */
function* buildTags({ workspace }: Machine, path: string, tags: readonly TagFacts[]): Steps {
  const area = workspace.open(path);
  try {
    for (const { name, key, condition, isUnique, isCandidate, isDescending } of tags)
      yield* makeIndex(workspace, area.table, {
        tag: name,
        key,
        condition: condition || undefined,
        isUnique,
        isCandidate,
        isDescending,
      });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${basename(path)} has all the records, but not all the tags. ${error.message}`);
  } finally {
    workspace.close(area);
  }
}

function readCopyTable(reader: Reader, machine: Machine): Statement {
  const source = reader.named();
  reader.expect('TO');
  const target = reader.named();
  return function* () {
    const { workspace, folders, areas } = machine;
    const [from, to] = [folders.existing(yield* source(), ['.dbf'], 'table'), yield* target()];
    const old = folders.pathOf(withExtension(to, '.dbf'));
    if (isFile(old) && isSameFile(old, from))
      throw new UserError(`${basename(from)} cannot be copied onto itself. Give the copy another name.`);
    areas.commit();
    const area = workspace.openApart(from, '');
    try {
      const structural = structuralIndexesOf(from);
      const tags = tagsOf(workspace, area.table).filter(({ path }) =>
        structural.some((one) => isSameFile(one, path)),
      );
      let copy: string | undefined;
      yield* replacingTable(machine, to, function* (path, replaces) {
        const rows = execute(workspace, rowsOf(area, { deleted: 'shown' }));
        machine.tally(yield* copyTable(workspace, area.table, path, rows, replaces), 'copied');
        copy = path;
      });
      if (copy !== undefined) yield* buildTags(machine, copy, tags);
    } finally {
      area.table.close();
    }
  };
}

/** The commands that fill or copy a table as a whole. */
export const WHOLE_TABLES = commandTable({
  'COPY TABLE': {
    usage: 'table TO name',
    help: 'Copies a table with its deleted records, its memos and the tags of its structural index',
    example: ['COPY TABLE stock TO t; USE t ORDER ITEM; ? RECCOUNT(), ITEM', '3 Fins'],
    read: readCopyTable,
  },
  GENERATE: {
    usage: 'count',
    help: 'Adds so many records of random values, to try a program on',
    example: ['GENERATE 5; ? RECCOUNT(), EMPTY(ITEM)', '8 .F.'],
    read: readGenerate,
  },
});
