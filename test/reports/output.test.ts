import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { everyType } from '../support/every-type.ts';
import { testWith } from '../support/outside.ts';
import { shop } from '../support/shop.ts';

const OVER =
  '[report]\ntitle=Over {LEAST}\ncondition=AMOUNT > m->least\n[question]\nname=least\ntype=N\n[column]\nexpression=ORDERNO\n';

test('a design takes its parameters from --var, and a fault stops it before anything prints', () => {
  const folder = shop({ 'Over.report': OVER, 'bad.report': OVER.replace('ORDERNO', 'GONE') });
  expect(succeeds(folder, 'report', 'orders', '--form', 'over', '--var', 'least=14000')).toMatch(
    /Over 14000[^]*103\s+106\s+ORDERS .* Page 1 of 1\n$/,
  );
  expect(succeeds(folder, 'report', 'orders', '--form', 'over', '--var', 'least=99999')).toContain(
    'No rows match.',
  );
  expect(fails(folder, 'report', 'orders', '--form', 'over')).toContain('--var LEAST');
  expect(fails(folder, 'report', 'orders', '--form', 'bad', '--var', 'least=1', '--out', 'a.txt')).toMatch(
    /bad\.report:8: .*GONE/,
  );
  expect(fails(folder, 'report', 'orders', '--out', 'orders.dbf')).toContain('.pdf, .html or .txt');
  expect(existsSync(join(folder, 'a.txt'))).toBe(false);
});

test('data stays text in HTML and on a terminal', async () => {
  const folder = await everyType();
  succeeds(folder, 'report', 'all', '--by', 'NAME', '--out', 'a.html');
  const page = readFileSync(join(folder, 'a.html'), 'utf8');
  expect([
    page.includes('NAME: =1+2 &lt;b&gt;&amp;|*'),
    page.includes('<b>'),
    page.includes('12,345,678,901,234,567.94'),
  ]).toEqual([true, false, true]);
  expect(succeeds(folder, 'report', 'all', '--fields', 'CHR(27) + "[2J"')).not.toContain('\x1b');
});

testWith("Debian's poppler-utils", 'which pdftotext')(
  'a PDF has Latin, Greek and Cyrillic, and tells what its font lacks',
  () => {
    const folder = shop();
    expect(
      dbfdesk(folder, ['report', 'rep', '--fields', '"Zoë Ωμέγα Жук 日",REGION', '--out', 'a.pdf']).stderr,
    ).toContain('lacks 日');
    expect(execFileSync('pdftotext', ['-layout', join(folder, 'a.pdf'), '-'], { encoding: 'utf8' })).toMatch(
      /Zoë Ωμέγα Жук.*West[^]*Page 1 of 1/,
    );
  },
);

test("the print command is the user's own, and no shell sees it", () => {
  const folder = shop();
  const print = (command: string, ...more: string[]) =>
    dbfdesk(folder, ['report', 'rep', '--print', '--setting', `printer=${command}`, ...more]);
  expect(print('tee "a b;$HOME"', '--setting', 'printas=text').status).toBe(0);
  expect(readFileSync(join(folder, 'a b;$HOME'), 'utf8')).toContain('West');
  expect(print('no-such-printer').stderr).toContain('cannot be started');
  expect(print('tee out', '--restricted').stderr).toContain('--restricted');
  expect(fails(shop({ 'dbfdesk.ini': 'printer=tee out' }), 'report', 'rep', '--print')).toContain(
    'may not give printer',
  );
});
