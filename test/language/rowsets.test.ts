import { describe, expect, test } from 'vitest';
import { attemptProgram, failure, words } from '../support/program.ts';
import { shopFiles } from '../support/shop.ts';

const LIBRARY = `
function open(cSql)
  local q
  q = new Query()
  q.sql = cSql
  q.params["least"] = 10000
  q.params["trick"] = "ITEM"
  q.active = true
  return q.rowset
function all(r)
  local c
  c = ""
  r.first()
  do while not r.endOfSet
    c += " " + r.fields[1].value
    r.next()
  enddo
  return c`;
const run = (source: string, options = {}) => words(`${source}\n${LIBRARY}`, options);
const fails = (source: string, options = {}) => failure(`${source}\n${LIBRARY}`, options);

describe('SQL', () => {
  test.each([
    ["where item = 'Mask'", '101 106'],
    ['o where o.amount >= :least and not paid', '102 103 106'],
    ['where note = :trick', '102'],
    ["where item like 'Mas_%' or item like '*'", '101 103 106'],
    ["where custno in ('C2', 'C3') and qty not between 1 and 5", '102 103'],
    ['where shipped is null', '103'],
    ["where shipped < '01/20/1989'", '101'],
    ["where '2000-01-01' <= ordered", '106 107'],
    [`where note = 'a"b''c]d'`, '107'],
    [`where upper("item") = 'ITEM' and "item" <> 'Mask' and extract(year from ordered) = 1989`, '102 103'],
    ["where trim(item) || custno = 'FinsC1' or substring(item from 2 for 2) = 'an'", '104 107'],
    ['where iif(qty > 5, 1, 0) = 1', '102 106'],
    ['where qty = 4 -- 1', '104'],
    [`where"item"='Tank'`, '107'],
    ['order by custno desc, amount', '106 103 107 102 104 101'],
    ['where qty > 2 order by 6 desc;', '102 106 104 107'],
  ])('%s', async (clauses, expected) => {
    const files = { 'q.sql': `select * from "ORDERS.DBF" ${clauses}` };
    expect(await run('? all(open(memoread("q.sql")))', { files })).toEqual([expected]);
  });

  test('columns are fields, or expressions that can only be read', async () => {
    const source =
      'r = open("select item, qty * 2 as twice from orders order by twice desc")\n? r.fields.size, r.fields["TWICE"].value';
    expect(await run(source)).toEqual(['2 20']);
    expect(await fails(`${source}\nr.fields["twice"].value = 1`)).toContain('twice can only be read.');
  });

  test.each([
    ['select * from orders where qty = :nobody', 'The parameter nobody has no value.'],
    ['select * from orders where qyt = 1', 'Did you mean QTY?'],
    ["select * from orders where ordered = 'soon'", '"soon" will not do in the SQL.'],
    ['select * from order', 'There is no table order. Did you mean orders?'],
    ['select * from orders where nosuch.qty > 5', 'This query has no table nosuch.'],
    ['select * from orders where q = 1', 'There is no field q in ORDERS.'],
    ['select 1; select 2', 'Only a single SELECT gives a rowset.'],
  ])('%s is refused', async (sql, reason) => expect(await fails(`open([${sql}])`)).toContain(reason));
});

describe('a rowset', () => {
  const ORDERS = 'r = open("select * from orders")\n';
  const INDEXED = `USE orders\nINDEX ON CUSTNO + DTOS(ORDERED) TAG CUST\nUSE\n${ORDERS}`;

  test('moves, and stops past either end', async () => {
    const source = `${ORDERS}? r.atFirst(), r.next(-1), r.endOfSet, r.next(), r.next(4), r.fields[1].value, r.rowNo(), r.count()
b = r.bookmark()
? r.last(), r.next(), r.next(), r.next(-1), r.atLast(), r.goto(b), r.fields[1].value`;
    expect(await run(source)).toEqual(['.T. .F. .T. .T. .T. 106 5 6', '.T. .F. .F. .T. .T. .T. 106']);
  });

  test('saves on moving and at the end, and abandons, appends and deletes', async () => {
    const source = `${ORDERS}r.fields["qty"].value = 11
? r.state, r.modified
r.next()
r.fields["qty"].value = 12
r.abandon()
r.next()
r.delete()
r.beginAppend()
r.next()
r.beginAppend()
r.fields["orderno"].value = 200`;
    const { folder, lines } = await attemptProgram(`${source}\n${LIBRARY}`);
    expect(lines[0]).toMatch(/2 .T./);
    expect(
      await run(
        '? all(open("select qty from orders")), all(open("select * from orders where orderno > 102"))',
        { folder },
      ),
    ).toEqual(['11 10 5 7 3 0 104 106 107 200']);
  });

  test('goes through rows that its own changes put out of it', async () => {
    const source =
      'r = open("select * from orders where not paid")\nn = 0\ndo while not r.endOfSet\nr.fields["paid"].value = true\nn++\nr.next()\nenddo\n? n, r.count()';
    expect(await run(source)).toEqual(['4 0']);
  });

  test.each([
    ['r.fields["item"].value = "Much too long a text"', 'ITEM'],
    ['r.fields["qty"].value = "1"', 'QTY holds a number, but this is text.'],
    ['r.last()\nr.next()\nr.fields["qty"].value = 1', 'There is no row here to change.'],
    ['r.findKey("C1")', 'This rowset has no index to look in.'],
    ['r.parent.active = false\nr.first()', 'The query is not active.'],
    ['r.masterRowset = r', 'cannot be its own master'],
  ])('refuses %s', async (lines, reason) => expect(await fails(ORDERS + lines)).toContain(reason));

  test('changes nothing under --read-only', async () => {
    expect(await fails(`${ORDERS}r.delete()`, { isReadOnly: true })).toContain('--read-only');
  });

  test('filters and locates, by SQL and by example', async () => {
    const source = `${ORDERS}r.filter = "custno = 'C1'"
? all(r)
r.clearFilter()
r.filterOptions = 3
r.beginFilter()
r.fields["item"].value = "mask"
r.applyFilter()
? all(r)
? r.applyLocate("amount > 13000"), r.fields[1].value, r.locateNext(), r.fields[1].value, r.locateNext()`;
    expect(await run(source)).toEqual(['101 104', '101 103 106', '.T. 103 .T. 106 .F.']);
  });

  test('seeks and takes a range in an index', async () => {
    const source = `${INDEXED}r.indexName = "cust"
? all(r), r.findKey("C2"), r.fields[1].value, r.findKey("C4"), r.findKeyNearest("C4"), r.fields[1].value
r.setRange("C2", "C3")
? all(r)
r.setRange("C1")
? all(r)`;
    expect(await run(source)).toEqual([
      '101 104 102 107 103 106 .T. 102 .F. .F. 106',
      '102 107 103',
      '101 104',
    ]);
  });

  test.each([
    `${ORDERS}r.masterRowset = m\nr.masterFields = "custno"`,
    `${INDEXED}r.indexName = "cust"\nr.masterFields = "custno"\nr.masterRowset = m`,
    'q = new Query()\nq.sql = "select * from orders where custno = :custno"\nq.masterSource = m\nq.active = true\nr = q.rowset',
  ])('follows its master, whose key a new row takes (%#)', async (detail) => {
    const source = `m = open("select * from customer")\n${detail}
? all(r)
m.last()
r.beginAppend()
r.fields["orderno"].value = 200
m.next(-1)
? all(r)
m.next()
? all(r)
m.next()
? r.endOfSet`;
    const lines = await run(source);
    expect(lines.map((line) => line.split(' ').sort().join(' '))).toEqual([
      '103',
      '102 107',
      '101 104 200',
      '.T.',
    ]);
  });

  test('asks its can events, and tells its on events', async () => {
    const events = ['Navigate', 'Edit', 'Save', 'Append', 'Abandon', 'Delete'];
    const hooks = events
      .map((event) => `r.can${event} = {|| bMay}\nr.on${event} = {; ?? " ${event}"}`)
      .join('\n');
    const source = `${ORDERS}${hooks}
bMay = false
? r.next(), r.beginEdit(), r.beginAppend(), r.delete()
?
bMay = true
r.fields["qty"].value = 1
bMay = false
?? r.save(), r.abandon()
bMay = true
r.next()
r.beginAppend()
r.abandon()
r.delete()`;
    expect(await run(source)).toEqual([
      '.F. .F. .F. .F.',
      'Edit.F. .F. Save Navigate Append Navigate Abandon Navigate Delete',
    ]);
  });

  test('has fields with lookups, calculations and events', async () => {
    const source = `${ORDERS}f = r.fields["custno"]
f.lookupSQL = "select custno, name from customer"
c = new Field()
c.fieldName = "Twice"
c.beforeGetValue = {|| 2 * this.parent["qty"].value}
r.fields.add(c)
r.fields["qty"].canChange = {|n| n > 0}
r.fields["qty"].value = -1
? f.value, r.fields["twice"].value
f.value = "Cobalt Labs"
r.save()
? f.lookupRowset.fields[1].value, all(open("select custno from orders where orderno = 101"))`;
    expect(await run(source)).toEqual(['Acme Tools 4', 'C3 C3']);
  });

  test('sees what a work area has changed, and the other way', async () => {
    expect(
      await run(
        `USE orders\n${ORDERS}REPLACE QTY WITH 9\nr.first()\nr.fields["qty"].value += 1\nr.save()\n? QTY`,
      ),
    ).toEqual(['10']);
  });

  test('that is never closed keeps no file open for long', async () => {
    expect(
      await run(
        'r = open("select * from rep")\nfor n = 1 to 120\nopen("select * from orders")\nnext\n? all(r)',
      ),
    ).toEqual(['1 2']);
  });
});

test("a database's alias is a folder, and a data module is the form of its parts", async () => {
  const files = {
    'Stock/parts.dbf': shopFiles()['rep.dbf'],
    'stock.dmd': `class Stock of DATAMODULE
this.db = new DATABASE()
this.db.databaseName = "STOCK"
this.db.active = true
this.q = new QUERY()
this.q.parent = this
with (this.q)
  database = form.db
  sql = "select * from parts"
  active = true
endwith
endclass`,
  };
  const source =
    'set procedure to stock.dmd\nd = new DataModRef()\nd.filename = "stock.dmd"\nd.active = true\n? all(new Stock().q.rowset), d.ref.db.tableExists("parts"), all(open("select * from :stock:parts"))';
  expect(await run(source, { files })).toEqual(['1 2 .T. 1 2']);
  expect(await fails('d = new Database()\nd.databaseName = "gone"\nd.active = true')).toContain(
    'There is no database gone. Make a folder',
  );
});
