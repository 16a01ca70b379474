import { execFileSync } from 'node:child_process';
import { chmodSync, linkSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DBFFile } from 'dbffile';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { FAMILIES, type TableFamily } from '../../src/data/structure/families.ts';
import { designOf, type FieldDesign } from '../../src/data/structure/field-design.ts';
import { copyTable, pack, zap } from '../../src/engine/structure/copy-records.ts';
import { createTable, lossCount, restructure } from '../../src/engine/structure/restructure.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { testWithXBase } from '../support/outside.ts';
import { select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

const field = (
  name: string,
  type: string,
  length: number,
  decimals = 0,
  isNullable = false,
): FieldDesign => ({ name, type, length, decimals, isNullable });

function created(family: TableFamily, fields: FieldDesign[], codePage = 'cp1252') {
  const folder = scratch();
  finish(createTable(new Workspace(), join(folder, 't.dbf'), fields, family, codePage));
  return { folder, ...open(folder, { table: 't' }) };
}

/** Written by every kind of change, and packed. */
function filled(family: TableFamily) {
  const memoLength = family === FAMILIES.vfp ? 4 : 10;
  const table = created(family, [
    field('NAME', 'C', 8),
    field('PRICE', 'N', 8, 2),
    field('DAY', 'D', 8),
    field('OK', 'L', 1),
    field('NOTE', 'M', memoLength),
  ]);
  for (const name of ['gone', 'café', 'tea'])
    append(
      table,
      `NAME="${name}"`,
      'PRICE=-RECNO()/4',
      'DAY={^2000-02-27}+RECNO()',
      'OK=RECNO()=2',
      'NOTE=NAME',
    );
  edit(table, 'delete', 'NAME = "gone"');
  finish(pack(table.workspace, table.area));
  edit(table, ['NOTE=REPLICATE("é", 700)'], 'NAME = "tea"');
  return join(table.folder, 't.dbf');
}

const READ_BACK = [
  ['café', -0.5, '20000229', true, 'café    '],
  ['tea', -0.75, '20000301', false, 'é'.repeat(700)],
];

describe('other readers read what was written', () => {
  test.each(['dbase3', 'dbase4', 'foxpro', 'vfp'] as const)('dbffile: %s', async (id) => {
    const file = await DBFFile.open(filled(FAMILIES[id]), { encoding: 'latin1' });
    const rows = (await file.readRecords()).map((row) =>
      Object.values({ ...row, DAY: (row.DAY as Date).toISOString().slice(0, 10).replaceAll('-', '') }),
    );
    expect(rows).toEqual(READ_BACK);
  });

  for (const id of ['dbase3', 'dbase4', 'foxpro', 'vfp'] as const) {
    testWithXBase(`XBase.pm: ${id}`, () => {
      const script =
        'my $t = XBase->new($ARGV[0]) or die XBase->errstr; for (0 .. $t->last_record) { my @r = $t->get_record($_); shift @r; print join("|", @r), "\\n" }';
      const output = execFileSync('perl', ['-MXBase', '-e', script, filled(FAMILIES[id])], {
        encoding: 'latin1',
      });
      expect(output).toBe(READ_BACK.map((row) => `${row.with(3, Number(row[3])).join('|')}\n`).join(''));
    });
  }
});

test.each(Object.values(FAMILIES))(
  'every type of a new $title table takes a value',
  (family: TableFamily) => {
    const table = created(
      family,
      family.types.map(({ type, length }, index) =>
        field(`F${index}`, type, length, 0, Boolean(family.takesNull) && type !== '+'),
      ),
    );
    const values = {
      C: ['"x"', 'x'],
      N: ['7', '7'],
      D: ['{^2001-02-03}', '2001-02-03'],
      T: ['{^2001-02-03 04:05:06}', '2001-02-03T04:05:06'],
      L: ['.T.', 'true'],
    };
    const { fields } = table.area.table;
    append(
      table,
      ...fields
        .filter(({ counter }) => !counter)
        .map(({ name, kind }) => `${name}=${values[kind.valueType][0]}`),
    );
    const expected = fields.map(({ counter, kind, type }) =>
      counter ? '1' : kind.isBinary ? 'eA==' : type === 'Y' ? '7.0000' : values[kind.valueType][1],
    );
    expect([lines(open(table.folder, { table: 't' })), table.warnings]).toEqual([[expected.join('|')], []]);
  },
);

test('a code page that no header can state goes in a .cpg file', () => {
  const table = created(FAMILIES.dbase3, [field('A', 'C', 9)], 'iso-8859-5');
  append(table, 'A="Жук"');
  expect([
    readFileSync(join(table.folder, 't.cpg'), 'latin1'),
    lines(open(table.folder, { table: 't' })),
  ]).toEqual(['ISO-8859-5', ['Жук']]);
});

function withMemos() {
  const { file, blocks } = memoBytes('IV', ['unused', 'a', 'b'.repeat(900), 'c']);
  const folder = scratch({
    'T.DBF': tableBytes(
      'N N1,M M10',
      [
        [1, blocks[3]],
        [2, blocks[2]],
        [3, blocks[1]],
      ],
      { version: 0x8b, deleted: [2] },
    ),
    'T.DBT': file,
  });
  return { folder, ...open(folder, { table: 't' }) };
}

describe('pack', () => {
  test('drops deleted records and unused memos, in the very same file, and keeps a backup that opens', () => {
    const table = withMemos();
    const path = join(table.folder, 'T.DBF');
    chmodSync(path, 0o640);
    linkSync(path, join(table.folder, 'link'));
    const before = filesIn(table.folder);
    expect(finish(pack(table.workspace, table.area))).toMatchObject({
      removed: 1,
      recordCount: 2,
      backup: 'T.bak1.DBF',
    });
    const after = filesIn(table.folder);
    expect([lines(table), statSync(join(table.folder, 'T.DBT')).size]).toEqual([['1|c', '3|a'], 3 * 512]);
    expect([after['T.bak1.DBF'], after['T.bak1.DBT']]).toEqual([before['T.DBF'], before['T.DBT']]);
    expect(
      [path, join(table.folder, 'T.bak1.DBF')]
        .map((file) => statSync(file))
        .map(({ mode, nlink }) => [mode & 0o777, nlink]),
    ).toEqual([
      [0o640, 2],
      [0o640, 1],
    ]);
    expect(lines(open(table.folder, { table: 'T.bak1.DBF' }))).toEqual(['1|c', '3|a']);
    expect(finish(pack(table.workspace, table.area)).backup).toBeUndefined();
    expect(finish(zap(table.workspace, table.area)).backup).toBe('T.bak2.DBF');
    expect(lines(table)).toEqual([]);
  });

  test('needs exclusive use', () => {
    const folder = shop();
    const [mine, other] = [open(folder, { settings: { reprocess: 0 } }), open(folder)];
    expect(() => finish(pack(mine.workspace, mine.area))).toThrow(/open in another program.*exclusive use/);
    other.workspace.closeAll();
    expect(finish(pack(mine.workspace, mine.area)).removed).toBe(1);
    const next = open(folder, { settings: { reprocess: 0 } });
    expect(() => finish(zap(next.workspace, next.area))).toThrow(/exclusive use/);
  });

  test('will not lose a memo that it cannot read', () => {
    const folder = scratch({
      't.dbf': tableBytes('M M10', [[77]], { version: 0x83 }),
      't.dbt': memoBytes('III', []).file,
    });
    const { workspace, area } = open(folder, { table: 't' });
    expect(() => finish(pack(workspace, area))).toThrow(/record 1, M: The memo lies past the end/);
    expect(readdirSync(folder)).toEqual(['t.dbf', 't.dbt']);
  });

  test('mends a count that disagrees with the size, which stops an append', () => {
    const bytes = tableBytes('N N1', [[1], [2], [3]]);
    bytes.writeUInt32LE(1, 4);
    const table = open(scratch({ 't.dbf': bytes }), { table: 't' });
    expect(() => append(table)).toThrow(/A pack mends that/);
    finish(pack(table.workspace, table.area));
    expect(append(table)).toBe(4);
  });
});

test('sort and copy structure make tables that stand alone, and replace none', () => {
  const table = withMemos();
  const copy = (name: string, rows?: ReturnType<typeof select>) =>
    finish(copyTable(table.workspace, table.area.table, join(table.folder, name), rows));
  expect([copy('sorted.dbf', select(table, undefined, 'M')), copy('empty.dbf')]).toEqual([2, 0]);
  expect(lines(open(table.folder, { table: 'sorted' }))).toEqual(['3|a', '1|c']);
  expect(append(open(table.folder, { table: 'empty' }), 'M="x"')).toBe(1);
  expect(() => copy('t.dbf')).toThrow(/T\.DBF exists already/);
});

describe('restructure', () => {
  function changed(table: ReturnType<typeof open>, redesign: (fields: FieldDesign[]) => FieldDesign[]) {
    const design = redesign(designOf(table.area.table));
    const { losses } = finish(restructure(table.workspace, table.area, design));
    finish(restructure(table.workspace, table.area, design, lossCount(losses)));
    return losses.map(
      ({ field, count, samples: [first] }) => `${field} ${count}: ${first.old} > ${first.fresh}`,
    );
  }

  test.each([
    ['C6', ['abc', 'abcdef'], ['C', 4], ['abc', 'abcd'], ['F 1: abcdef > abcd']],
    ['C6', ['12.5', '12x'], ['N', 5, 1], ['12.5', ''], ['F 1: 12x > ']],
    ['C10', ['1999-12-31', '2/30/99'], ['D', 8], ['1999-12-31', ''], ['F 1: 2/30/99 > ']],
    ['N6.2', [1.25, 100, ''], ['N', 4, 1], ['1.3', '', ''], ['F 2: 1.25 > 1.3']],
    ['N6.2', [1.25, 100.5], ['C', 4], ['1.25', ''], ['F 1: 100.50 > ']],
    ['N1', [1, 0, 2], ['L', 1], ['true', 'false', ''], ['F 1: 2 > ']],
    ['D8', ['20000229'], ['C', 10], ['2000-02-29'], []],
    ['L1', ['T', ' '], ['C', 1], ['T', ''], []],
    ['C6', ['text', ''], ['M', 10], ['text', ''], []],
  ] as const)('%s %j to %j', (type, values, [newType, length, decimals = 0], expected, losses) => {
    const table = open(
      scratch({
        't.dbf': tableBytes(
          `F ${type}`,
          values.map((value) => [value]),
        ),
      }),
      { table: 't' },
    );
    expect(changed(table, ([old]) => [{ ...old, type: newType, length, decimals }])).toEqual(losses);
    expect(lines(table)).toEqual(expected);
  });

  test('a trial changes nothing, and more loss than was agreed to is refused', () => {
    const folder = shop();
    const { workspace, area } = open(folder);
    const [before, design] = [filesIn(folder), designOf(area.table).slice(1)];
    expect(finish(restructure(workspace, area, design)).losses).toMatchObject([
      { field: 'ORDERNO', isRemoved: true, count: 7 },
    ]);
    expect(() => finish(restructure(workspace, area, design, 6))).toThrow(/more would now be lost/);
    expect(filesIn(folder)).toEqual(before);
  });

  test('fields move with their memos, deleted records stay deleted, and the last memo takes its file along', () => {
    const table = withMemos();
    changed(table, ([n, m]) => [m, field('NEW', 'L', 1), { ...n, name: 'NO' }]);
    expect(lines(table, 'M', 'NEW', 'NO', 'RECNO()')).toEqual(['c||1|1', 'a||3|3']);
    changed(table, (fields) => fields.slice(1));
    expect([table.area.table.header.version, readdirSync(table.folder).includes('T.DBT')]).toEqual([
      0x03,
      false,
    ]);
  });

  test('NULL flags follow their fields, and a new counter numbers the records', () => {
    const table = created(FAMILIES.vfp, [field('A', 'V', 5, 0, true), field('B', 'N', 2, 0, true)]);
    append(table, 'A=.NULL.', 'B=1');
    append(table, 'A="ab"', 'B=.NULL.');
    changed(table, ([a, b]) => [field('ID', '+', 4), b, a]);
    append(table);
    expect(lines(table, 'ID', 'NVL(B, -1)', 'NVL(A, "null")')).toEqual(['1|1|null', '2|-1|ab', '3|0|']);
  });

  test('rules follow a new name, and stop the removal of a field that they need', () => {
    const folder = shop({
      'orders.rules':
        '[rules]\n; ours\n[parent]\ntable=customer\nkey=CUSTNO\n[check]\nvalid=QTY >= 0 .OR. EMPTY(custno)\n',
    });
    const rename = (from: string, name: string) => (fields: FieldDesign[]) =>
      fields.map((one) => (one.name === from ? { ...one, name } : one));
    changed(open(folder, { table: 'customer' }), rename('CUSTNO', 'ID'));
    const orders = open(folder);
    changed(orders, rename('CUSTNO', 'BUYER'));
    expect(readFileSync(join(folder, 'orders.rules'), 'utf8')).toBe(
      '[rules]\n; ours\n[parent]\ntable=customer\nkey=BUYER\non=ID\n[check]\nvalid=QTY >= 0 .OR. EMPTY(BUYER)\n',
    );
    expect(() => changed(orders, (fields) => fields.filter(({ name }) => name !== 'QTY'))).toThrow(
      /A rule does not go[^]*orders\.rules:8/,
    );
  });
});
