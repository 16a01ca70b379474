import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { userFolder } from '../../src/base/environment.ts';
import { Access } from '../../src/engine/access.ts';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { addFiles } from '../support/scratch.ts';
import { premises, SECRET, watchFiles } from './premises.ts';

test('a restricted program calls the sources beside it and the class library, but reads nothing else there', () => {
  const { data, outside } = premises();
  addFiles(outside, {
    'menu.prg': 'SET PROCEDURE TO :dbfdesk:buttons\nDO helper\n? MEMOREAD("../outside/private.txt")',
    'helper.prg': '? "helped"',
  });
  const { stdout, stderr } = dbfdesk(data, ['do', '../outside/menu', '--restricted']);
  expect(stdout.trim()).toBe('helped');
  expect(stderr).toContain('private.txt cannot be read, because of --restricted.');
});

test('a restricted user keeps their own settings, --config, a keymap and --procedure', () => {
  const { data, outside } = premises();
  addFiles(userFolder(), { 'dbfdesk.ini': 'century=on' });
  addFiles(outside, {
    'site.ini': 'mark=-\nkeymap=keys.json',
    'keys.json': '{}',
    'lib.prg': 'FUNCTION twice(n)\nRETURN 2 * n',
  });
  const flags = ['--restricted', '--config', '../outside/site.ini', '--procedure', '../outside/lib'];
  expect(succeeds(data, 'list', 'orders', '--fields', 'ORDERED,twice(ORDERNO)', ...flags)).toMatch(
    /30-12-1988 +202/,
  );
  succeeds(data, 'run', 'mine', 'orders', ...flags);
});

test.each(['dbfdesk.ini', 'orders.rules', 'orders.cdx'])(
  'a restricted user is not shown the file that %s links to',
  (name) => {
    const { data } = premises();
    rmSync(join(data, name), { force: true });
    symlinkSync('../outside/private.txt', join(data, name));
    expect(fails(data, 'check', 'orders', '--restricted')).toContain(
      `${name} cannot be read, because of --restricted.`,
    );
  },
);

test('a restricted user cannot open another file as an index', () => {
  const { data } = premises();
  symlinkSync('../outside/private.txt', join(data, 'key.ntx'));
  expect(fails(data, 'list', 'orders', '--index', 'key.ntx', '--restricted')).toContain(
    'because of --restricted',
  );
});

test.skipIf(!existsSync('/proc/self/environ'))(
  'the environment is not read as a file, even from the root folder',
  () => {
    const access = new Access('restricted');
    access.admit('/');
    expect(access.files.readText(join(premises().outside, 'private.txt'))).toBe(SECRET);
    expect(() => access.files.open('/proc/self/environ')).toThrow('because of --restricted');
  },
);

test('a read-only user changes neither the file of --config nor, through the error log, the rules', () => {
  const { root, data, outside } = premises();
  addFiles(outside, { 'site.cfg': '', 'p.prg': '= STRTOFILE("run=on", "../outside/site.cfg")' });
  const changed = watchFiles(root);
  const flags = ['--read-only', '--config', '../outside/site.cfg', '--setting', 'errorlog=orders.rules'];
  expect(fails(data, 'do', '../outside/p', ...flags)).toContain(
    'site.cfg cannot be changed, because of --read-only.',
  );
  expect(changed()).toEqual([]);
});

test("a view's form file runs when the form is called up, and not before", () => {
  const { data } = premises();
  addFiles(data, {
    'own.wfm': 'class OwnForm of FORM\n= STRTOFILE("x", "ran.txt")\nendclass',
    'formed.view': '[view]\nversion=1\n[area]\nfile=orders.dbf\nrecord=on\nform=own.wfm\n',
    'look.keys': 'keys {Down}\naction view.open\npick formed\nkeys {Down}',
    'edit.keys': 'action record.form',
  });
  succeeds(data, 'list', '--view', 'formed');
  succeeds(data, 'run', 'look', '--view', 'formed');
  expect(existsSync(join(data, 'ran.txt'))).toBe(false);
  dbfdesk(data, ['run', 'edit', '--view', 'formed']);
  expect(existsSync(join(data, 'ran.txt'))).toBe(true);
});
