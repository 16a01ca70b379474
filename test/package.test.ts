import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { ROOT } from './support/command.ts';
import { scratch } from './support/scratch.ts';
import { tableBytes } from './support/table-bytes.ts';

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** Packs a copy that has no scripts, since packing in place would rebuild dist/ under the other tests. */
function packed(folder: string) {
  const copy = scratch();
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  for (const name of manifest.files) cpSync(join(folder, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  return join(copy, run(copy, 'npm', 'pack', '--silent').trim());
}

test('the packed command and API work outside the checkout, with their types', () => {
  const tarball = packed(ROOT);
  expect(readFileSync(join(ROOT, 'README.md'), 'utf8')).toContain(tarball.split('/').at(-1));
  const home = scratch({
    'package.json': '{ "type": "module" }',
    'japan.dbf': tableBytes('CITY C8', [[iconv.encode('東京', 'cp932')]], { mark: 0x7b }),
    'use.ts':
      "import { openTable, type FieldValue } from 'dbfdesk';\nconst city: FieldValue = openTable('japan').evaluate('CITY', 1);\nconsole.log(city);",
  });
  // With what it depends on in place, the install needs no network.
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  for (const path of Object.keys(packages).filter(
    (one) => one && !packages[one].dev && existsSync(join(ROOT, one)),
  ))
    cpSync(join(ROOT, path), join(home, path), { recursive: true });
  run(home, 'npm', 'install', '--offline', '--no-audit', '--ignore-scripts', tarball);
  const dbfdesk = (...args: string[]) => run(home, join(home, 'node_modules/.bin/dbfdesk'), ...args);
  dbfdesk('demo', '.');
  dbfdesk('replace', 'rep', '--set', 'REGION="Far"', '--all');
  dbfdesk('report', 'orders', '--form', 'bystate', '--query', 'LATE', '--out', 'late.pdf');
  dbfdesk('run', 'bigohio.keys', 'orders', '--var', 'least=10000');
  expect([dbfdesk('count', 'orders', '--query', 'BIGOHIO'), dbfdesk('list', 'japan')]).toEqual([
    '125\n',
    'CITY\n東京\n',
  ]);
  run(home, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts');
  expect(run(home, process.execPath, 'use.js')).toBe('東京\n');
});
