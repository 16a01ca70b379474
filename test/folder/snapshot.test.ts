import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WritableFile } from '../../src/base/files/writable-file.ts';
import { abandon } from '../../src/base/job.ts';
import { lockBytes, lockOpening } from '../../src/data/locks/system-locks.ts';
import { takeSnapshot } from '../../src/folder/snapshot/take-snapshot.ts';
import { succeeds } from '../support/command.ts';
import { finish, openFolder } from '../support/folders.ts';
import { testWith } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

/** Clipper locks this byte for record 2, and that one for an index. */
const [RECORD, INDEX] = [1_000_000_002, 1_000_000_000].map((start) => ({ start, length: 1 }));

function snapshot(folder: string, target: string, mayOverwrite = false) {
  const { workspace, listing } = openFolder(folder, { reprocess: 0 });
  return takeSnapshot(workspace, listing, target, mayOverwrite);
}

test('a snapshot takes damaged tables, side files and a database from outside, with their times', () => {
  const root = scratch({
    'shop.dbc': 'database',
    'SHOP.DCT': 'its memos',
    'data/t.dbf': tableBytes('A C1', [], { version: 0x30, container: '..\\shop.dbc' }),
    ...Object.fromEntries(
      ['BAD.DBF', 'bad.fpt', 't.rules', 'x.view', 'app.exe'].map((name) => [`data/${name}`, name]),
    ),
  });
  utimesSync(join(root, 'data/BAD.DBF'), 7e8, 7e8);
  mkdirSync(join(root, 'copy'));
  const { leftOut } = finish(snapshot(join(root, 'data'), join(root, 'copy')));
  expect(readdirSync(join(root, 'copy')).sort()).toEqual([
    'BAD.DBF',
    'bad.fpt',
    'shop.DCT',
    'shop.dbc',
    't.dbf',
    't.rules',
    'x.view',
  ]);
  expect([leftOut, statSync(join(root, 'copy/BAD.DBF')).mtimeMs]).toEqual([['app.exe'], 7e11]);
  expect(() => finish(snapshot(join(root, 'data'), join(root, 'copy'), true))).toThrow(
    'never writes over a folder',
  );
});

testWith('python3', 'python3 -V')(
  'another program reads the zip file, which is replaced only when asked',
  () => {
    const [folder, out] = [shop({ 'é.dbf': '' }), scratch()];
    const zip = join(out, 'copy.zip');
    finish(snapshot(folder, zip));
    expect(() => finish(snapshot(folder, zip))).toThrow('exists already');
    finish(snapshot(folder, zip, true));
    execFileSync('python3', ['-m', 'zipfile', '-e', zip, out]);
    for (const name of readdirSync(folder))
      expect(readFileSync(join(out, name))).toEqual(readFileSync(join(folder, name)));
  },
);

test.each(['copy', 'copy.zip'])('nothing is left of %s after a lock in the way, or a stop', (name) => {
  const [folder, out] = [shop(), scratch()];
  const other = new WritableFile(join(folder, 'rep.dbf'));
  lockBytes(other, RECORD, 'exclusive');
  expect(() => finish(snapshot(folder, join(out, name)))).toThrow(/rep\.dbf is locked.*No snapshot was made/);
  lockBytes(other, RECORD, 'free');
  lockOpening(other, 'exclusive');
  expect(() => finish(snapshot(folder, join(out, name)))).toThrow('in exclusive use');
  other.close();
  const job = snapshot(folder, join(out, name));
  while (readdirSync(out).length === 0) job.next();
  abandon(job);
  expect(readdirSync(out)).toEqual([]);
});

test('a loose index is locked together with its table, and the other tables stay free', () => {
  const folder = shop();
  succeeds(folder, 'index', 'rep', '--on', 'REGION', '--to', 'area.ntx');
  const files = ['rep.dbf', 'area.ntx', 'orders.dbf'].map((name) => new WritableFile(join(folder, name)));
  const isLocked = (file: WritableFile, index: number) => {
    const range = index === 1 ? INDEX : RECORD;
    return !(lockBytes(file, range, 'exclusive') && lockBytes(file, range, 'free'));
  };
  const states = new Set<string>();
  for (const job = snapshot(folder, join(scratch(), 'copy')); !job.next().done;)
    states.add(files.map(isLocked).map(Number).join(''));
  files.forEach((file) => file.close());
  expect([...states].sort()).toEqual(['000', '001', '110']);
});
