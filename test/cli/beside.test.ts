// Beside another process that has the files open. The offsets are those at which Harbour and TDbf were seen to lock.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, fails, succeeds } from '../support/command.ts';
import { filesIn } from '../support/edits.ts';
import { testWith } from '../support/outside.ts';
import { attemptProgram, printed } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

const testWithPython = testWith('python3', 'python3 -c "import fcntl"');
const ONE_TRY = ['--setting', 'reprocess=0'];
const HARBOUR_64 = 0x7f00000000000000n;
const HOLD = `import fcntl, sys
file = open(sys.argv[1], "r+b")
for start in sys.argv[2:]: fcntl.lockf(file, fcntl.LOCK_EX, 1, int(start))
print(flush=True); sys.stdin.read()`;
const PROBE = `import fcntl, sys
file = open(sys.argv[1], "r+b")
for start in sys.argv[2:]:
    try: fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, int(start)); print("free")
    except OSError: print("held")`;

async function whileHeld(path: string, bytes: (number | bigint)[], work: () => unknown) {
  const holder = spawn('python3', ['-c', HOLD, path, ...bytes.map(String)]);
  await once(holder.stdout, 'data');
  try {
    await work();
  } finally {
    holder.stdin.end();
    await once(holder, 'exit');
  }
}

function probe(path: string, bytes: (number | bigint)[]) {
  const { stdout } = spawnSync('python3', ['-c', PROBE, path, ...bytes.map(String)], { encoding: 'utf8' });
  return stdout.trim().split('\n');
}

function indexed(index: string) {
  const folder = shop();
  const tag = /[cm]dx$/.test(index) ? ['--tag', 'K'] : [];
  succeeds(folder, 'index', 'orders', '--on', 'QTY', '--to', index, ...tag);
  return folder;
}

const replace = (recno: number, ...more: string[]) => [
  ...['replace', 'orders', '--set', 'QTY=QTY+1', '--for', `RECNO()=${recno}`],
  ...ONE_TRY,
  ...more,
];

/** Runs a program in `folder`, and calls `look` while the program stands at its last line. */
async function during(folder: string, source: string, look: () => void) {
  let looks = 0;
  const onPrint = (text: string) => void (text.includes('now') && (looks++, look()));
  const outcome = await attemptProgram(`${source}\n?? "now"`, {
    folder,
    onPrint,
    settings: { reprocess: 0 },
  });
  expect([outcome.error, looks]).toEqual([undefined, 1]);
}

for (const index of ['orders.cdx', 'k.ntx'])
  testWithPython(`the locks of ${index} go by the scheme`, async () => {
    const folder = indexed(index);
    for (const [scheme, byte] of [
      ['clipper', 1_000_000_000],
      ['clipper2', 0xffff1234],
      ['foxpro', 0x7ffffffe],
      ['harbour64', 0x7fffffff00000001n],
    ] as const)
      await whileHeld(join(folder, index), [byte], () => {
        for (const locks of ['auto', scheme])
          expect(fails(folder, ...replace(1, '--index', index, '--setting', `locks=${locks}`))).toMatch(
            `${index} is in use`,
          );
      });
  });

testWithPython(
  "TDbf's and 64-bit Harbour's record locks keep out a change of that record alone",
  async () => {
    const folder = indexed('orders.mdx');
    for (const byte of [0x7fffffff - 3, HARBOUR_64 + 3n])
      await whileHeld(join(folder, 'orders.dbf'), [byte], () => {
        expect(fails(folder, ...replace(3))).toMatch(/record 3 is in use/);
        for (const recno of [2, 4]) succeeds(folder, ...replace(recno));
      });
  },
);

testWithPython("beside a CDX, FoxPro's locks are not taken for TDbf's", async () => {
  const folder = indexed('orders.cdx');
  await whileHeld(join(folder, 'orders.dbf'), [0x7ffffffe, 0x7ffffffe - 3], () => {
    for (const recno of [1, 4]) succeeds(folder, ...replace(recno));
  });
});

testWithPython('with no index to tell, both are kept out, but another dbfdesk has the next record', () => {
  const folder = shop();
  return during(folder, 'USE orders\nGO 3\nx = RLOCK()', () => {
    expect(probe(join(folder, 'orders.dbf'), [0x7fffffff - 3, 0x7ffffffe - 3])).toEqual(['held', 'held']);
    expect(fails(folder, ...replace(3))).toMatch(/record 3 is in use/);
    for (const recno of [2, 4]) succeeds(folder, ...replace(recno));
  });
});

testWithPython(
  'a lock on the file leaves free the bytes that other programs wait for, and UNLOCK frees all',
  async () => {
    const folder = shop();
    const path = join(folder, 'orders.dbf');
    const headers = [1_000_000_000, 4_000_000_000, 0x40000000, 0x7ffffffe, HARBOUR_64];
    const records = [1_000_000_002, 4_000_000_002, 0x7ffffffe - 2, 0xeffffffe - 2, HARBOUR_64 + 2n];
    await during(folder, 'USE orders\nx = FLOCK()', () => {
      expect(probe(path, headers)).toEqual(Array(5).fill('free'));
      expect(probe(path, records)).toEqual(Array(5).fill('held'));
    });
    await during(folder, 'USE orders\nx = FLOCK()\nUNLOCK', () =>
      expect(probe(path, records)).toEqual(Array(5).fill('free')),
    );
  },
);

testWithPython('what needs exclusive use is refused while the table is open with no lock', async () => {
  const folder = indexed('orders.cdx');
  const before = filesIn(folder);
  await whileHeld(join(folder, 'orders.dbf'), [], async () => {
    for (const command of [
      ['pack', 'orders', '--yes'],
      ['reindex', 'orders'],
    ])
      expect(fails(folder, ...command, ...ONE_TRY)).toMatch(/orders\.dbf is open in another program/);
    expect(filesIn(folder)).toEqual(before);
    // The refusal must not cost the program the lock that it holds.
    await during(folder, 'USE orders EXCLUSIVE\nON ERROR x = 1\nPACK\nZAP', () =>
      expect(probe(join(folder, 'orders.dbf'), [1_000_000_001])).toEqual(['held']),
    );
  });
  expect(filesIn(folder)).toEqual({ ...before, 'main.prg': expect.any(String) });
});

testWithPython('an open memo file or index counts too, and an open table is not written over', async () => {
  const folder = shop({
    'm.dbf': tableBytes('A C1,M M10', [['a', '']], { version: 0xf5 }),
    'm.fpt': memoBytes('fox', []).file,
  });
  succeeds(folder, 'index', 'm', '--on', 'A', '--to', 'm.cdx', '--tag', 'A');
  for (const name of ['m.fpt', 'm.cdx'])
    await whileHeld(join(folder, name), [], () =>
      expect(fails(folder, 'pack', 'm', '--yes', ...ONE_TRY)).toMatch(`${name} is open in another program`),
    );
  await whileHeld(join(folder, 'rep.dbf'), [], () =>
    expect(fails(folder, 'export', 'orders', 'rep.dbf', '--overwrite')).toMatch(
      /another program has it open/,
    ),
  );
});

test("a program's own work areas and locks are not taken for another program's", async () => {
  const source =
    'USE orders EXCLUSIVE\nSELECT 2\nUSE orders AGAIN ALIAS twin\nSELECT 1\nREINDEX\nPACK\nSELECT 2\nGO 1';
  const folder = indexed('orders.cdx');
  expect(await printed(`${source}\n?? STR(RECCOUNT(), 1), twin->ITEM`, { folder })).toEqual(['6 Mask']);
});

testWithPython('after such a check the table is still declared to be in use', () => {
  const folder = indexed('orders.cdx');
  return during(folder, 'USE orders\nREINDEX', () => {
    const lock = 'import fcntl; fcntl.flock(open("orders.dbf"), fcntl.LOCK_EX | fcntl.LOCK_NB)';
    expect(spawnSync('python3', ['-c', lock], { cwd: folder, encoding: 'utf8' }).stderr).toMatch(
      /BlockingIOError/,
    );
    succeeds(folder, ...replace(1));
  });
});

test('a user who may not ask for a lease is told that it could not be checked', ({ skip }) => {
  const withoutLeases = ['--bounding-set=-lease', '--inh-caps=-lease'];
  const canDrop = process.getuid() === 0 && spawnSync('setpriv', [...withoutLeases, 'true']).status === 0;
  skip(!canDrop, 'it takes root and setpriv to give the table another owner');
  const folder = shop();
  chownSync(join(folder, 'orders.dbf'), 1, 1);
  const pack = [...withoutLeases, process.execPath, COMMAND, 'pack', 'orders', '--yes'];
  expect(spawnSync('setpriv', pack, { cwd: folder, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('It could not be checked whether another program has orders.dbf open.'),
  });
});
