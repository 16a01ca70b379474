// A transaction must end with the very bytes that its changes give one by one, or else with those that it found.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { OpenFile } from '../../src/base/files/open-file.ts';
import { abandon, finish } from '../../src/base/job.ts';
import { attempt, UserError } from '../../src/base/user-error.ts';
import { HeldLocks } from '../../src/data/locks/held-locks.ts';
import { indexLocks } from '../../src/data/locks/schemes.ts';
import { TableLocks } from '../../src/data/locks/table-locks.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { pack } from '../../src/engine/structure/copy-records.ts';
import { append, edit, editJob, filesIn, lines } from '../support/edits.ts';
import { disk } from '../support/failing-disk.ts';
import { faults, index, inOrder } from '../support/indexes.ts';
import { removeScratch, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

vi.mock('node:fs', async (original) =>
  (await import('../support/failing-disk.ts')).failing(await original()),
);

afterEach(() => {
  expect(OpenFile.overlays.size).toBe(0);
  removeScratch();
});

const DATA = /^\w+\.(dbf|fpt|..x)$/;
const settings = { reprocess: 0 };

/** The table t has memos and an index, kid refers to it, and log stands alone. */
function start(indexFile = 't.cdx', count = 40) {
  const { file, blocks } = memoBytes('fox', ['one', 'two'], 64);
  const rows = Array.from({ length: count }, (_, at) => [at + 1, `name ${at + 1}`, blocks[at] ?? '']);
  const folder = scratch({
    't.dbf': tableBytes('ID N6,NAME C250,NOTE M10', rows, { version: 0xf5 }),
    't.fpt': file,
    't.rules': '[rules]\n[unique]\nkey=ID\n',
    'kid.dbf': tableBytes('ID N6,TOY C8', [
      [1, 'ball'],
      [3, 'kite'],
    ]),
    'kid.rules': '[rules]\n[parent]\ntable=t\nkey=ID\ndelete=cascade\nchange=cascade\n',
    'log.dbf': tableBytes('WHAT C10', [['first']]),
  });
  const t = open(folder, { table: 't', settings });
  if (indexFile) index(t, indexFile, 'LEFT(NAME, 40)');
  const [kid, log] = ['kid', 'log'].map((name) => ({ ...t, area: t.workspace.open(join(folder, name)) }));
  return { folder, t, kid, log, transaction: t.workspace.transaction };
}

type Started = ReturnType<typeof start>;

function work({ t, kid, log }: Started) {
  append(log, 'WHAT="second"');
  append(t, 'ID=99', 'NAME="added"', 'NOTE="new memo"');
  append(kid, 'ID=99', 'TOY="drum"');
  edit(t, ['NAME=REPLICATE(STR(ID, 2), 20)'], 'ID < 14');
  edit(t, ['NAME="again"', 'NOTE=NOTE + "!"'], 'ID = 2 .OR. ID = 99');
  edit(t, 'delete', 'ID = 3');
}

function copyOf(folder: string) {
  const names = fs.readdirSync(folder);
  return scratch(Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(folder, name))])));
}

function recovered(folder: string, first: string) {
  for (const table of [first, 't', 'kid', 'log']) open(folder, { table }).workspace.closeAll();
  expect(fs.readdirSync(folder).filter((name) => name.includes('journal'))).toEqual([]);
  return filesIn(folder, DATA);
}

function outcomes(indexFile?: string) {
  const plain = start(indexFile);
  const before = filesIn(plain.folder, DATA);
  work(plain);
  return { plain, before, after: filesIn(plain.folder, DATA) };
}

function begun(indexFile?: string) {
  const started = start(indexFile);
  started.transaction.begin();
  work(started);
  return started;
}

describe.each(['t.cdx', 't.mdx', 'k.ntx', 'k.ndx', 'k.idx'])('with the index %s', (indexFile) => {
  test('its own reads see the changes, and the disk gets them only at the commit', () => {
    const { plain, before, after } = outcomes(indexFile);
    const { folder, t, kid, transaction } = begun(indexFile);
    expect(lines(t)).toContain('99|again|new memo!');
    expect([lines(t), lines(kid), inOrder(t), faults(t)]).toEqual([
      lines(plain.t),
      lines(plain.kid),
      inOrder(plain.t),
      [],
    ]);
    expect(filesIn(folder, /\.(dbf|fpt|..x)/)).toEqual(before);
    finish(transaction.commit());
    expect([filesIn(folder, DATA), transaction.isOpen, t.warnings]).toEqual([after, false, []]);
  });

  test('a rollback leaves no trace, and the same work can be done again', () => {
    const { before, after } = outcomes(indexFile);
    const started = begun(indexFile);
    finish(started.transaction.rollBack());
    expect([filesIn(started.folder, DATA), inOrder(started.t).length]).toEqual([before, 40]);
    work(started);
    expect(filesIn(started.folder, DATA)).toEqual(after);
  });
});

test('a kill at any write, and another during the recovery, leaves all the tables changed or none', () => {
  const { before, after } = outcomes();
  const started = start();
  const crashes: string[] = [];
  disk.watch(
    () => {
      started.transaction.begin();
      work(started);
      finish(started.transaction.commit());
    },
    () => crashes.push(copyOf(started.folder)),
  );
  const ends = crashes.map((crashed, nth) => {
    const again: string[] = [];
    disk.watch(
      () => recovered(crashed, ['t', 'kid', 'log'][nth % 3]),
      (call) => call % 17 === nth % 17 && again.push(copyOf(crashed)),
    );
    for (const twice of again) expect([before, after]).toContainEqual(recovered(twice, 'kid'));
    expect([before, after]).toContainEqual(filesIn(crashed, DATA));
    return filesIn(crashed, DATA);
  });
  expect([ends[0], ends.at(-1)]).toEqual([before, after]);
});

test.each(['once', 'from then on'])('a disk that is full %s leaves all the tables changed or none', (how) => {
  const { before, after } = outcomes();
  const { transaction: counted } = begun();
  const { length } = disk.watch(() => finish(counted.commit()));
  for (let failing = 0; failing < length; failing += how === 'once' ? 1 : 3) {
    const { folder, t, transaction } = begun();
    let failure: unknown;
    disk.watch(
      () => (failure = attempt(() => finish(transaction.commit()))),
      (call) => (how === 'once' ? call === failing : call >= failing) && disk.fail(),
    );
    t.workspace.closeAll();
    const isUnfinished = failure instanceof UserError && failure.message.includes('is unfinished');
    const allowed = isUnfinished ? [before, after] : [failure ? before : after];
    expect(allowed).toContainEqual(recovered(folder, 'log'));
    expect(transaction.isOpen).toBe(false);
  }
});

test('a statement or a commit that is given up at any step leaves nothing of itself', () => {
  const { before, after } = outcomes();
  const started = begun();
  for (let steps = 1, isDone = false; !isDone; steps++) {
    started.transaction.begin({ mayNest: true });
    const [rows, job] = [lines(started.t), editJob(started.t, ['NAME="x"', 'NOTE="y"'])];
    for (let left = steps; left > 0 && !isDone; left--) isDone = job.next().done!;
    abandon(job);
    if (!isDone) expect([lines(started.t), faults(started.t)]).toEqual([rows, []]);
    finish(started.transaction.rollBack());
  }
  finish(started.transaction.commit());
  expect(filesIn(started.folder, DATA)).toEqual(after);
  for (let steps = 1, isDone = false; !isDone; steps++) {
    const { folder, transaction } = begun();
    const job = transaction.commit();
    for (let left = steps; left > 0 && !isDone; left--) isDone = job.next().done!;
    abandon(job);
    expect([filesIn(folder, /\.(dbf|fpt|..x)/), transaction.isOpen]).toEqual([
      isDone ? after : before,
      false,
    ]);
  }
});

test('rules see the earlier changes, and a refused statement undoes only itself', () => {
  const { after } = outcomes();
  const { folder, t, kid, transaction } = begun();
  expect(() => append(t, 'ID=99', 'NOTE="lost"')).toThrow(/99/);
  expect(() => append(kid, 'ID=3')).toThrow(/t\.dbf/);
  finish(transaction.commit());
  expect(filesIn(folder, DATA)).toEqual(after);
});

test('an inner transaction is rolled back alone, or else shares the fate of the outer one', () => {
  const { t, log, transaction } = start();
  transaction.begin();
  expect(() => transaction.begin()).toThrow('open already');
  append(log, 'WHAT="outer"');
  for (const end of ['rollBack', 'commit'] as const) {
    transaction.begin({ mayNest: true });
    append(log, `WHAT="${end}"`);
    append(t, 'ID=99');
    finish(transaction[end]());
  }
  expect([lines(log), lines(t).length]).toEqual([['first', 'outer', 'commit'], 41]);
  finish(transaction.rollBack());
  expect([lines(log), lines(t).length]).toEqual([['first'], 40]);
  expect(() => finish(transaction.commit())).toThrow('No transaction is open');
});

test('other writers are kept from the changed tables, and from those that a rule has read', () => {
  const { folder, t, kid, log, transaction } = start();
  const others = ['t', 'kid', 'log'].map((table) => open(folder, { table, settings }));
  const oldProgram = new HeldLocks(kid.area.table.path);
  const record = new TableLocks('clipper', kid.area.table).record(1);
  transaction.begin();
  append(kid, 'ID=5');
  expect(oldProgram.take(record)).toBeDefined();
  // A program that appends waits for the header's lock without end, so that one must stay free.
  const { header } = new TableLocks('clipper', kid.area.table);
  expect(oldProgram.take(header)).toBeUndefined();
  oldProgram.release([header]);
  for (const other of others.slice(0, 2)) expect(() => edit(other, 'delete')).toThrow('in use');
  append(others[2], 'WHAT="theirs"');
  edit(t, ['NAME="mine"'], 'ID = 5');
  finish(transaction.commit());
  expect([oldProgram.take(record), lines(log)]).toEqual([undefined, ['first', 'theirs']]);

  transaction.begin();
  expect(() => edit(kid, ['TOY="mine"'], 'ID = 3')).toThrow('in use');
  edit(others[1], ['TOY="theirs"'], 'ID = 3');
  transaction.close();
  oldProgram.close();
});

test('an index stays free for readers, and a commit that cannot lock it writes nothing', () => {
  const { before } = outcomes();
  const { folder, transaction } = begun();
  const reader = new HeldLocks(join(folder, 't.cdx'));
  expect(reader.take(indexLocks('foxpro'))).toBeUndefined();
  expect(() => finish(transaction.commit())).toThrow(/t\.cdx is in use.*none of its changes is kept/);
  expect(filesIn(folder, DATA)).toEqual(before);
  reader.close();
});

test('a commit is refused if a program has ignored the locks, but not if it has only set the date', () => {
  for (const [position, isRefused] of [
    [2, false],
    [140, true],
  ] as const) {
    const { folder, log, transaction } = begun();
    const descriptor = fs.openSync(join(folder, 't.dbf'), 'r+');
    fs.writeSync(descriptor, Buffer.of(9), 0, 1, position);
    fs.closeSync(descriptor);
    const failure = attempt(() => finish(transaction.commit()));
    expect([/in spite of its lock/.test(String(failure)), lines(log).length]).toEqual([
      isRefused,
      isRefused ? 1 : 2,
    ]);
  }
});

test('packing, indexing and undo are refused, and only committed changes can be undone', () => {
  const { t, log, transaction } = start();
  const { workspace, area } = t;
  workspace.history = new History();
  for (const end of ['commit', 'rollBack'] as const) {
    transaction.begin();
    edit(log, [`WHAT="${end}"`]);
    expect(() => finish(pack(workspace, area))).toThrow('cannot be part of a transaction');
    expect(() => index(t, 'k.ntx', 'ID')).toThrow('cannot be part of a transaction');
    if (end === 'rollBack') expect(() => finish(replay(workspace, 'undo'))).toThrow('cannot be part of a');
    finish(transaction[end]());
  }
  finish(replay(workspace, 'undo'));
  expect([lines(log), workspace.history.next('undo')]).toEqual([['first'], undefined]);
});

test('changes that outgrow memory go to a temporary file, whose disk may be full', () => {
  const { t, transaction } = start('', 70_000);
  const names = () => new Set(lines(t, 'LEFT(NAME, 4)'));
  transaction.begin();
  const spilled = disk.watch(() => edit(t, ['NAME="kept"'])).at(-1)!.path;
  let room = 50;
  disk.watch(
    () => expect(() => edit(t, ['NAME="lost"'])).toThrow(/full|space/),
    (_, { path }) => path === spilled && room-- <= 0 && disk.fail(),
  );
  expect(names()).toEqual(new Set(['kept']));
  finish(transaction.commit());
  expect(names()).toEqual(new Set(['kept']));
});
