// Every write, sync, truncation and removal of each operation is made to fail in turn, and to be the last.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { abandon, finish } from '../../src/base/job.ts';
import { UserError } from '../../src/base/user-error.ts';
import { designOf } from '../../src/data/structure/field-design.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { openIndex } from '../../src/engine/indexes/table-tags.ts';
import { repairTable } from '../../src/engine/repair/repair-table.ts';
import { copyTable, pack, zap } from '../../src/engine/structure/copy-records.ts';
import { restructure } from '../../src/engine/structure/restructure.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { appendAsAnother } from '../support/another-program.ts';
import { append, edit, editJob, filesIn, lines } from '../support/edits.ts';
import { disk } from '../support/failing-disk.ts';
import { faults, index } from '../support/indexes.ts';
import { select } from '../support/rows.ts';
import { addFiles, removeScratch, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

vi.mock('node:fs', async (original) =>
  (await import('../support/failing-disk.ts')).failing(await original()),
);

afterEach(removeScratch);

type Opened = ReturnType<typeof open>;

function start() {
  const { file, blocks } = memoBytes('fox', ['one', 'two', 'three'], 64);
  const rows = Array.from({ length: 150 }, (_, index) => [
    index + 1,
    `name ${index + 1}`,
    blocks[index] ?? '',
  ]);
  const folder = scratch({
    't.dbf': tableBytes('ID N4,NAME C250,NOTE M10', rows, { version: 0xf5, deleted: [2, 9] }),
    't.fpt': file,
    'kid.dbf': tableBytes('ID N4,TOY C8', [
      [1, 'ball'],
      [3, 'kite'],
      [3, 'drum'],
    ]),
    'kid.rules': '[rules]\n[parent]\ntable=t\nkey=ID\ndelete=cascade\nchange=cascade\n',
  });
  const opened = open(folder, { table: 't' });
  opened.workspace.history = new History();
  return { folder, opened };
}

const OPERATIONS: Record<
  string,
  { prepare?: (opened: Opened) => unknown; run: (opened: Opened) => unknown }
> = {
  'replace in one record': { run: (opened) => edit(opened, ['NAME="x"', 'NOTE="new"'], 'ID = 4') },
  'replace in a few': { run: (opened) => edit(opened, ['NOTE=NAME'], 'ID < 6') },
  'replace in all': { run: (opened) => edit(opened, ['NAME=REPLICATE("y", 250)', 'NOTE=STR(ID)']) },
  append: { run: (opened) => append(opened, 'ID=999', 'NOTE="memo"') },
  'delete, with a cascade': { run: (opened) => edit(opened, 'delete', 'ID < 5') },
  'a new key, with a cascade': { run: (opened) => edit(opened, ['ID=ID+1000']) },
  recall: { run: (opened) => edit(opened, 'recall') },
  undo: {
    prepare: (opened) => edit(opened, 'delete'),
    run: ({ workspace }) => finish(replay(workspace, 'undo')),
  },
  pack: { run: ({ workspace, area }) => finish(pack(workspace, area)) },
  zap: {
    prepare: (opened) => edit(opened, 'delete'),
    run: ({ workspace, area }) => finish(zap(workspace, area)),
  },
  ...Object.fromEntries(
    ['t.cdx', 't.mdx', 'k.ntx', 'k.ndx', 'k.idx'].map((file) => [
      `a change of keys that splits pages of ${file}`,
      {
        prepare: (opened) => index(opened, file, 'LEFT(NAME, 40)'),
        run: (opened) => edit(opened, ['NAME=REPLICATE(STR(ID, 2), 20)'], 'ID < 14'),
      },
    ]),
  ),
  'pack, with an index': {
    prepare: (opened) => index(opened, 't.cdx', 'ID'),
    run: ({ workspace, area }) => finish(pack(workspace, area)),
  },
  'a second tag': {
    prepare: (opened) => index(opened, 't.mdx', 'ID'),
    run: (opened) => index(opened, 't.mdx', '-ID', { tag: 'L' }),
  },
  restructure: {
    run({ workspace, area }) {
      const [id, name, note] = designOf(area.table);
      finish(restructure(workspace, area, [note, { ...id, name: 'NO' }, { ...name, length: 254 }], 0));
    },
  },
};

const DATA = /^(t|kid|k)\.(dbf|fpt|rules|..x)$/;
const copyOf = (folder: string) =>
  scratch(
    Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name))])),
  );

function reopened(folder: string, first = 't') {
  const warnings = [first, 't', 'kid'].flatMap((table) => {
    const opened = open(folder, { table });
    opened.workspace.closeAll();
    return opened.warnings;
  });
  expect(fs.readdirSync(folder).filter((name) => name.includes('journal'))).toEqual([]);
  return { files: filesIn(folder, DATA), warnings };
}

function repair(folder: string) {
  const workspace = new Workspace({ settings: { ...DEFAULT_SETTINGS, reprocess: 0 } });
  finish(repairTable(workspace, join(folder, 't.dbf'), { isTrial: false, say: () => undefined }));
  workspace.closeAll();
}

/** Gives what a user reads in the table, deleted records included, and what is wrong with it or its index. */
function contentOf(folder: string) {
  const opened = open(folder, { table: 't', settings: { deleted: false } });
  for (const name of fs.readdirSync(folder))
    if (/^k\...x$/.test(name)) openIndex(opened.workspace, opened.area, name);
  const content = { rows: lines(opened), faults: faults(opened), warnings: opened.warnings };
  opened.workspace.closeAll();
  return content;
}

describe.each(Object.entries(OPERATIONS))('%s', (operation, { prepare, run }) => {
  const ready = () => {
    const started = start();
    prepare?.(started.opened);
    return started;
  };
  const outcomes = () => {
    const { folder, opened } = ready();
    const before = filesIn(folder, DATA);
    const calls = disk.watch(() => run(opened));
    expect(filesIn(folder, DATA)).not.toEqual(before);
    return { before, after: filesIn(folder, DATA), calls };
  };

  test('syncs its journal and its mark before it writes, and its files before it drops the journal', () => {
    const { calls } = outcomes();
    const places = (name: RegExp, path: RegExp) =>
      calls.flatMap((call, at) => (name.test(call.name) && path.test(call.path) ? at : []));
    const [dropped] = places(/unlink/, /t\.dbf-journal$/);
    const sealed = places(/fsync/, /t\.dbf-journal$/).at(-1)!;
    expect(places(/fsync/, /dbfdesk-test-\w+$/)).toContain(sealed + 1);
    const marked = places(/fsync/, /\/t\.dbf$/)[0];
    expect([
      marked > sealed + 1,
      calls.slice(sealed, marked).some(({ position }) => position === 20),
    ]).toEqual([true, true]);
    for (const file of [/\/t\.dbf$/, /\/t\.fpt$/, /kid\.dbf$/, /kid\.rules$/, /\.\w\wx$/]) {
      // The date and the mark in a table's header lie outside the journal.
      const writes = places(/write|truncate/, file).filter(
        (at) => !(calls[at].path.endsWith('.dbf') && [1, 20].includes(calls[at].position!)),
      );
      if (writes.length === 0) continue;
      expect(writes[0]).toBeGreaterThan(marked);
      expect(places(/fsync/, file).some((at) => at > writes.at(-1)! && at < dropped)).toBe(true);
    }
  });

  test('is all or nothing after a crash at any step, and after another during the recovery', () => {
    const { before, after } = outcomes();
    const { folder, opened } = ready();
    const crashes: string[] = [];
    disk.watch(
      () => run(opened),
      () => crashes.push(copyOf(folder)),
    );
    const ends = crashes.map((crashed, nth) => {
      const [hadJournal, again] = [fs.existsSync(join(crashed, 't.dbf-journal')), [] as string[]];
      let end!: ReturnType<typeof reopened>;
      disk.watch(
        () => (end = reopened(crashed, nth % 2 ? 'kid' : 't')),
        (call) => call % 7 === nth % 7 && again.push(copyOf(crashed)),
      );
      expect(end.warnings.length > 0).toBe(hadJournal);
      for (const warning of end.warnings)
        expect(warning, warning).toMatch(/The last change was interrupted(?!.*Another program)/);
      for (const twice of again) expect([before, after]).toContainEqual(reopened(twice).files);
      expect([before, after]).toContainEqual(end.files);
      return JSON.stringify(end.files) === JSON.stringify(before);
    });
    expect([ends[0], ends.at(-1)]).toEqual([true, false]);
  });

  /** Gives a copy of the folder for each different state that a crash can leave with a journal. */
  const everyCrash = () => {
    const { folder, opened } = ready();
    const journal = join(folder, 't.dbf-journal');
    const crashes = new Map<string, string>();
    disk.watch(
      () => run(opened),
      () => {
        if (!fs.existsSync(journal)) return;
        const progress = /\}([^])$/.exec(fs.readFileSync(journal, 'latin1'))?.[1];
        const state = JSON.stringify([progress, filesIn(folder, DATA)]);
        if (!crashes.has(state)) crashes.set(state, copyOf(folder));
      },
    );
    return [...crashes.values()];
  };
  // Recovery treats every index alike, so two formats are enough for these.
  const forMost = /t\.mdx|k\.ndx|k\.idx/.test(operation) ? () => undefined : test;

  forMost('leaves alone a backup that is restored after a crash at any step', () => {
    // The backup is as the change would leave the table at its start, and as it was before at its end.
    const [old, changed] = [ready(), ready()];
    run(changed.opened);
    const backup = Object.fromEntries(
      fs.readdirSync(old.folder).map((name) => [name, fs.readFileSync(join(old.folder, name))]),
    );
    if (!/pack|zap|restructure|append/.test(operation))
      fs.readFileSync(join(changed.folder, 't.dbf')).copy(backup['t.dbf'], 0, 0, 800);
    const wanted = filesIn(scratch(backup), DATA);
    let refusals = 0;
    for (const crashed of everyCrash()) {
      addFiles(crashed, backup);
      const opened = open(crashed, { table: 't', settings: { reprocess: 0 } });
      expect(filesIn(crashed, DATA)).toEqual(wanted);
      if (!fs.existsSync(join(crashed, 't.dbf-journal'))) continue;
      refusals++;
      expect(() => edit(opened, 'delete')).toThrow(/A backup may have been restored.*dbfdesk repair \S*t"/);
      opened.workspace.closeAll();
      repair(crashed);
      expect(filesIn(crashed, /^t\.(dbf|fpt)$/)).toEqual(filesIn(scratch(backup), /^t\.(dbf|fpt)$/));
    }
    expect(refusals).toBeGreaterThan(0);
  });

  // The other program here knows only the old fields.
  if (operation !== 'restructure')
    forMost('loses no record that another program appends after a crash at any step', () => {
      const [old, changed] = [ready(), ready()];
      run(changed.opened);
      const wanted = [old, changed].map(({ folder }) => [...contentOf(folder).rows, '777|theirs|their memo']);
      for (const crashed of everyCrash()) {
        appendAsAnother(crashed);
        const { workspace, warnings } = open(crashed, { table: 't' });
        workspace.closeAll();
        if (fs.existsSync(join(crashed, 't.dbf-journal'))) repair(crashed);
        const { rows, faults } = contentOf(crashed);
        expect(wanted).toContainEqual(rows);
        if (/is kept/.test(warnings.join())) expect(rows).toEqual(wanted[1]);
        if (/is undone|none of it/.test(warnings.join())) expect(rows).toEqual(wanted[0]);
        // The other program here knows no indexes, so only its own record may be missing from them.
        for (const fault of faults) expect(fault).toMatch(new RegExp(`: record ${rows.length} is missing`));
      }
    });

  test.each(['once', 'from then on'] as const)('leaves the table as it was when any step fails %s', (how) => {
    const { before, after, calls } = outcomes();
    for (let failing = 0; failing < calls.length; failing++) {
      const { folder, opened } = ready();
      let error: unknown;
      try {
        disk.watch(
          () => run(opened),
          (call) => (how === 'once' ? call === failing : call >= failing) && disk.fail(),
        );
      } catch (thrown) {
        error = thrown;
      }
      opened.workspace.closeAll();
      if (error) expect(error).toBeInstanceOf(UserError);
      if (how === 'once') expect(filesIn(folder, DATA)).toEqual(error ? before : after);
      expect(/unfinished/.test(String(error)) ? [before, after] : [error ? before : after]).toContainEqual(
        reopened(folder).files,
      );
    }
  });
});

test('a new table appears whole or not at all', () => {
  const sort = ({ folder, opened }: ReturnType<typeof start>) =>
    finish(
      copyTable(
        opened.workspace,
        opened.area.table,
        join(folder, 'new.dbf'),
        select(opened, undefined, 'NAME'),
      ),
    );
  const first = start();
  const seen: string[] = [];
  const calls = disk.watch(
    () => sort(first),
    () => seen.push(copyOf(first.folder)),
  );
  const whole = filesIn(first.folder, /^new\.\w+$/);
  for (const folder of seen)
    if (fs.existsSync(join(folder, 'new.dbf'))) expect(filesIn(folder, /^new\.\w+$/)).toEqual(whole);
  for (let failing = 0; failing < calls.length; failing++) {
    const next = start();
    let made = whole;
    try {
      disk.watch(
        () => sort(next),
        (call) => call === failing && disk.fail(),
      );
    } catch {
      made = {};
    }
    expect(filesIn(next.folder, /^new\.\w+$/)).toEqual(made);
  }
});

describe('after a crash half way', () => {
  /** Records 1 and 3 are changed, and 4 and 5 are not. */
  function crashed() {
    const { folder, opened } = start();
    let copy = '';
    let writes = 0;
    disk.watch(
      () => edit(opened, ['NAME="ours"'], 'ID < 6'),
      (_, { name, path }, isTorn) =>
        name === 'writeSync' &&
        !isTorn &&
        path.endsWith('t.dbf') &&
        ++writes === 4 &&
        (copy = copyOf(folder)),
    );
    return copy;
  }
  const names = (opened: Opened) => lines(opened, 'NAME').slice(0, 4);
  function overwrite(folder: string, recno: number, offset: number, text: string) {
    const bytes = fs.readFileSync(join(folder, 't.dbf'));
    bytes.write(text, bytes.readUInt16LE(8) + (recno - 1) * 265 + offset, 'latin1');
    addFiles(folder, { 't.dbf': bytes });
  }

  test('what another program has written since is left, even where it looks like half of ours', () => {
    const folder = crashed();
    overwrite(folder, 1, 5, 'oame');
    overwrite(folder, 3, 1, '  77');
    const opened = open(folder, { table: 't' });
    expect(lines(opened, 'ID', 'NAME').slice(0, 3)).toEqual(['1|oame', '77|name 3', '4|name 4']);
    expect(opened.warnings).toEqual([
      expect.stringMatching(/the change is undone\. Another program has written to record 1 of t\.dbf since/),
    ]);
  });

  test('nothing is put back once another program has packed the table', () => {
    const folder = crashed();
    const bytes = fs.readFileSync(join(folder, 't.dbf'));
    bytes.writeUInt32LE(149, 4);
    addFiles(folder, { 't.dbf': bytes.subarray(0, -266) });
    const opened = open(folder, { table: 't' });
    expect([names(opened), opened.warnings]).toEqual([
      ['ours', 'ours', 'name 4', 'name 5'],
      [expect.stringMatching(/not undone, because another program has packed.*dbfdesk repair \S*t"/)],
    ]);
  });

  test('one who may not write is warned, and changes nothing', () => {
    const folder = crashed();
    const before = filesIn(folder);
    expect(open(folder, { table: 't', isReadOnly: true }).warnings).toEqual([
      expect.stringMatching(/may hold part of it.*without --read-only/),
    ]);
    expect(filesIn(folder)).toEqual(before);
  });

  test('a writer whose table was open all along recovers before it writes', () => {
    const { folder, opened } = start();
    const left = crashed();
    for (const name of ['t.dbf', 't.dbf-journal'])
      fs.writeFileSync(join(folder, name), fs.readFileSync(join(left, name)));
    edit(opened, ['NAME="later"'], 'ID = 5');
    expect([names(opened), opened.warnings]).toEqual([
      ['name 1', 'name 3', 'name 4', 'later'],
      [expect.stringContaining('undone')],
    ]);
  });

  test('a damaged journal is not acted on, and one of a newer version stops all writing', () => {
    const [damaged, newer] = [crashed(), crashed()];
    const journal = fs.readFileSync(join(damaged, 't.dbf-journal'), 'latin1');
    fs.writeFileSync(join(damaged, 't.dbf-journal'), journal.replace('name 1', 'junk 1'), 'latin1');
    fs.writeFileSync(join(newer, 't.dbf-journal'), journal.replace('journal 2', 'journal 3'), 'latin1');
    const opened = open(damaged, { table: 't' });
    expect([names(opened)[0], opened.warnings]).toEqual(['ours', [expect.stringContaining('is damaged')]]);
    expect(() => edit(open(newer, { table: 't' }), 'delete')).toThrow(/newer dbfdesk/);
  });
});

test('a writer that is alive is not undone, and one that is stopped takes its own change back', () => {
  const rows = Array.from({ length: 3000 }, () => ['old']);
  const folder = scratch({ 't.dbf': tableBytes('NAME C250', rows) });
  const before = filesIn(folder);
  const job = editJob(open(folder, { table: 't' }), ['NAME="new"']);
  while (!fs.readFileSync(join(folder, 't.dbf')).includes('new')) job.next();
  const reader = open(folder, { table: 't' });
  expect([new Set(lines(reader)), reader.warnings]).toEqual([
    new Set(['new', 'old']),
    [expect.stringContaining('A change is being made just now')],
  ]);
  abandon(job);
  expect(filesIn(folder)).toEqual(before);
});
