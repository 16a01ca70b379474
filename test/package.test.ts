import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { ROOT } from './support/command.ts';
import { testWith } from './support/outside.ts';
import { addFiles, scratch } from './support/scratch.ts';
import { tableBytes } from './support/table-bytes.ts';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** A search path with npm, git and what their scripts call, but no compiler, no make and no Python. */
function bareTools() {
  const folder = scratch();
  for (const name of ['node', 'npm', 'git', 'sh', 'env', 'sed', 'basename', 'uname']) {
    const path = spawnSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).stdout.trim();
    if (path) symlinkSync(path, join(folder, name));
  }
  return folder;
}

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, PATH: bareTools() },
  });

const commandIn =
  (home: string) =>
  (...args: string[]) =>
    run(home, join(home, 'node_modules/.bin/dbfdesk'), ...args);

function copyOf(paths: string[], folder = scratch()) {
  for (const path of paths) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  return folder;
}

/** Packs a copy that has no scripts, since packing in place would rebuild dist/ under the other tests. */
function packed() {
  const copy = copyOf(manifest.files);
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  return join(copy, run(copy, 'npm', 'pack', '--silent').trim());
}

function committed() {
  const shipped = manifest.files.filter((name: string) => name !== 'dist');
  const copy = copyOf([...shipped, 'src', 'scripts', 'package.json', 'package-lock.json', '.gitignore']);
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  run(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'All');
  return `git+file://${copy}`;
}

/** With the dependencies in place, and the build tools in npm's cache, the install needs no network. */
function installed(source: string) {
  const home = scratch({ 'package.json': '{ "type": "module" }' });
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  copyOf(
    Object.keys(packages).filter((one) => one && !packages[one].dev && existsSync(join(ROOT, one))),
    home,
  );
  run(home, 'npm', 'install', '--prefer-offline', '--no-audit', source);
  return home;
}

function expectWholeProduct(home: string) {
  const dbfdesk = commandIn(home);
  addFiles(home, {
    'japan.dbf': tableBytes('CITY C8', [[iconv.encode('東京', 'cp932')]], { mark: 0x7b }),
    'vi.keys': 'keymap vi\nkeys jj\nexpect Rec 3/\nkeys {F1}\nexpect Help\nkeys {Esc}\n',
    'use.ts':
      "import { openTable, type FieldValue } from 'dbfdesk';\nconst city: FieldValue = openTable('japan').evaluate('CITY', 1);\nconsole.log(city);",
  });
  cpSync(join(ROOT, 'examples/order-entry'), home, { recursive: true });
  dbfdesk('demo', '.');
  dbfdesk('replace', 'rep', '--set', 'REGION="Far"', '--all');
  dbfdesk('report', 'orders', '--form', 'bystate', '--query', 'LATE', '--out', 'late.pdf');
  expect(readFileSync(join(home, 'late.pdf'), 'latin1')).toContain('DejaVu');
  dbfdesk('export', 'rep', 'rep.xlsx');
  dbfdesk('import', 'rep.xlsx', 'again');
  dbfdesk('run', 'bigohio.keys', 'orders', '--var', 'least=10000');
  dbfdesk('run', 'vi.keys', 'orders');
  expect(dbfdesk('count', 'orders', '--query', 'BIGOHIO')).toBe('125\n');
  expect(dbfdesk('count', 'again', '--for', 'REGION = "Far"')).toBe(dbfdesk('count', 'rep'));
  expect(dbfdesk('list', 'japan')).toBe('CITY\n東京\n');
  // This application is built on the class library.
  dbfdesk('run', 'order.keys', '--do', 'start');
  expect(dbfdesk('count', 'orders', '--for', 'ORDERNO = 3001')).toBe('1\n');
  run(home, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts');
  expect(run(home, process.execPath, 'use.js')).toBe('東京\n');
}

test('from npm pack, the command and the API work outside the checkout', () => {
  const tarball = packed();
  expect(readFileSync(join(ROOT, 'README.md'), 'utf8')).toContain(tarball.split('/').at(-1));
  expectWholeProduct(installed(tarball));
});

testWith('git', 'git --version')(
  'from a git URL, the command and the API work outside the checkout',
  () => expectWholeProduct(installed(committed())),
  240_000,
);

test('without the lock library, reading works, and writing says why it will not', () => {
  const home = installed(packed());
  const dbfdesk = commandIn(home);
  dbfdesk('demo', '.');
  rmSync(join(home, 'node_modules/@koromix'), { recursive: true });
  const before = readFileSync(join(home, 'rep.dbf'));
  expect(dbfdesk('count', 'orders')).toBe('2000\n');
  dbfdesk('export', 'rep', 'rep.csv');
  expect(() => dbfdesk('delete', 'rep', '--all')).toThrow(
    'Tables cannot be changed here, because they cannot be locked: the koffi package did not load.',
  );
  expect(readFileSync(join(home, 'rep.dbf'))).toEqual(before);
});

test('every dependency is used by the built package', () => {
  const bundle = readFileSync(join(ROOT, 'dist/bundle.js'), 'utf8');
  const unused = Object.keys(manifest.dependencies).filter(
    (name) => !RegExp(`["\`]${name}["/]`).test(bundle),
  );
  expect(unused).toEqual([]);
});
