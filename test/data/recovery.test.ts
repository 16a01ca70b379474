// What people do after a crash: restore a backup, carry on in the old application, or open the table by another name.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { makeIndex } from '../../src/engine/indexes/make-index.ts';
import { repairTable, type RepairRequest } from '../../src/engine/repair/repair-table.ts';
import { copyTable, pack } from '../../src/engine/structure/copy-records.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { appendAsAnother } from '../support/another-program.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { disk } from '../support/failing-disk.ts';
import { faults, index } from '../support/indexes.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

vi.mock('node:fs', async (original) =>
  (await import('../support/failing-disk.ts')).failing(await original()),
);

const tableOf = (flags: string, options = {}) =>
  tableBytes(
    'PAID C1',
    [...flags].map((flag) => [flag]),
    options,
  );
const opening = (folder: string, table = 't') => open(folder, { table, settings: { reprocess: 0 } });
const flagsIn = (folder: string) => lines(open(folder, { table: 't', isReadOnly: true })).join('');

/** Leaves the folder as a kill would, just before the `nth` write to a record of t.dbf. */
function crash(
  folder: string,
  nth: number,
  change = (opened: ReturnType<typeof open>): unknown => edit(opened, ['PAID="Y"']),
) {
  const opened = opening(folder);
  let [writes, files] = [0, {}];
  disk.watch(
    () => change(opened),
    (_, { name, path, position }) => {
      if (name === 'writeSync' && path.endsWith('t.dbf') && position !== 20 && ++writes === nth)
        files = Object.fromEntries(
          fs
            .readdirSync(folder)
            .filter((one) => /^t\./.test(one))
            .map((one) => [one, fs.readFileSync(join(folder, one))]),
        );
    },
  );
  opened.workspace.closeAll();
  addFiles(folder, files);
  return folder;
}

const crashed = () => crash(scratch({ 't.dbf': tableOf('NNNN') }), 3);

function repair(folder: string, request: Partial<RepairRequest> = {}) {
  const said: string[] = [];
  const workspace = new Workspace({ settings: { ...DEFAULT_SETTINGS, reprocess: 0 } });
  finish(
    repairTable(workspace, join(folder, 't.dbf'), {
      isTrial: false,
      say: (line) => said.push(line),
      ...request,
    }),
  );
  workspace.closeAll();
  return said.join('\n');
}

describe('a backup that is restored over a half-made change', () => {
  const restored = () => {
    const folder = crashed();
    addFiles(folder, { 't.dbf': tableOf('YYNN') });
    return folder;
  };

  test('is left alone even if it holds just what the change had written', () => {
    const folder = restored();
    const before = filesIn(folder);
    const opened = opening(folder);
    expect(opened.warnings).toEqual([
      expect.stringMatching(/may not be the files.*Nothing was touched.*dbfdesk repair \S*t"/),
    ]);
    expect(() => append(opened)).toThrow(/cannot be changed until you decide/);
    expect(filesIn(folder)).toEqual(before);
  });

  test('repair shows the journal and its plan, and changes nothing until it is told to', () => {
    const folder = restored();
    const before = filesIn(folder);
    expect(repair(folder, { isTrial: true })).toMatch(
      /4 writes, of which 2 made and 2 not made[^]*Record 1, PAID: "N" was to become "Y"\. It now has the new value[^]*leave the table as it is[^]*--undo/,
    );
    expect(filesIn(folder)).toEqual(before);
    expect(repair(folder)).toContain('kept as t.bak1.dbf');
    expect(filesIn(folder)).toEqual({
      't.dbf': before['t.dbf'],
      't.bak1.dbf': before['t.dbf'],
      't.bak1.journal': before['t.dbf-journal'],
    });
    append(opening(folder), 'PAID="Z"');
    expect([flagsIn(folder), repair(folder)]).toEqual([
      'YYNNZ',
      expect.stringContaining('nothing to repair'),
    ]);
  });

  test('repair undoes the change all the same if it is asked to', () => {
    const folder = restored();
    repair(folder, { choice: 'undo' });
    expect(flagsIn(folder)).toBe('NNNN');
  });

  test('without its index has that built again by the repair', () => {
    const folder = scratch({ 't.dbf': tableOf('NNNN') });
    const maker = opening(folder);
    index(maker, 't.cdx', 'PAID');
    maker.workspace.closeAll();
    const backup = fs.readFileSync(join(folder, 't.dbf'));
    addFiles(crash(folder, 3), { 't.dbf': backup });
    expect(repair(folder)).toContain('built again');
    expect([flagsIn(folder), faults(opening(folder))]).toEqual(['NNNN', []]);
  });
});

describe('a journal of version 1', () => {
  /** It holds a change of all four flags from N to Y, as the first release wrote it. */
  function journal() {
    const chunk = (file: number, bytes: Buffer) =>
      Buffer.concat([packed('UInt16LE', file, 0), packed('UInt32LE', bytes.length, crc32(bytes)), bytes]);
    const patches = [66, 68, 70, 72].map((position) =>
      Buffer.concat([
        packed('UInt32LE', position),
        packed('UInt16LE', 0, 3),
        packed('UInt32LE', 1),
        Buffer.from('NY'),
      ]),
    );
    const table = { headerLength: 65, recordLength: 2, recordCount: 4 };
    const manifest = { id: '1-1-a', files: [{ path: 't.dbf', locks: [], isWholeLocked: false, table }] };
    return Buffer.concat([
      Buffer.from('dbfdesk journal 1\n'),
      chunk(0, Buffer.concat(patches)),
      chunk(0xffff, Buffer.from(JSON.stringify(manifest))),
    ]);
  }

  test.each([
    ['YYNN', 'NNNN', /the change is undone/],
    ['YYYY', 'YYYY', /is kept/],
    ['NNNN', 'NNNN', /none of it is in the table/],
    ['YNYN', 'YNYN', /A backup may have been restored/],
  ])('beside %s leaves %s', (found, left, message) => {
    const folder = scratch({ 't.dbf': tableOf(found), 't.dbf-journal': journal() });
    expect([opening(folder).warnings, flagsIn(folder)]).toEqual([[expect.stringMatching(message)], left]);
  });
});

test('a half-packed table whose mark another program has wiped is still put back by repair', () => {
  const rows = Array.from({ length: 3000 }, (_, at) => [`row ${at + 1}`]);
  const whole = tableBytes('NAME C250', rows, { deleted: [1] });
  const folder = crash(scratch({ 't.dbf': whole }), 2, ({ workspace, area }) =>
    finish(pack(workspace, area)),
  );
  addFiles(folder, { 't.dbf': fs.readFileSync(join(folder, 't.dbf')).fill(0, 20, 28) });
  expect(repair(folder)).toContain('The change is undone');
  expect(filesIn(folder, /^t\.dbf$/)).toEqual(filesIn(scratch({ 't.dbf': whole })));
});

test('bytes that another program uses are not taken for the mark, and the order of the writes is the proof', () => {
  const bytes = tableOf('NNNN').fill('x', 20, 28);
  const folder = crash(scratch({ 't.dbf': bytes }), 3);
  expect(fs.readFileSync(join(folder, 't.dbf'), 'latin1').slice(20, 28)).toBe('xxxxxxxx');
  expect([opening(folder).warnings, flagsIn(folder)]).toEqual([
    [expect.stringContaining('is undone')],
    'NNNN',
  ]);
});

test('a table that was copied during a change says so, and passes its mark on to no copy', () => {
  const folder = scratch({ 't.dbf': fs.readFileSync(join(crashed(), 't.dbf')) });
  const opened = opening(folder);
  finish(copyTable(opened.workspace, opened.area.table, join(folder, 'empty.dbf')));
  expect([opened.warnings, opening(folder, 'empty').warnings]).toEqual([
    [expect.stringContaining('copied during a change')],
    [],
  ]);
  repair(folder);
  expect(opening(folder).warnings).toEqual([]);
});

test("another program's pack is noticed even if it has appended as many records again", () => {
  const rows = (ids: number[], flags: string) => ids.map((id, at) => [id, flags[at]]);
  const folder = crash(
    scratch({ 't.dbf': tableBytes('ID N1,PAID C1', rows([1, 2, 3, 4, 5], 'NNYNY')) }),
    2,
    (opened) => edit(opened, ['PAID="Y"'], 'ID = 2 .OR. ID = 4'),
  );
  const theirs = tableBytes('ID N1,PAID C1', rows([2, 3, 4, 5, 6], 'YYNNN'));
  fs.readFileSync(join(folder, 't.dbf')).copy(theirs, 20, 20, 28);
  addFiles(folder, { 't.dbf': theirs });
  expect([opening(folder).warnings, flagsIn(folder)]).toEqual([
    [expect.stringContaining('has packed')],
    '2|Y3|Y4|N5|N6|N',
  ]);
});

describe('a table with memos', () => {
  const NAMES = ['one', 'two', 'three', 'four'];
  const start = () => {
    const { file, blocks } = memoBytes('fox', NAMES, 64);
    const rows = NAMES.map((name, at) => [at + 1, name, blocks[at]]);
    return scratch({
      't.dbf': tableBytes('ID N4,NAME C250,NOTE M10', rows, { version: 0xf5, deleted: [1] }),
      't.fpt': file,
    });
  };
  const halfPacked = (folder = start()) =>
    crash(folder, 2, ({ workspace, area }) => finish(pack(workspace, area)));
  const rowsIn = (folder: string) => lines(open(folder, { table: 't', isReadOnly: true }));
  const OLD = ['2|two|two', '3|three|three', '4|four|four'];

  test('that is restored without its packed memo file has that put back by repair', () => {
    const folder = start();
    const backup = fs.readFileSync(join(folder, 't.dbf'));
    addFiles(halfPacked(folder), { 't.dbf': backup });
    expect([repair(folder), rowsIn(folder)]).toEqual([expect.stringContaining('undone in t.fpt'), OLD]);
  });

  test('that is half packed, and then packed by another program, gains no records by a repair', () => {
    const folder = halfPacked();
    const bytes = fs.readFileSync(join(folder, 't.dbf'));
    const first = bytes.readUInt16LE(8);
    bytes.copy(bytes, first, first + 265);
    addFiles(folder, { 't.dbf': bytes });
    repair(folder);
    expect(rowsIn(folder)).toEqual(OLD);
  });

  test("that is half packed gains no record from the old end, where another program's pack has only moved a memo", () => {
    const folder = halfPacked();
    const bytes = fs.readFileSync(join(folder, 't.dbf'));
    bytes.write('11', bytes.length - 3);
    bytes.write(' ', bytes.length - 266);
    addFiles(folder, { 't.dbf': bytes });
    repair(folder);
    expect(rowsIn(folder)).toEqual(OLD);
  });

  test("keeps another program's new record, once, wherever the repair itself is killed", () => {
    const folder = halfPacked();
    appendAsAnother(folder);
    const copies = new Map<string, string>();
    const wanted = /^t\.(dbf|fpt)(-journal|-repair)?$/;
    disk.watch(
      () => repair(folder),
      () => {
        const state = JSON.stringify(filesIn(folder, wanted));
        const files = fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name))]);
        if (!copies.has(state)) copies.set(state, scratch(Object.fromEntries(files)));
      },
    );
    expect(copies.size).toBeGreaterThan(8);
    for (const copy of copies.values()) {
      expect(open(copy, { table: 't', isReadOnly: true }).warnings).not.toEqual([]);
      const again = scratch(
        Object.fromEntries(fs.readdirSync(copy).map((name) => [name, fs.readFileSync(join(copy, name))])),
      );
      repair(again);
      expect(rowsIn(again)).toEqual([...OLD, '777|theirs|their memo']);
    }
  });

  test('keeps an append that was all written before another program went on', () => {
    const folder = start();
    const journal = { bytes: Buffer.alloc(0), table: Buffer.alloc(0) };
    const opened = opening(folder);
    disk.watch(
      () => append(opened, 'ID=5'),
      (_, { position }) => {
        if (position !== 20 || fs.readFileSync(join(folder, 't.dbf'))[21] !== 1) return;
        [journal.bytes, journal.table] = ['t.dbf-journal', 't.dbf'].map((name) =>
          fs.readFileSync(join(folder, name)),
        );
      },
    );
    opened.workspace.closeAll();
    addFiles(folder, { 't.dbf': journal.table, 't.dbf-journal': journal.bytes });
    appendAsAnother(folder);
    expect([repair(folder), rowsIn(folder)]).toEqual([
      expect.stringContaining('left as they were'),
      [...OLD, '5||', '777|theirs|their memo'],
    ]);
  });
});

test('where one table of a cascade is restored, repair undoes the change in the other', () => {
  const files = {
    't.dbf': tableBytes('ID N1', [[1], [2]]),
    'kid.dbf': tableBytes('ID N1', [[1], [2]]),
    'kid.rules': '[rules]\n[parent]\ntable=t\nkey=ID\nchange=cascade\n',
  };
  const folder = scratch(files);
  const opened = opening(folder);
  let left = {};
  disk.watch(
    () => edit(opened, ['ID=ID+5']),
    (_, { name, path, position }) => {
      if (name === 'writeSync' && path.endsWith('kid.dbf') && position! > 32)
        left = Object.fromEntries(
          fs.readdirSync(folder).map((one) => [one, fs.readFileSync(join(folder, one))]),
        );
    },
  );
  const crashedFolder = scratch({ ...left, 'kid.dbf': files['kid.dbf'] });
  expect([flagsIn(scratch(left)), repair(crashedFolder), flagsIn(crashedFolder)]).toEqual([
    '67',
    expect.stringContaining('undone in t.dbf'),
    '12',
  ]);
});

describe('a table under another name', () => {
  test('finds its memos, index, rules and journal through a symbolic link', () => {
    const { file, blocks } = memoBytes('fox', ['a memo']);
    const folder = scratch({
      't.dbf': tableBytes('PAID C1,NOTE M10', [['N', blocks[0]], ['N']], { version: 0xf5 }),
      't.fpt': file,
      't.rules': '[rules]\n[field]\nname=PAID\nrequired=on\n',
    });
    const links = scratch();
    fs.symlinkSync(join(crash(folder, 2), 't.dbf'), join(links, 'other.dbf'));
    const opened = opening(links, 'other');
    expect([opened.warnings, lines(opened)]).toEqual([
      [expect.stringContaining('is undone')],
      ['N|a memo', 'N|'],
    ]);
    expect(() => append(opened)).toThrow(/PAID/);
    finish(makeIndex(opened.workspace, opened.area.table, { key: 'PAID' }));
    append(opened, 'PAID="A"');
    expect([fs.readdirSync(links), fs.existsSync(join(folder, 't.cdx')), faults(opening(folder))]).toEqual([
      ['other.dbf'],
      true,
      [],
    ]);
  });

  test('recovers through a hard link in the same folder', () => {
    const folder = crashed();
    fs.linkSync(join(folder, 't.dbf'), join(folder, 'other.dbf'));
    expect([opening(folder, 'other').warnings, flagsIn(folder)]).toEqual([
      [expect.stringContaining('is undone')],
      'NNNN',
    ]);
  });

  test('cannot be changed through a hard link elsewhere until it has been opened where its journal is', () => {
    const [folder, links] = [crashed(), scratch()];
    fs.linkSync(join(folder, 't.dbf'), join(links, 't.dbf'));
    const opened = opening(links);
    expect(opened.warnings).toEqual([expect.stringContaining('hard link')]);
    expect(() => append(opened)).toThrow(/another name of this file/);
    opening(folder);
    append(opened, 'PAID="Z"');
    expect([flagsIn(links), opened.warnings[1]]).toEqual([
      'NNNNZ',
      expect.stringContaining('more than one name'),
    ]);
  });
});

describe("in a sticky folder, another user's journal", () => {
  /** The system refuses to remove or rename the first journal, as it does for a file that is somebody else's. */
  function asAnotherUser(work: () => void) {
    const user = vi.spyOn(process, 'geteuid').mockReturnValue(process.geteuid!() + 1);
    try {
      disk.watch(work, (_, { name, path }) => {
        if (/unlink|rename/.test(name) && path.endsWith('t.dbf-journal'))
          throw Object.assign(new Error(), { code: 'EPERM' });
      });
    } finally {
      user.mockRestore();
    }
  }

  test.each([
    ['that is whole', crashed],
    ['that is empty', () => scratch({ 't.dbf': tableOf('NNNN'), 't.dbf-journal': '' })],
    ['that is damaged', () => scratch({ 't.dbf': tableOf('NNNN'), 't.dbf-journal': 'junk' })],
  ])('%s does not lock the owner out', (_, start) => {
    const folder = start();
    asAnotherUser(() => append(opening(folder), 'PAID="Z"'));
    const again = opening(folder);
    expect([lines(again).join(''), again.warnings, fs.existsSync(join(folder, 't.dbf-journal'))]).toEqual([
      'NNNNZ',
      [],
      true,
    ]);
  });

  test('does not hide the journal of a later crash', () => {
    const folder = crashed();
    asAnotherUser(() => opening(folder).workspace.closeAll());
    const { mtime } = fs.statSync(join(folder, 't.dbf-journal'));
    const later = scratch({ 't.dbf': tableOf('NNNN') });
    crash(later, 3);
    addFiles(folder, {
      't.dbf': fs.readFileSync(join(later, 't.dbf')),
      't.dbf-journal.2': fs.readFileSync(join(later, 't.dbf-journal')),
    });
    expect([opening(folder).warnings, flagsIn(folder)]).toEqual([
      [expect.stringContaining('is undone')],
      'NNNN',
    ]);
    expect(fs.statSync(join(folder, 't.dbf-journal')).mtime).toEqual(mtime);
  });
});
