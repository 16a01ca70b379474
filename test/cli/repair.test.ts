import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fails, succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

/** The header bears the mark of a change that has begun, and its journal is damaged. */
function stuck(more = {}) {
  const table = tableBytes('NAME C3', [['one']]);
  hex('db01 010203040506').copy(table, 20);
  return scratch({ 't.dbf': table, 't.dbf-journal': 'junk', ...more });
}

test('changes are refused until repair is told to go ahead', () => {
  const folder = stuck();
  expect(fails(folder, 'append', 't')).toContain('"dbfdesk repair t" shows what can be done');
  expect(succeeds(folder, 'repair', 't')).toMatch(/is damaged[^]*With --yes/);
  expect(fails(folder, 'repair', 't', '--yes', '--read-only')).toContain('read-only');
  expect(fails(folder, 'repair', 't', '--yes', '--undo')).toContain('nothing can be undone');
  expect(succeeds(folder, 'repair', 't', '--yes')).toContain('t.bak1.dbf');
  expect([succeeds(folder, 'append', 't'), readFileSync(join(folder, 't.bak1.journal'), 'latin1')]).toEqual([
    'Record 2 added.\n',
    'junk',
  ]);
});

test('where a table is called repair, the line that opened it on the full screen still does', () => {
  const folder = stuck({ 'REPAIR.DBF': tableBytes('COST N4', []) });
  expect(fails(folder, 'repair', 't')).toContain('The full screen needs a terminal');
  expect(succeeds(folder, 'repair', 't', '--dry-run')).toContain('With --yes');
});
