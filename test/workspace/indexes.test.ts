import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { WritableFile } from '../../src/base/files/writable-file.ts';
import { finish } from '../../src/base/job.ts';
import { attempt } from '../../src/base/user-error.ts';
import { structuralIndexesOf } from '../../src/data/indexes/index-file.ts';
import { lockBytes } from '../../src/data/locks/system-locks.ts';
import { designOf } from '../../src/data/structure/field-design.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { removeTag } from '../../src/engine/indexes/make-index.ts';
import { reindex } from '../../src/engine/indexes/reindex.ts';
import { describeTag, openIndex, tagsOf } from '../../src/engine/indexes/table-tags.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { pack, zap } from '../../src/engine/structure/copy-records.ts';
import { restructure } from '../../src/engine/structure/restructure.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { faults, index, inOrder, stored } from '../support/indexes.ts';
import { testWithXBase } from '../support/outside.ts';
import { recnos } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';
import { hex, packed, tableBytes, type Raw, type TableOptions } from '../support/table-bytes.ts';

const FILES = ['t.cdx', 't.mdx', 'k.ntx', 'k.ndx', 'k.idx'];
const VFP = { version: 0x30 };

function table(layout: string, rows: Raw[][], options: TableOptions = {}) {
  const folder = scratch({ 't.dbf': tableBytes(layout, rows, options) });
  return { folder, ...open(folder, { table: 't', settings: { deleted: false, reprocess: 0 } }) };
}

function patch(path: string, from: string | number, to: string | Buffer) {
  const bytes = readFileSync(path);
  Buffer.from(to as string, 'latin1').copy(
    bytes,
    typeof from === 'number' ? from : bytes.indexOf(from, 0, 'latin1'),
  );
  writeFileSync(path, bytes);
}

/** Edits, appends, undos and a pack, few and many at a time. Gives each record's key. */
function churned(file: string) {
  const numbers = fc.sample(fc.noBias(fc.nat(999)), 1000);
  let keys = Array.from({ length: 2700 }, (_, at) => `k${(at * 7919) % 500}`);
  const opened = table(
    'KEY C30',
    keys.map((key) => [key]),
  );
  opened.workspace.history = new History();
  const path = index(opened, file, 'KEY');
  const expected = () =>
    keys.map((key, at) => [key.padEnd(30), at + 1] as const).sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0));
  for (const every of [97, 2, 500, 1, 3, 13, 1, 40]) {
    const [salt, before] = [numbers.pop()!, keys];
    keys = keys.map((key, at) => ((at + 1) % every === 0 ? `n${((at + 1) * salt) % 1009}` : key));
    edit(opened, [`KEY="n" + LTRIM(STR(MOD(RECNO() * ${salt}, 1009)))`], `MOD(RECNO(), ${every}) = 0`);
    if (every === 3) [keys] = [before, finish(replay(opened.workspace, 'undo'))];
    keys = [...keys, `k${salt}`];
    append(opened, `KEY="k${salt}"`);
    if (every === 13) {
      edit(opened, 'delete', 'MOD(RECNO(), 50) = 1');
      finish(pack(opened.workspace, opened.area));
      keys = keys.filter((_, at) => at % 50 !== 0);
    }
    expect(stored(opened)).toEqual(expected().map(([, recno]) => recno));
  }
  expect(faults(opened)).toEqual([]);
  return { path, entries: expected() };
}

test.each(FILES)('%s follows every change', (file) => void churned(file));

// It repeats the entries of a sound NTX.
for (const file of FILES.filter((name) => name !== 'k.ntx')) {
  testWithXBase(`index_dump reads ${file} after that`, () => {
    const { path, entries } = churned(file);
    const dump = execFileSync('index_dump', ['--type=char', '--tag=K', path], { encoding: 'latin1' });
    expect(dump.replace(/ +/g, ' ')).toBe(entries.map(([key, recno]) => `${key.trim()} ${recno}\n`).join(''));
  });
}

describe('keys', () => {
  test.each([
    ['t.cdx', 'N6.2', -1.5, {}, '4007ffffffffffff'],
    ['t.cdx', 'I4', packed('Int32LE', 258), VFP, '80000102'],
    ['t.cdx', 'Y8', packed('BigInt64LE', 10_001n), VFP, '8000000000002711'],
    ['t.cdx', 'D8', '20000101', {}, 'c142b42c80'],
    ['t.cdx', 'T8', packed('Int32LE', 2_451_545, 4000), VFP, 'c142b42c8001845c'],
    ['t.cdx', 'C2?,_NullFlags 01', 'ab', VFP, '806162'],
    ['t.mdx', 'N8.3', -120.5, {}, '3791 1205 0000000000000000'],
    ['t.mdx', 'N8.3', 0.005, {}, '3205 5000 0000000000000000'],
    ['t.mdx', 'D8', '20000101', {}, '000000802cb44241'],
    ['k.ndx', 'N6.2', 1.5, {}, '000000000000f83f'],
    ['k.ntx', 'N6.2', 1.5, {}, Buffer.from('001.50').toString('hex')],
    ['k.ntx', 'N6.2', -1.5, {}, Buffer.from(",,+.',").toString('hex')],
  ] as const)('%s stores %s as its own programs do', (file, type, value, options, key) => {
    const path = index(table(`F ${type}`, [[value, hex('00')]], options), file, 'F');
    expect(readFileSync(path).includes(hex(key))).toBe(true);
  });

  test.each(FILES)('%s orders numbers and dates by their values', (file) => {
    const numbers = table(
      'F N9.3',
      [0.5, -12, 100, 0, -0.25, 99.999, 0.005, -11.5].map((number) => [number]),
    );
    index(numbers, file, 'F');
    append(numbers, 'F=-100');
    edit(numbers, ['F=7'], 'F = 0');
    expect(inOrder(numbers)).toEqual([9, 2, 8, 5, 7, 1, 4, 6, 3]);
    const dates = table('F D8', [['20000101'], [''], ['19991231']]);
    index(dates, file, 'F');
    append(dates);
    expect([inOrder(dates), faults(numbers), faults(dates)]).toEqual([
      /[mn]dx/.test(file) ? [3, 1, 2, 4] : [2, 4, 3, 1],
      [],
      [],
    ]);
  });

  test('NULL comes first, apart from blank', () => {
    const opened = table(
      'F C2?,_NullFlags 01',
      [
        ['a', hex('00')],
        ['', hex('00')],
        ['z', hex('01')],
      ],
      VFP,
    );
    index(opened, 't.cdx', 'F');
    edit(opened, ['F=.NULL.'], 'RECNO() = 1');
    expect([inOrder(opened), faults(opened)]).toEqual([[1, 3, 2], []]);
  });

  test('an alias and a long name are understood, and Clipper raises only ASCII', () => {
    const opened = table('CUSTOMERNA C4', [['\xe9b'], ['\xc9c'], ['a']]);
    const path = index(opened, 'k.ntx', 'UPPER(cust->customername)');
    expect([inOrder(opened), readFileSync(path).includes('\xe9B', 0, 'latin1')]).toEqual([[3, 2, 1], true]);
  });

  test('a tag of dBASE 7 spells a name with blanks as dBASE does, and a distinct one drops deleted records', () => {
    const opened = table('F C4', [['B'], ['A']], { driver: 'DBWINUS0' });
    const { path } = opened.area.table;
    const bytes = readFileSync(path);
    bytes.write('Last Name', 68);
    writeFileSync(path, bytes);
    opened.workspace.reopen(opened.area);
    const file = index(opened, 't.mdx', 'Last_Name', { tag: 'BARE', isCandidate: true });
    index(opened, 't.mdx', 'LOWER(:last name:)', { tag: 'LOW' });
    expect(readFileSync(file, 'latin1')).toMatch(/Last Name\0[^]*LOWER\(:Last Name:\)\0/);
    edit(opened, 'delete', 'RECNO() = 2');
    append(opened, 'Last_Name="A"');
    expect([inOrder(opened, 'BARE'), inOrder(opened, 'LOW')]).toEqual([
      [3, 1],
      [2, 3, 1],
    ]);
    expect(() => edit(opened, 'recall', 'RECNO() = 2')).toThrow(/only once/);
  });

  test('a dBASE 7 table gets the wider tag table, and no key whose place its language driver decides', () => {
    const opened = table('F C4', [['AB']], { driver: 'DB850DE0' });
    const path = index(opened, 't.mdx', 'F', { tag: 'A_NAME_OF_MORE_THAN_TEN' });
    append(opened, 'F="A1"');
    expect([readFileSync(path)[26], inOrder(opened, 'A_NAME_OF_MORE_THAN_TEN')]).toEqual([43, [2, 1]]);
    expect(() => append(opened, 'F="ab"')).toThrow(/language driver/);
  });
});

describe('kinds of tag', () => {
  const letters = (options = {}) => table('F C1', [['b'], ['a'], ['b'], ['c']], options);

  test.each(['t.cdx', 't.mdx', 'k.ntx', 'k.idx'])('FOR in %s', (file) => {
    const opened = letters();
    index(opened, file, 'F', { condition: 'F < "c" .AND. .NOT. DELETED()' });
    edit(opened, 'delete', 'RECNO() = 1');
    edit(opened, ['F="a"'], 'RECNO() = 4');
    expect([stored(opened), inOrder(opened)]).toEqual([
      [2, 4, 3],
      [2, 4, 3],
    ]);
  });

  test.each(FILES.filter((file) => file !== 'k.ntx'))(
    'UNIQUE in %s hands a key on to the next record that has it',
    (file) => {
      const opened = letters();
      index(opened, file, 'F', { isUnique: true });
      expect(inOrder(opened)).toEqual([2, 1, 4]);
      edit(opened, ['F="c"'], 'RECNO() = 1');
      append(opened, 'F="a"');
      expect([inOrder(opened), faults(opened)]).toEqual([[2, 3, 1], []]);
    },
  );

  test.each([
    ['t.cdx', [4, 3, 1, 5, 2]],
    ['t.mdx', [4, 1, 3, 2, 5]],
    ['k.ntx', [4, 1, 3, 2, 5]],
  ])('DESCENDING in %s', (file, order) => {
    const opened = letters();
    index(opened, file, 'F', { isDescending: true });
    append(opened, 'F="a"');
    expect([inOrder(opened), faults(opened)]).toEqual([order, []]);
  });

  test.each(['t.cdx', 't.mdx'])('a candidate in %s refuses a duplicate, but allows a swap', (file) => {
    const opened = letters(VFP);
    expect(() => index(opened, file, 'F', { isCandidate: true })).toThrow(
      /record 3, F: The tag K allows each F only once, and record 1/,
    );
    edit(opened, ['F="d"'], 'RECNO() = 3');
    index(opened, file, 'F', { isCandidate: true });
    expect(() => append(opened, 'F="c"')).toThrow(/record 4 has the same/);
    edit(opened, ['F=IIF(F = "a", "b", "a")'], 'F <= "b"');
    expect(inOrder(opened)).toEqual([1, 2, 4, 3]);
  });

  test.each(['t.cdx', 't.mdx'])(
    'tags are added to %s, replaced and removed, and the header announces it',
    (file) => {
      const opened = letters();
      const names = Array.from({ length: 45 }, (_, at) => `TAG${(at * 7) % 45}X${at}`);
      const path = names.map((tag) => index(opened, file, 'F', { tag })).at(-1)!;
      index(opened, file, '-RECNO()', { tag: names[3] });
      finish(removeTag(opened.workspace, opened.area.table, path, names[0]));
      append(opened, 'F="a"');
      expect(
        tagsOf(opened.workspace, opened.area.table)
          .map(({ name }) => name)
          .sort(),
      ).toEqual(names.slice(1).sort());
      expect([
        inOrder(opened, names[3]),
        faults(opened),
        readFileSync(join(opened.folder, 't.dbf'))[28],
      ]).toEqual([[5, 4, 3, 2, 1], [], 1]);
    },
  );

  test.each([
    ['k.ndx', 'F', { condition: '.T.' }, /cannot have a condition/],
    ['k.idx', 'F', { isDescending: true }, /cannot have a descending order/],
    ['t.mdx', 'F = "a"', {}, /no keys that are true or false/],
    ['t.cdx', 'REPLICATE(F, 241)', {}, /takes 241 bytes/],
    ['t.cdx', 'DTOS(DATE())', {}, /does not always give the same value/],
    ['k.txt', 'F', {}, /not named like an index/],
  ])('%s on %s is refused, and leaves nothing behind', (file, key, more, message) => {
    const opened = letters();
    const before = filesIn(opened.folder);
    expect(() => index(opened, file, key, more)).toThrow(message);
    expect(filesIn(opened.folder)).toEqual(before);
  });
});

describe('a stale index', () => {
  function stale(file = 't.cdx') {
    const opened = table('F C3,G N1', [['bbb'], ['aaa'], ['ccc']]);
    const path = index(opened, file, 'F');
    writeFileSync(
      join(opened.folder, 't.dbf'),
      tableBytes('F C3,G N1', [['bbb'], ['zzz'], ['ccc'], ['abc']]),
    );
    return { ...opened, path };
  }

  test.each(FILES)('%s stops a change to its key and an append, until it is rebuilt', (file) => {
    const opened = stale(file);
    const before = filesIn(opened.folder);
    expect(() => edit(opened, ['F="x"'], 'RECNO() = 2')).toThrow(
      /the tag K of .* does not have the key that record 2 has.*check.*reindex/,
    );
    expect(() => append(opened)).toThrow(/record 4/);
    expect(filesIn(opened.folder)).toEqual(before);
    expect(edit(opened, ['G=1']).changed).toBe(4);
    expect(faults(opened)).toEqual([
      `The tag K of ${file} is stale: record 2 is listed under a key that it no longer has.`,
      `The tag K of ${file} is stale: record 4 is missing from it.`,
    ]);
    finish(reindex(opened.workspace, opened.area.table));
    expect([inOrder(opened), faults(opened)]).toEqual([[4, 1, 3, 2], []]);
  });

  test('loses no row', () => {
    const opened = stale();
    expect([inOrder(opened), opened.warnings]).toEqual([
      [2, 1, 3, 4],
      [expect.stringContaining('lacks 1 record')],
    ]);
  });

  test("does not mislead a relation, which seeks in the child's tag", () => {
    const folder = shop();
    const customers = open(folder, { table: 'customer' });
    index(customers, 'customer.cdx', 'CUSTNO');
    patch(join(folder, 'customer.dbf'), 'C3', 'C9');
    const opened = open(folder, { relate: TO_CUSTOMER });
    const row = new RowScope(opened.workspace, opened.area);
    expect(['C1', 'C3', 'C9'].map((key) => row.links[0].seek!(key))).toEqual([3, undefined, undefined]);
    expect([1, 3, 6].map((recno) => (row.cursor.goTo(recno), row.links[0].recno()))).toEqual([3, 0, 1]);
    expect(recnos(opened, 'customer->STATE = "CA"')).toEqual([6]);
  });
});

describe('a tag that cannot be worked out here', () => {
  test.each([
    [
      "a user's function",
      (path: string) => patch(path, 'UPPER', 'MYFUN'),
      /cannot be evaluated here \(.*MYFUN/,
    ],
    [
      'a collation',
      (path: string) => patch(path, readFileSync(path).indexOf('UPPER') - 18, 'PINYIN'),
      /uses the collation PINYIN/,
    ],
  ])('with %s is read in its order, and stops only what could alter it', (_, spoil, reason) => {
    const opened = table('F C1,G N1', [['b'], ['a']]);
    index(opened, 't.cdx', 'G', { tag: 'OTHER' });
    spoil(index(opened, 't.cdx', 'UPPER(F)'));
    edit(opened, ['G=RECNO()']);
    edit(opened, 'delete', 'G = 1');
    for (const change of [
      () => edit(opened, ['F="z"']),
      () => append(opened),
      () => finish(pack(opened.workspace, opened.area)),
    ])
      expect(change).toThrow(reason);
    expect(finish(reindex(opened.workspace, opened.area.table))).toMatchObject([{ name: 'OTHER' }]);
    expect([inOrder(opened), faults(opened)]).toEqual([[2, 1], []]);
  });

  test('in a national order is not added to', () => {
    const opened = table('F C4', [['aaaa'], ['bbbb'], ['cccc']]);
    patch(index(opened, 'k.ntx', 'F'), 'bbbb', '\xe4bbb');
    patch(join(opened.folder, 't.dbf'), 'bbbb', '\xe4bbb');
    expect(() => append(opened, 'F="b"')).toThrow(/national collation/);
  });
});

describe('a damaged index', () => {
  const many = () =>
    table(
      'F C60',
      Array.from({ length: 60 }, (_, at) => [String(at * 37).repeat(20)]),
    );

  test.each([
    ['a cycle', (root: number) => root, /go round in a circle/],
    ['a pointer past the end', () => 2 ** 30, /lies past the end of the file/],
  ])('with %s gets a clear error, and the table still opens', (_, pointer, message) => {
    const opened = many();
    const path = index(opened, 'k.ntx', 'F');
    const root = readFileSync(path).readUInt32LE(4);
    patch(path, root + readFileSync(path).readUInt16LE(root + 2), packed('UInt32LE', pointer(root)));
    expect(() => inOrder(opened)).toThrow(message);
    expect(() => edit(opened, ['F="x"'], 'RECNO() = 1')).toThrow(/is damaged/);
    expect([faults(opened), lines(opened).length]).toEqual([[expect.stringMatching(message)], 60]);
    finish(reindex(opened.workspace, opened.area.table));
    expect(faults(opened)).toEqual([]);
  });

  test.each(FILES)('%s, with any bytes changed, leads to no fault of our own', (file) => {
    const opened = many();
    const path = index(opened, file, 'F');
    const whole = readFileSync(path);
    const places = fc.tuple(fc.nat(whole.length / 512 - 1), fc.oneof(fc.nat(40), fc.nat(511)), fc.nat(255));
    const property = fc.property(fc.array(places, { minLength: 1, maxLength: 4 }), (changes) => {
      const bytes = Buffer.from(whole);
      for (const [page, at, value] of changes) bytes[page * 512 + at] = value;
      writeFileSync(path, bytes);
      for (const use of [
        () => inOrder(opened),
        () => faults(opened),
        () => edit(opened, ['F="x"'], 'RECNO() < 30', { isTrial: true }),
      ])
        expect(() => attempt(use)).not.toThrow();
    });
    fc.assert(property, { numRuns: Number(process.env.RUNS ?? 150) });
  });
});

describe('beside other programs', () => {
  test.each([
    ['t.cdx', 0x7ffffffe, (bytes: Buffer) => bytes.readUInt32BE(8)],
    ['k.ntx', 1_000_000_000, (bytes: Buffer) => bytes.readUInt16LE(2)],
    ['t.mdx', 0xeffffffe, (bytes: Buffer) => bytes[bytes.readUInt32LE(544) * 512 + 20]],
  ])("%s's lock is heeded and its counter raised, and only its path is written", (file, start, counterOf) => {
    const opened = table(
      'F C20',
      Array.from({ length: 3000 }, (_, at) => [String(at).repeat(5)]),
    );
    const path = index(opened, file, 'F');
    const [before, holder] = [readFileSync(path), new WritableFile(path)];
    lockBytes(holder, { start, length: 1 }, 'exclusive');
    expect(() => append(opened)).toThrow(/index .* is in use/);
    holder.close();
    edit(opened, ['F="5x"'], 'RECNO() = 7');
    const after = readFileSync(path);
    const sectors = Array.from({ length: after.length / 512 }, (_, at) => at * 512).filter(
      (at) => !after.subarray(at, at + 512).equals(before.subarray(at, at + 512)),
    );
    expect([counterOf(after) - counterOf(before), sectors.length < 24, after.length > 100 * 512]).toEqual([
      1,
      true,
      true,
    ]);
  });

  test('an index of the table that is not open is named before a write, and one of another table is not', () => {
    const folder = shop();
    index(open(folder), 'mine.ntx', 'CUSTNO');
    index(open(folder, { table: 'customer' }), 'theirs.ntx', 'CUSTNO');
    const [closed, opened] = [open(folder), open(folder)];
    openIndex(opened.workspace, opened.area, 'MINE');
    for (const user of [closed, opened]) edit(user, ['QTY=QTY+1']);
    expect([closed.warnings, opened.warnings]).toEqual([
      [expect.stringMatching(/^mine\.ntx is an index of orders\.dbf but not open.*--index/)],
      [],
    ]);
  });
});

test('a new design and a zap build the tags again, under the new names and lengths', () => {
  const opened = table('F C2,G N1', [
    ['b', 1],
    ['a', 2],
  ]);
  index(opened, 't.cdx', 'UPPER(F) + STR(G, 1)', { condition: 'G > 0' });
  const [f, g] = designOf(opened.area.table);
  expect(() => finish(restructure(opened.workspace, opened.area, [f]))).toThrow(
    /tag K of t\.cdx does not go with the new fields/,
  );
  finish(
    restructure(
      opened.workspace,
      opened.area,
      [
        { ...g, name: 'H' },
        { ...f, length: 9 },
      ],
      0,
    ),
  );
  append(opened, 'F="aaaaaaaaa"', 'H=1');
  expect([
    tagsOf(opened.workspace, opened.area.table).map(describeTag),
    inOrder(opened),
    faults(opened),
  ]).toEqual([['UPPER(F) + STR(H, 1) FOR H > 0'], [2, 3, 1], []]);
  finish(zap(opened.workspace, opened.area));
  append(opened, 'H=1');
  expect(stored(opened)).toEqual([1]);
});

test('a form does not take the index of a table of the same name for its own', () => {
  const folder = scratch({ 'a.dbf': '', 'a.scx': '', 'a.cdx': '', 'b.scx': '', 'b.cdx': '' });
  const counts = ['a.dbf', 'a.scx', 'b.scx'].map((name) => structuralIndexesOf(join(folder, name)).length);
  expect(counts).toEqual([1, 0, 1]);
});

test('a form is not given a tag in the index of a table of the same name', () => {
  const table = tableBytes('NAME C3', [['one']]);
  const opened = open(scratch({ 'a.dbf': table, 'a.scx': table }), { table: 'a.scx' });
  expect(() => index(opened, 'a.cdx', 'NAME')).toThrow('a.cdx belongs to the .dbf of that name');
});
