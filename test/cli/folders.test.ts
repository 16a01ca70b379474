import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { shop, shopFiles } from '../support/shop.ts';

test('a zip file is checked, searched and compared like its folder, and values keep their types in JSON', () => {
  const folder = shop();
  succeeds(folder, 'snapshot', '.', 'old.zip');
  succeeds(folder, 'replace', 'orders', '--set', 'AMOUNT=1.5', '--for', 'ORDERNO=102');
  const { status, stdout } = dbfdesk(folder, [
    'diff',
    'old.zip',
    'orders',
    '--key',
    'ORDERNO',
    '--format',
    'json',
    '--exit-code',
  ]);
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    [{ change: 'changed', key: 102, field: 'AMOUNT', old: 10000, new: 1.5 }],
  ]);
  expect(succeeds(folder, 'find', '10000', 'old.zip', '--format', 'csv')).toBe(
    'table,recno,field,value\norders,2,AMOUNT,10000.00\n',
  );
  expect(succeeds(folder, 'check', 'old.zip')).toContain('3 tables checked, no fault found.');
});

test('a table named like a subcommand still opens on the full screen', () => {
  const folder = shop({ 'find.dbf': shopFiles()['rep.dbf'] });
  expect(fails(folder, 'find', 'orders', '--encoding', 'cp850')).toContain('needs a terminal');
  expect(succeeds(folder, 'find', 'east')).toContain('East');
});
