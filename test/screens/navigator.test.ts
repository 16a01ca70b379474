// The navigator and its projects, as a user meets them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { clock } from '../support/clock.ts';
import { succeeds } from '../support/command.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

const PROJECT = '[Project]\nmain=hello.prg\nparameters=Ada\n[Contents]\nhello.prg,0,0\n';
const FILES = {
  'hello.prg': 'PARAMETERS who\n? "Hello", who',
  'east.sql': 'SELECT region FROM rep WHERE repno = 1',
  'cities.report': '[report]\nversion=1\ntitle=Our cities\n[column]\nexpression=CITY\n',
  'map.prj': 'GEOGCS["GCS_WGS_1984"]',
  'older/plan.prg': '',
};
const read = ({ folder }, name) => readFileSync(join(folder, name), 'utf8');

describe('the navigator', () => {
  test('opens from the first screen, lists by kind, and looks in another folder', async () => {
    const user = await story({ folder: shop(FILES), hasNoTable: true });
    user.sees('Programs and forms...');
    user.seesNo('map.prj');
    await user.keys('{Ctrl+R}{Right}');
    user.sees('◄ Projects ►', 'Look in...', 'New...', 'Tables 3');
    user.seesNo('map.prj');
    await user.keys('{Right}{Right}{Right}');
    user.sees('hello.prg Program', 'Press R to run, E to edit or T to debug.');
    await user.keys('d');
    user.sees('hello.prg has no designer.');
    await user.keys('{Esc}lAnother{Enter}older{Enter}{Enter}');
    expect(user.selected()).toContain('plan.prg');
  });

  test('looks in the folder of a source alias', async () => {
    const user = await story({
      folder: shop({ ...FILES, 'hello.ini': '[SourcePath]\nPlans=OLDER\ngone=nowhere\n' }),
    });
    await user.keys('/anl');
    user.seesNo(':gone:');
    await user.keys(':plans{Enter}');
    expect(user.selected()).toContain('plan.prg');
  });

  test('runs and designs tables, reports and SQL', async () => {
    const user = await story({ folder: shop(FILES) });
    await user.keys('/anfcities{Enter}r{Enter}');
    user.sees('Our cities', 'Toledo');
    await user.keys('{Esc}d{Enter}');
    user.sees('CITY', 'Our cities');
    await user.keys('{Esc}frep.{Enter}d');
    user.sees('REGION character');
    await user.keys('{Esc}feast{Enter}d');
    user.sees('Criteria');
    await user.keys('{Esc}{Enter}');
    user.sees('RESULT', 'East');
    await user.keys('/anforders{Enter}{Enter}');
    expect(user.rows()).toContain(101);
  });

  test('runs, debugs and edits a program', async () => {
    const user = await story({ folder: shop(FILES) });
    await user.keys('/anfhello{Enter}r');
    user.sees('Hello .F.');
    await user.keys('{Enter}');
    user.sees('Look in:');
    await user.keys('e* Mine{Enter}{Ctrl+W}');
    expect(read(user, 'hello.prg')).toMatch(/^\* Mine\nPARAM/);
    await user.keys('t');
    user.sees('PARAMETERS who');
  });

  test.each([
    ['Form', 'Close'],
    ['Menu', 'File'],
  ])('makes a new %s that runs', async (kind, text) => {
    const user = await story();
    await user.keys(`/ann${kind}{Enter}1st try{Enter}{Ctrl+W}r`);
    user.sees(text);
    user.seesNo('Look in:');
  });

  test('makes and changes nothing under --read-only', async () => {
    const user = await story({ folder: shop({ ...FILES, 'shop.prj': PROJECT }), isReadOnly: true });
    await user.keys('/ann');
    user.sees('No file can be made, because of --read-only.');
    await user.keys('{Esc}fshop{Enter}{Enter}pr');
    user.sees('No project can be changed');
    expect(read(user, 'shop.prj')).toBe(PROJECT);
  });

  test("gives the first screen's saved work the room for long names", async () => {
    const name = 'unpaid orders of the last quarter.sql';
    const user = await story({ folder: shop({ [name]: '' }), hasNoTable: true });
    user.sees('unpaid orders of the last quarter', 'Records Size Links');
    await user.keys('{Right}');
    expect(user.selected()).toBe(name);
  });
});

describe('a project', () => {
  test('is made, filled, run and built, and takes in the files that are made while it is open', async () => {
    const user = await story({ folder: shop(FILES) });
    await user.keys('/an{Right}nshop{Enter}pahello{Enter}pmpsParam{Enter}Ada{Enter}{Esc}pe');
    user.sees('Hello Ada');
    await user.keys('{Enter}{Esc}/tcblank{Enter}/dCOPY TO copied{Enter}COPY TO notes.txt SDF{Enter}{Esc}/an');
    user.sees('hello.prg Main program', 'blank.dbf Table', 'copied.dbf Table');
    await user.keys('pb{Enter}');
    user.sees('shop.zip is built, with 6 files.');
    await user.keys('pb{Enter}');
    user.sees('Replace shop.zip?');
    await user.keys('{Esc}pc{Esc}/tclater{Enter}');
    expect(read(user, 'shop.prj')).toBe(
      '[dbfdesk]\nversion=1\n\n[Project]\nname=shop\nmain=hello.prg\nparameters=Ada\n\n[Contents]\nhello.prg,0,0\nblank.dbf,0,0\ncopied.dbf,0,0\n',
    );
  });

  test("leaves out a running program's work files", async () => {
    const files = { 'shop.prj': PROJECT, 'hello.prg': 'PARAMETERS who\nCREATE TABLE work (X N(1))' };
    const user = await story({ folder: shop(files) });
    await user.keys('/dMODIFY PROJECT shop{Enter}{Esc}DO hello{Enter}');
    expect([existsSync(join(user.folder, 'work.dbf')), read(user, 'shop.prj')]).toEqual([true, PROJECT]);
  });

  test('lists its faults, and opens the editor at one', async () => {
    const user = await story({
      folder: shop({ 'shop.prj': PROJECT, 'hello.prg': '? 1\nFROB' }),
      hasNoTable: true,
    });
    await user.keys('{Right}{Enter}pv');
    user.sees('shop.prj has 1 fault.', 'hello.prg:2 There is no command FROB');
    await user.keys('{Enter}* {Ctrl+W}pv');
    user.sees('shop.prj has no fault in its 1 file.');
  });

  test('has its check stopped by Esc', async () => {
    const names = ['a', 'b', 'c', 'd', 'e', 'f'].map((name) => `${name}.prg`);
    const files = { ...FILES, ...Object.fromEntries(names.map((name) => [name, 'FROB'])) };
    const user = await story({ folder: shop({ ...files, 'shop.prj': PROJECT + names.join('\n') }) });
    await user.keys('/dMODIFY PROJECT shop{Enter}p');
    clock.race();
    user.typeAhead('v');
    await user.until(/Checking/);
    await user.keys('{Esc}');
    user.sees('Stopped.');
    await user.keys('pv');
    user.sees('shop.prj has 6 faults.');
  });

  test('is built by a recorded macro, unattended', async () => {
    const user = await story({ folder: shop({ ...FILES, 'shop.prj': PROJECT }) });
    await user.keys('/mr/an{Right}{Enter}pb{Enter}{Esc}/msSave{Enter}ship{Enter}{Enter}');
    const other = shop({
      ...FILES,
      'shop.prj': PROJECT,
      'a.prj': PROJECT,
      'ship.keys': read(user, 'ship.keys'),
    });
    expect(read(user, 'ship.keys')).not.toContain('goto hello.prg');
    succeeds(other, 'run', 'ship.keys', 'orders');
    expect(existsSync(join(other, 'shop.zip'))).toBe(true);
  });

  test('is no obstacle to a table that is named project', async () => {
    const user = await story();
    await user.keys(
      '/dCOPY STRUCTURE EXTENDED TO s{Enter}CREATE project FROM s{Enter}? "[" + ALIAS() + "]"{Enter}',
    );
    user.sees('[PROJECT]');
  });
});
