import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { COMMAND, dbfdesk, exitCodeOf, fails, ROOT, succeeds } from '../support/command.ts';
import { controlled, MID_WRITE } from '../support/controlled.ts';
import { filesIn } from '../support/edits.ts';
import { testWith } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

const column = (folder: string, expression: string, table = 'orders') =>
  succeeds(folder, 'list', table, '--fields', expression, '--format', 'csv')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .join();

test('replace, append, delete, recall and pack say what they did', () => {
  const folder = shop();
  expect(
    succeeds(
      folder,
      'replace',
      'orders',
      '--set',
      'QTY=5',
      '--set',
      'NOTE=STR(QTY, 1) + customer->STATE',
      '--for',
      'ITEM = "Fins"',
      '--relate',
      'CUSTNO INTO customer',
    ),
  ).toBe('2 records changed.\n');
  expect(succeeds(folder, 'replace', 'orders', '--set', 'QTY=5', '--for', 'ORDERNO < 103')).toBe(
    '1 record changed. 1 other is so already.\n',
  );
  expect(
    succeeds(
      folder,
      'append',
      'orders',
      '--set',
      'ORDERNO=m->N',
      '--set',
      'NOTE=m->T',
      '--var',
      'N=108',
      '--var',
      'T=007',
    ),
  ).toBe('Record 8 added.\n');
  expect(succeeds(folder, 'delete', 'orders', '--for', 'ITEM = "Mask"')).toBe('3 records deleted.\n');
  expect(succeeds(folder, 'recall', 'orders', '--for', 'AMOUNT >= 20000')).toBe('2 records recalled.\n');
  expect(succeeds(folder, 'pack', 'orders', '--yes')).toMatch(
    /^2 deleted records removed .* leaving 6 records\. The backup is orders\.bak1\.dbf/,
  );
  expect(column(folder, 'STR(ORDERNO, 3) + LEFT(NOTE, 3)')).toBe(
    '1025OH,1045OH,105del,106no,"107a""b",108007',
  );
});

test('--dry-run shows old and new values, finds what would be refused, and writes nothing', () => {
  const folder = shop();
  const before = filesIn(folder);
  expect(
    succeeds(
      folder,
      'replace',
      'orders',
      '--set',
      'SHIPPED=ORDERED',
      '--for',
      'ORDERNO = 103',
      '--dry-run',
      '--read-only',
    ),
  ).toBe('Record 3, SHIPPED: (blank) -> 03/02/1989\n1 record would be changed.\n');
  expect(succeeds(folder, 'delete', 'orders', '--all', '--dry-run')).toBe('6 records would be deleted.\n');
  expect(succeeds(folder, 'append', 'orders', '--set', 'QTY=4', '--dry-run')).toMatch(
    /QTY: 4\n[^]*Record 8 would be added/,
  );
  expect(succeeds(folder, 'pack', 'orders', '--dry-run')).toMatch(/^1 deleted record would be removed/);
  expect(fails(folder, 'replace', 'orders', '--set', 'QTY=QTY*100', '--all', '--dry-run')).toMatch(
    /record 2, QTY: 1000 does not fit/,
  );
  expect(filesIn(folder)).toEqual(before);
});

test.each([
  ['delete'],
  ['replace', '--all'],
  ['replace', '--set', 'QTY=1'],
  ['delete', '--all', '--for', '.F.'],
  ['pack'],
])('%s %s is wrong usage', (name, ...options) => {
  expect(dbfdesk(shop(), [name, 'orders', ...options]).status).toBe(2);
});

test('a missing structural index and a database container are warned of', () => {
  const bytes = tableBytes('N N1', [[1]], { version: 0x30, container: 'shop.dbc' });
  bytes[28] = 1;
  const { status, stderr } = dbfdesk(scratch({ 't.dbf': bytes }), ['replace', 't', '--set', 'N=2', '--all']);
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(
      /announces a structural index[^]*shop\.dbc, whose rules and triggers are not enforced/,
    ),
  ]);
});

test('a limit on the size of files, met half way, leaves the table as it was', () => {
  const folder = scratch({
    't.dbf': tableBytes(
      'N N1,PAD C200',
      Array.from({ length: 400 }, () => [1]),
    ),
  });
  const before = filesIn(folder);
  for (const change of ['replace t --set N=2 --all', 'append t', 'delete t --for "MOD(RECNO(), 100) = 1"']) {
    const { status, stderr } = spawnSync(
      'sh',
      ['-c', `ulimit -f 50; exec "$0" "$1" ${change}`, process.execPath, COMMAND],
      { cwd: folder, encoding: 'utf8' },
    );
    expect([status, stderr, filesIn(folder)]).toEqual([
      1,
      expect.stringMatching(/^Cannot write t\.dbf: the file would grow[^.]*\.[^.]*\.\n$/),
      before,
    ]);
  }
});

test.each(['SIGTERM', 'SIGKILL'] as const)(
  '%s in the middle of a replace leaves no row changed',
  async (signal) => {
    const one = tableBytes('NAME C100', [['old']]);
    one.writeUInt32LE(20_000, 4);
    const folder = scratch({
      't.dbf': Buffer.concat([one.subarray(0, 65), Buffer.alloc(20_000 * 101, one.subarray(65, 166))]),
    });
    const command = controlled(MID_WRITE);
    const { child, exitCode } = command.start(folder, 'replace', 't', '--set', 'NAME="new"', '--all');
    await command.pauses();
    expect(readFileSync(join(folder, 't.dbf'), 'latin1').match(/new|old/g)).toEqual(
      expect.arrayContaining(['new', 'old']),
    );
    child.kill(signal);
    command.resume();
    await exitCode;
    const { stdout, stderr } = dbfdesk(folder, ['count', 't', '--for', 'NAME = "new"']);
    expect(stdout).toBe('0\n');
    expect(stderr).toMatch(signal === 'SIGTERM' ? /^$/ : /the change is undone/);
  },
);

test('eight processes that edit at once lose no update', async () => {
  const folder = scratch({
    't.dbf': tableBytes(
      'N N5,WHO N1,M M10',
      Array.from({ length: 150 }, () => [0]),
      { version: 0x83 },
    ),
    't.dbt': memoBytes('III', []).file,
  });
  const script = `
    performance.now = () => 0; // No writer runs out of patience.
    const { openTable } = await import(${JSON.stringify(pathToFileURL(`${ROOT}dist/index.js`))});
    const [who, table] = [Number(process.argv[1]), openTable('t', { settings: { reprocess: '600' }, onWarning() {} })];
    for (let round = 0; round < 10; round++) {
      await table.replace({ N: { expression: 'N + 1' }, M: { expression: 'M + "' + who + '"' } }, { for: 'RECNO() = 1' });
      await table.replace({ N: { expression: 'N + 1' } }, { for: 'RECNO() <= 150' });
      await table.append({ WHO: who, M: 'of ' + who });
    }`;
  const workers = Array.from({ length: 8 }, (_, who) =>
    spawn(process.execPath, ['--input-type=module', '-e', script, String(who + 1)], {
      cwd: folder,
      stdio: 'inherit',
    }),
  );
  expect(await Promise.all(workers.map(async (worker) => (await once(worker, 'exit'))[0]))).toEqual(
    Array(8).fill(0),
  );
  const count = (condition: string) => Number(succeeds(folder, 'count', 't', '--for', condition));
  expect([count('N = 160 .AND. LEN(M) = 80'), count('N = 80'), count('M == "of " + STR(WHO, 1)')]).toEqual([
    1, 149, 80,
  ]);
  expect(await exitCodeOf(folder, 'check', 't')).toBe(0);
});

describe("another program's locks", () => {
  const testWithPerl = testWith('perl', 'perl -MFcntl -e 1');
  const HEADER = 32 * 10 + 1;
  const RECORD = 69;

  /** Perl takes a classic fcntl lock, as Harbour and Samba do. */
  async function whileHeld(path: string, lock: string, work: () => unknown) {
    const holder = spawn('perl', [
      '-MFcntl=:DEFAULT,:flock',
      '-e',
      `open my $f, '+<', $ARGV[0] or die; ${lock} or die; $| = 1; print 1; <STDIN>`,
      path,
    ]);
    await once(holder.stdout, 'data');
    try {
      await work();
    } finally {
      holder.stdin.end();
      await once(holder, 'exit');
    }
  }
  const bytes = (start: number, length = 1) =>
    `fcntl($f, F_SETLK, my $l = pack('s s x4 q q x8', F_WRLCK, 0, ${start}, ${length}))`;
  const replace = (recno: number, ...more: string[]) => [
    'replace',
    'orders',
    '--set',
    'QTY=QTY+1',
    '--for',
    `RECNO() = ${recno}`,
    '--setting',
    'reprocess=0',
    ...more,
  ];

  for (const [scheme, header, record] of [
    ['clipper', 1_000_000_000, 1_000_000_003],
    ['clipper2', 4_000_000_000, 4_000_000_003],
    ['foxpro', 0x40000000, 0x40000000 + HEADER + 2 * RECORD],
    ['foxpro', 0x7ffffffe, 0x7ffffffe - 3],
    ['dbase', 0xefffffff, 0xeffffffe - 3],
  ] as const) {
    testWithPerl(`${scheme}: a record at ${record} and the header at ${header}`, async () => {
      const folder = shop();
      const path = join(folder, 'orders.dbf');
      expect([readFileSync(path).readUInt16LE(8), readFileSync(path).readUInt16LE(10)]).toEqual([
        HEADER,
        RECORD,
      ]);
      await whileHeld(path, bytes(record), () => {
        expect(fails(folder, ...replace(3))).toMatch(/orders\.dbf, record 3 is in use/);
        expect(fails(folder, ...replace(3, '--setting', `locks=${scheme}`))).toMatch(/record 3 is in use/);
        expect(fails(folder, 'pack', 'orders', '--yes', '--setting', 'reprocess=0')).toMatch(
          /record 3 is in use/,
        );
        succeeds(folder, ...replace(2));
        succeeds(folder, ...replace(3, '--setting', `locks=${scheme === 'dbase' ? 'clipper' : 'dbase'}`));
      });
      await whileHeld(path, bytes(header), () => {
        expect(fails(folder, 'append', 'orders', '--setting', 'reprocess=0')).toMatch(/in use/);
        succeeds(folder, ...replace(2));
      });
    });
  }

  testWithPerl('a file lock, a memo lock and exclusive use stop a change, but not a reading', async () => {
    const folder = shop({
      'm.dbf': tableBytes('M M10', [['']], { version: 0xf5 }),
      'm.fpt': memoBytes('fox', []).file,
    });
    await whileHeld(join(folder, 'orders.dbf'), bytes(1_000_000_001, 1_000_000_000), () => {
      expect(fails(folder, ...replace(1))).toMatch(/orders\.dbf is in use/);
      expect(fails(folder, 'append', 'orders', '--setting', 'reprocess=0')).toMatch(/in use/);
    });
    await whileHeld(join(folder, 'm.fpt'), bytes(0), () =>
      expect(fails(folder, 'replace', 'm', '--set', 'M="a"', '--all', '--setting', 'reprocess=0')).toMatch(
        /memo file locked/,
      ),
    );
    await whileHeld(join(folder, 'orders.dbf'), 'flock($f, LOCK_EX)', () => {
      expect(fails(folder, ...replace(1))).toMatch(/exclusive use/);
      expect(dbfdesk(folder, ['count', 'orders'])).toMatchObject({
        status: 0,
        stdout: '6\n',
        stderr: expect.stringContaining('exclusive use'),
      });
    });
  });

  testWithPerl('a change waits under REPROCESS until the record is free', async () => {
    const folder = shop();
    let exit!: Promise<unknown>;
    await whileHeld(join(folder, 'orders.dbf'), bytes(1_000_000_001), async () => {
      const patient = controlled({ pauseAfter: 'sleep' });
      exit = patient.start(folder, ...replace(1, '--setting', 'reprocess=300')).exitCode;
      await patient.pauses();
      patient.resume();
      expect(fails(folder, ...replace(1, '--setting', 'reprocess=5'))).toMatch(/in use/);
    });
    expect([await exit, column(folder, 'QTY')]).toEqual([0, '3,10,0,5,7,3']);
  });
});
