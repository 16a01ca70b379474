import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { attemptProgram, failure, words } from '../support/program.ts';

const LIBRARY = `
function open(cTable)
  local q
  q = new Query()
  q.sql = "select * from " + cTable
  q.active = true
  return q.rowset`;
const source = (text: string) => `${text.replaceAll('; ', '\n')}\n${LIBRARY}`;
const run = async (text: string) => (await words(source(text))).join('|');

describe('Database', () => {
  const START = 'db = new Database(); db.active = true; i = new DBFIndex("ITEM", "UPPER(ITEM)"); ';

  test('copies a table with its tags, and packs, empties, renames and drops', async () => {
    const { lines, folder } = await attemptProgram(
      source(`${START}i.forExpression = "QTY > 0"; db.createIndex("orders", i); db.copyTable("orders", "two")
      t = new TableDef(); t.tableName = "two"; t.load(); ? t.recordCount, t.fields.size, t.fields["qty"].type, t.indexes[1].forExpression
      db.packTable("two"); db.reindex("two"); db.renameTable("two", "three")
      t.tableName = "three"; t.load(); ? t.recordCount, t.indexes[1].expression
      db.dropIndex("three", "item"); db.emptyTable("three"); t.load(); ? t.recordCount, t.indexes.size
      db.dropTable("three"); ? db.tableExists("three")`),
    );
    expect(lines.map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      '7 9 NUMERIC QTY > 0',
      '6 UPPER(ITEM)',
      '0 0',
      '.F.',
    ]);
    expect(readdirSync(folder).filter((name) => /^(two|three)\.(dbf|.dx)/.test(name))).toEqual([]);
  });

  test('a query still works after its table was packed', async () => {
    expect(
      await run(
        `${START}r = open("orders"); db.packTable("orders"); r.last(); ? r.fields[1].value, r.bookmark()`,
      ),
    ).toBe('107 6');
  });

  test('a pack does not leave a query on another record than before', async () => {
    const packed = `USE orders; DELETE RECORD 1; USE; ${START}r = open("orders"); db.packTable("orders"); `;
    expect(await run(`${packed}? r.endOfSet; r.first(); ? r.fields[1].value`)).toBe('.T.|102');
    expect(await failure(source(`${packed}r.fields["qty"].value = 1`))).toContain('There is no row here');
  });

  test('nor does PACK, once a method has closed the table of the query', async () => {
    const opened = `USE orders; DELETE RECORD 1; USE; ${START}r = open("orders"); db.createIndex("orders", i); `;
    expect(await run(`${opened}USE orders; PACK; ? r.endOfSet`)).toBe('.T.');
  });

  test('after a pack, a query with a subquery asks to be run again', async () => {
    const query = 'r = open("orders where qty = (select max(qty) from orders)"); n = r.fields[1].value';
    const packed = `USE orders; DELETE RECORD 1; USE; ${START}${query}; db.packTable("orders"); `;
    expect(await failure(source(`${packed}r.first()`))).toContain('requery()');
    expect(await run(`${packed}r.parent.requery(); ? r.fields[1].value = n`)).toBe('.T.');
  });

  test('the session tells of progress', async () => {
    const told = await run(
      `${START}db.session = new Session(); db.session.onProgress = {|n, c|; ? n, c}; db.packTable("orders")`.replace(
        '|; ?',
        '|;?',
      ),
    );
    expect(told).toMatch(/^0 Packing orders.dbf\|.*100 Packing orders.dbf$/);
  });

  test.each([
    'packTable("orders")',
    'emptyTable("orders")',
    'dropTable("orders")',
    'renameTable("orders", "b")',
    'copyTable("orders", "b")',
    'createIndex("orders", i)',
  ])('%s respects read-only', async (call) =>
    expect(await failure(source(`${START}db.${call}`), { isReadOnly: true })).toContain('--read-only'),
  );

  test.each([
    ['db.copyTable("orders", "rep")', 'exists'],
    ['r = open("orders"); r.beginEdit(); db.emptyTable("orders")', 'A query is changing'],
    ['db.beginTrans(); db.packTable("orders")', 'transaction'],
    ['new Session().login("a", "b", "c")', 'no passwords to check'],
  ])('%s is refused', async (text, reason) => expect(await failure(source(START + text))).toContain(reason));
});

describe('Rowset', () => {
  const LINKED = 'c = open("customer"); o = open("orders"); o.masterRowset = c; o.masterFields = "custno"; ';
  const walk = (rowset: string, step: number) =>
    `do while not ${rowset}.endOfSet; ?? " " + o.fields[1].value; ${rowset}.next(${step}); enddo; `;

  test('navigateByMaster takes the master through its details, in both directions', async () => {
    expect(
      await run(
        `${LINKED}o.navigateByMaster = true; ${walk('c', 1)}c.last(); ? c.atLast(); ${walk('c', -1)}`,
      ),
    ).toBe('103 102 107 101 104|.T. 104 101 107 102 103');
  });

  test('navigateMaster takes the detail through its masters', async () => {
    expect(await run(`${LINKED}o.navigateMaster = true; ${walk('o', 1)}? c.endOfSet`)).toBe(
      '103 102 107 101 104|.T.',
    );
  });

  test('a detail that is not constrained has every row, and follows its master', async () => {
    expect(
      await run(
        `${LINKED}o.masterChild = 1; ? o.count(), o.fields[1].value; c.next(); ? o.fields[1].value; o.next(); ? o.fields[1].value`,
      ),
    ).toBe('6 103|102|103');
  });

  test('exactMatch decides whether the start of a key will do', async () => {
    const text = 'USE orders; INDEX ON ITEM TAG ITEM; USE; o = open("orders"); o.indexName = "item"';
    expect(
      await run(`${text}; o.exactMatch = true; ? o.findKey("Fi"); o.exactMatch = false; ? o.findKey("Fi")`),
    ).toBe('.F.|.T.');
  });

  test("a master's lock takes in its details unless autoLockChildRows is false", async () => {
    const state = '? c.isRowLocked(), o.isRowLocked(), c.isSetLocked(); ';
    expect(
      await run(
        `${LINKED}c.lockRow(); ${state}c.unlock(); ${state}c.autoLockChildRows = false; c.lockRow(); ${state}`,
      ),
    ).toBe('.T. .T. .F.|.F. .F. .F.|.T. .F. .F.');
  });

  test.each([
    ['o.lockSet(); c.lockRow(); c.unlock(); ? o.isSetLocked()', '.T.'],
    ['o.lockRow(); c.lockRow(); c.unlock(); ? o.isRowLocked()', '.T.'],
    ['c.lockRow(); o.lockRow(); c.unlock(); ? o.isRowLocked()', '.T.'],
    ['c.lockRow(); c.next(); c.lockRow(); c.first(); ? o.isRowLocked()', '.F.'],
    ['c.lockRow(); c.lockRow(); c.unlock(); ? o.isRowLocked()', '.F.'],
  ])("a master frees only the details' locks that it took: %s", async (text, expected) =>
    expect(await run(LINKED + text)).toBe(expected),
  );

  test('a program may set live', async () =>
    expect(await run('o = open("orders"); ? o.live; o.live = false; ? o.live')).toBe('.T.|.F.'));

  test.each([
    ['true', '.T. .T.'],
    ['false', '.F. .F.'],
  ])('autoNullFields = %s', async (value, expected) => {
    const text = `o = open("orders"); o.autoNullFields = ${value}; o.beginAppend(); o.fields["item"].value = "New"; o.save()`;
    expect(await run(`${text}; USE orders; GO BOTTOM; ? ISBLANK(QTY), ISBLANK(PAID)`)).toBe(expected);
  });
});
