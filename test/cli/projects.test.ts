// Projects from the command line: reading their files, checking, building, and starting a build from elsewhere.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { Project } from '../../src/language/projects/project.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { COMMAND, dbfdesk, fails, succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';

const filesUnder = (folder) => readdirSync(folder, { recursive: true }).sort();

function start(script, ...args) {
  const bin = scratch();
  symlinkSync(COMMAND, join(bin, 'dbfdesk'));
  const env = { ...process.env, PATH: `${bin}:${dirname(process.execPath)}:${process.env.PATH}` };
  const { stdout, stderr } = spawnSync(script, args, { cwd: bin, env, encoding: 'utf8' });
  return (stdout + stderr).trim();
}

describe("a project's file", () => {
  const FROM_DBASE = [
    'Project File generated 03/23/2004 16:25:28',
    '[Project]',
    'Author=Ren\xe9e M\xfcller',
    'Main Program File=C:\\Old\\Shop\\START.PRG',
    'Splash Bitmap=logo.bmp',
    '[Contents]',
    'C:\\Old\\Shop\\start.prg,1,0',
    'C:\\Old\\Shop\\Forms\\Order.wfm,0,0',
    'gone.rep,0,0',
    '[Inno]',
    'Name=Setup',
    '',
  ].join('\r\n');

  test('from dBASE opens, and keeps every other byte when it is changed', () => {
    const folder = scratch({ 'start.prg': '', 'forms/order.wfm': '', 'a, b.prg': '' });
    const path = join(folder, 'shop.prj');
    writeFileSync(path, FROM_DBASE, 'latin1');
    const project = new Project(new Workspace(), path);
    expect([project.name, project.main]).toEqual(['shop', join(folder, 'start.prg')]);
    expect(project.members.map((one) => one.path)).toEqual([
      project.main,
      join(folder, 'forms/order.wfm'),
      undefined,
    ]);
    project.add([join(folder, 'a, b.prg'), project.main]);
    expect(readFileSync(path, 'latin1')).toBe(FROM_DBASE.replace('[Inno]', '"a, b.prg",0,0\r\n[Inno]'));
    expect(new Project(new Workspace(), path).paths).toContain(join(folder, 'a, b.prg'));
  });

  test.each([
    ['\ufeff', '', 'utf8'],
    ['\ufeff', '', 'utf16le'],
    ['', '\x1a', 'latin1'],
  ])('keeps %j at its start and %j at its end, in %s', (head, tail, encoding) => {
    const path = join(scratch(), 'shop.prj');
    const textWith = (name) => `${head}[Project]\r\nname=${name}\r\n[Contents]\r\n${tail}`;
    writeFileSync(path, textWith('Old'), encoding);
    new Project(new Workspace(), path).set('name', 'New');
    expect(readFileSync(path, encoding)).toBe(textWith('New'));
  });

  test.each([
    ['GEOGCS["GCS_WGS_1984"]', 'is not a project'],
    ['[dbfdesk]\nversion=2\n[Contents]', ':2: This file was saved by a newer dbfdesk'],
  ])('is refused if it holds %j', (text, message) => {
    expect(() => new Project(new Workspace(), join(scratch({ 'x.prj': text }), 'x.prj'))).toThrow(message);
  });
});

describe('a build', () => {
  test('brings what the programs and tables need, and runs from another folder whatever its names', () => {
    const name = "it's $(touch hit) `touch hit`.prj";
    const folder = scratch({
      [`shop/${name}`]:
        '[Project]\nmain=main\nparameters="Dear Ada"\nlog=..\\..\\made.txt\n[Contents]\nmain.prg,0,0\nparts.dbf,0,0\n..\\lib\\tools.prg,0,0\n',
      'shop/main.prg':
        '#include "shop.h"\nPARAMETERS who\nUSE parts INDEX byname\nDO tools\nDO extra\n?? who, SHOP, TRIM(name), note',
      'shop/extra.prg': '?? "extra "\nIF .F.\nUSE spare\nENDIF',
      'shop/shop.h': '#define SHOP "Mill"',
      'shop/unused.prg': '',
      'lib/tools.prg': '?? "tools "',
      'shop/make.prg':
        'CREATE TABLE spare (X N(1))\nCREATE TABLE parts (NAME C(9), NOTE M)\nINSERT INTO parts VALUES ("Nut", "small")\nINSERT INTO parts VALUES ("Bolt", "long")\nINDEX ON name TO byname',
    });
    succeeds(join(folder, 'shop'), 'do', 'make', '--dialect', 'dbase3');
    const [before, target] = [filesUnder(folder), join(scratch(), 'out')];
    const said = succeeds(folder, 'build', `shop/${name}`, target);
    expect(said).toMatch(/a build takes them: extra.prg and shop.h/);
    expect(said).toMatch(/a build lacks them: spare.dbf/);
    expect(filesUnder(folder)).toEqual(before);
    const inShop = ['byname.ndx', 'extra.prg', name, 'main.prg', 'parts.dbf', 'parts.dbt', 'shop.h'];
    expect(filesUnder(target)).toEqual([
      'lib',
      'lib/tools.prg',
      'made.txt',
      'shop',
      ...inShop.map((one) => `shop/${one}`),
      'start.sh',
    ]);
    expect(start(join(target, 'start.sh'))).toBe('tools extra Dear Ada Mill Bolt long');
    expect(existsSync(join(target, 'shop/hit'))).toBe(false);
    expect(fails(folder, 'build', `shop/${name}`, target)).toContain('exists already');
  });

  test('uses its own copies of the files that source aliases lead to', () => {
    const far = scratch({ 'deep/far.prg': '?? "far "', 'mine.prg': 'CREATE TABLE parts (X N(1))' });
    succeeds(far, 'do', 'mine');
    const ini = `; Ren\xe9e\r\n[SourcePath]\r\nLib=..\\lib\r\nFar=${far}\r\nspare=${scratch()}\r\n`;
    const folder = scratch({
      'shop/a.prj':
        '[Project]\nmain=go\n[Contents]\ngo.prg\n:lib:near.prg\n:far:deep\\far.prg\n:far:parts.dbf\n',
      'shop/go.prg': 'DO :lib:near\nDO :far:deep\\far\nUSE :far:parts\nAPPEND BLANK\n?? STR(RECCOUNT(), 1)',
      'lib/near.prg': '?? "near "',
    });
    writeFileSync(join(folder, 'shop/go.ini'), ini, 'latin1');
    const target = join(scratch(), 'out');
    succeeds(folder, 'build', 'shop/a.prj', target);
    expect(readFileSync(join(target, 'go.ini'), 'latin1')).toBe(
      ini.replace('..\\lib', 'lib').replace(far, 'far'),
    );
    expect(start(join(target, 'start.sh'))).toBe('near far 1');
    expect(succeeds(far, 'count', 'parts').trim()).toBe('0');
  });

  test('stops at faults, and replaces a zip file, only as told', () => {
    const folder = scratch({
      'a.prj': '[Project]\nmain=a.prg\n[Contents]\na.prg\ngone.wfm,0,0\nq.sql,0,0\n',
      'a.prg': '? 1\nFROB',
      'q.sql': 'SELECT FROM',
      'a.zip': 'older',
    });
    expect(fails(folder, 'build', 'a.prj', 'a.zip', '--allow-faults')).toContain('add --overwrite');
    const { stdout, stderr } = dbfdesk(folder, ['build', 'a.prj', 'a.zip', '--overwrite']);
    expect(stdout).toMatch(
      /a.prj:5: This file does not exist[^]*a.prj:6: [^]*a.prg:2: There is no command FROB/,
    );
    expect(stderr).toContain('a.prj has 3 faults. Nothing was built.');
    expect(readFileSync(join(folder, 'a.zip'), 'utf8')).toBe('older');
    succeeds(folder, 'build', 'a', 'a.zip', '--overwrite', '--allow-faults', '--dialect', 'foxpro2');
    const entries = unzipSync(readFileSync(join(folder, 'a.zip')));
    expect(Object.keys(entries).sort()).toEqual(['a.prg', 'a.prj', 'q.sql', 'start.sh']);
    expect(Buffer.from(entries['start.sh']).toString()).toContain("dbfdesk do --dialect 'foxpro2' './a.prj'");
  });
});
