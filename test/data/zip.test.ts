import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync, type Zippable } from 'fflate';
import { describe, expect, test, vi } from 'vitest';
import { Access } from '../../src/engine/access.ts';
import { succeeds } from '../support/command.ts';
import { append, edit, lines } from '../support/edits.ts';
import { faults, index, inOrder } from '../support/indexes.ts';
import { testWith } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { oldLibrary, open, shopFiles } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { bytes, memoBytes, tableBytes } from '../support/table-bytes.ts';

const REP = shopFiles()['rep.dbf'];
/** These are offsets in an entry of a zip file's directory. */
const ENTRY = { flags: 8, method: 10, checksum: 16, size: 24, unixMode: 40, headerAt: 42 };

const zipped = (files: Zippable) => Buffer.from(zipSync(files));
const entryIn = (zip: Buffer, from = 0) => zip.subarray(zip.indexOf('PK\x01\x02', from, 'latin1'));
const reading = (zip: Buffer, table: string) =>
  lines(open(scratch({ 'data.zip': zip }), { table: `data.zip/${table}` }));

describe('a zip file', () => {
  test('is read like a folder, with memos and indexes, in any letter case, and leaves no file behind', () => {
    const { file, blocks } = memoBytes('fox', ['second', 'first'], 64);
    const table = tableBytes(
      'CODE C1,NOTE M10',
      [
        ['B', blocks[0]],
        ['A', blocks[1]],
      ],
      { version: 0xf5 },
    );
    const made = scratch({ 't.dbf': table, 't.fpt': file });
    index(open(made, { table: 't' }), 't.cdx', 'CODE');
    const own = (name: string) => readFileSync(join(made, name));
    const folder = scratch({
      'Data.ZIP': zipped({
        'SUB\\T.DBF': own('t.dbf'),
        'SUB/t.fpt': [own('t.fpt'), { level: 0 }],
        'SUB/T.Cdx': own('t.cdx'),
      }),
    });
    const temporary = scratch();
    vi.stubEnv('TMPDIR', temporary);
    const opened = open(folder, { table: 'Data.ZIP/sub/t' });
    expect([lines(opened), inOrder(opened), faults(opened), opened.warnings]).toEqual([
      ['B|second', 'A|first'],
      [2, 1],
      [],
      [],
    ]);
    vi.unstubAllEnvs();
    expect(readdirSync(temporary)).toEqual([]);
  });

  test('refuses every change', () => {
    const folder = scratch({ 'data.zip': zipped({ 'rep.dbf': REP }) });
    const opened = open(folder, { table: 'data.zip/rep' });
    const { files } = opened.workspace.access;
    for (const change of [
      () => edit(opened, 'delete'),
      () => append(opened),
      () => index(opened, 'rep.cdx', 'REPNO'),
      () => files.writeText(join(folder, 'data.zip/x.txt'), ''),
    ])
      expect(change).toThrow(/data\.zip is a zip file, which is only read/);
  });

  test('keeps names that climb out inside itself', () => {
    const folder = scratch({
      'data.zip': zipped({
        '../../up.dbf': REP,
        '/etc/top.dbf': REP,
        'C:\\dos.dbf': REP,
        'a\x1b.dbf': REP,
        '__MACOSX/._up.dbf': REP,
      }),
    });
    expect(new Access().files.namesIn(join(folder, 'data.zip'))).toEqual([
      'a_.dbf',
      'dos.dbf',
      'etc',
      'up.dbf',
    ]);
    expect(() => open(folder, { table: 'data.zip/../up' })).toThrow('There is no table');
  });

  test.each<[string, (entry: Buffer) => unknown, string]>([
    ['a password', (entry) => (entry[ENTRY.flags] |= 1), 'it needs a password'],
    ['another method', (entry) => (entry[ENTRY.method] = 6), 'packed by method 6'],
    ['a link', (entry) => entry.writeUInt16LE(0o120777, ENTRY.unixMode), 'it is a link'],
    ['a wrong checksum', (entry) => (entry[ENTRY.checksum] ^= 1), 'it is damaged'],
    ['too small a size', (entry) => entry.writeUInt32LE(40, ENTRY.size), 'does not give its true size'],
    ['too large a size', (entry) => entry.writeUInt32LE(4000, ENTRY.size), 'does not give its true size'],
    [
      'the size of a bomb',
      (entry) => entry.writeUInt32LE(4e9, ENTRY.size),
      'to 3,815 MB, which real data hardly does',
    ],
    [
      'the bytes of another entry',
      (entry) => entryIn(entry, 4).writeUInt32LE(0, ENTRY.headerAt),
      'it is damaged',
    ],
  ])('refuses an entry with %s', (_, spoil, message) => {
    const zip = zipped({ 'rep.dbf': REP, 'other.dbf': REP });
    spoil(entryIn(zip));
    expect(() => reading(zip, 'rep')).toThrow(message);
  });

  test('refuses a name that it has twice, and says when it is cut off', () => {
    expect(() => reading(zipped({ 'rep.dbf': REP, './rep.dbf': REP }), 'rep')).toThrow(
      'has 2 files of that name',
    );
    expect(() => reading(zipped({ 'rep.dbf': REP }).subarray(0, 100), 'rep')).toThrow(
      'its list of files is damaged or cut off',
    );
  });

  test('shows a restricted user its tables, and its other files only once one of those is open', () => {
    const zip = join(
      scratch({ 'data.zip': zipped({ 'rep.dbf': REP, 'secret.txt': bytes('x') }) }),
      'data.zip',
    );
    const access = new Access('restricted');
    expect(access.files.namesIn(zip)).toEqual(['rep.dbf']);
    for (const path of [zip, join(zip, 'secret.txt')])
      expect(() => access.files.readText(path)).toThrow('because of --restricted');
    access.openTable(join(zip, 'rep')).close();
    expect(access.files.readText(join(zip, 'secret.txt'))).toBe('x');
  });

  test('opens from the table picker, with its saved queries', async () => {
    const zip = zipped({ ...shopFiles(), 'ORDERS.QDB': oldLibrary({ BIG: 'AMOUNT > 15000' }) });
    const user = await story({ folder: scratch({ 'data.zip': zip }), hasNoTable: true });
    await user.keys('data{Enter}orders{Enter}/QUBIG{Enter}');
    user.sees('30000.00');
    user.seesNo('12500.50');
    await user.keys('/TP');
    user.sees('is a zip file');
  });

  testWith('python3', 'python3 -c pass')(
    'of the 64-bit kind, written by another program, is a folder for SQL',
    () => {
      const folder = scratch({ 'rep.dbf': REP });
      const script =
        'import zipfile as z\nz.ZIP64_LIMIT=1\nwith z.ZipFile("data.zip","w",z.ZIP_DEFLATED) as f: f.write("rep.dbf","a.dbf"); f.write("rep.dbf","b.dbf")';
      execFileSync('python3', ['-c', script], { cwd: folder });
      expect(
        succeeds(
          folder,
          'sql',
          'SELECT COUNT(*) AS n FROM a, b',
          '--folder',
          'data.zip',
          '--format',
          'jsonl',
        ),
      ).toBe('{"n":4}\n');
    },
  );
});
