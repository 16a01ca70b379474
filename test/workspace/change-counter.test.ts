import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { Snapshot } from '../../src/engine/changes/snapshot.ts';
import { succeeds } from '../support/command.ts';
import { edit } from '../support/edits.ts';
import { printed } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

const [FIRST_LOCK_FIELD, RECORD] = [32 * 3 + 1 + 3, 13];
/** The time, date and user of the last lock. */
const LOCK_FACTS = '0a1e005f0c18 4a4f';

function converted() {
  const rows = ['0000', 'ff00', 'ffff'].map((count, at) => [at, hex(count + LOCK_FACTS)]);
  const folder = scratch({ 't.dbf': tableBytes('N N2,_DBASELOCK C10', rows) });
  const path = join(folder, 't.dbf');
  const counts = () => [0, 1, 2].map((at) => readFileSync(path).readUInt16LE(FIRST_LOCK_FIELD + at * RECORD));
  return { folder, path, counts };
}

function lockAsDbase(path: string) {
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, hex('0b2d'), 0, 2, FIRST_LOCK_FIELD + 2);
  closeSync(descriptor);
}

test('every change of a record raises its counter by one, and leaves the rest of the field', async () => {
  const { folder, path, counts } = converted();
  succeeds(folder, 'replace', 't', '--set', 'N=0', '--all');
  expect(counts()).toEqual([0, 256, 0]);
  succeeds(folder, 'delete', 't', '--for', 'RECNO()=1');
  await printed('USE t\nGO 2\nREPLACE N WITH 7', { folder });
  expect(counts()).toEqual([1, 257, 0]);
  expect(readFileSync(path).subarray(FIRST_LOCK_FIELD + 2, FIRST_LOCK_FIELD + 10)).toEqual(hex(LOCK_FACTS));
});

test('undo and redo raise it too, and a mere lock by dBASE does not stand in their way', () => {
  const { folder, path, counts } = converted();
  const opened = open(folder, { table: 't' });
  const { workspace, area } = opened;
  workspace.history = new History();
  for (const value of [5, 6]) edit(opened, [`N=${value}`], 'RECNO()=1');
  const seen = Snapshot.read(area.table, 1);
  lockAsDbase(path);
  expect(Snapshot.read(area.table, 1).fieldsUnlike(seen)).toEqual([]);
  for (const direction of ['undo', 'undo', 'redo'] as const) finish(replay(workspace, direction));
  expect(counts()[0]).toBe(5);
  expect(readFileSync(path).subarray(FIRST_LOCK_FIELD - 2, FIRST_LOCK_FIELD + 4)).toEqual(
    hex('2035 0500 0b2d'),
  );
});
