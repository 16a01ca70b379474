import { describe, expect, test } from 'vitest';
import { failure, words } from '../support/program.ts';

const LIBRARY = `
function open(cSql, oMaster)
  local q
  q = new Query()
  q.sql = cSql
  q.params["least"] = 5
  if pcount() > 1
    q.masterSource = oMaster
  endif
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
const JOINED =
  'r = open("select orderno, name, qty / 4 as part from orders o join customer c on c.custno = o.custno order by 1")';

describe('a rowset of stored rows', () => {
  test.each([
    ['select distinct item from orders order by 1', 'Fins Mask Masks Tank'],
    ['select count(*) from orders', '6'],
    ['select custno from orders group by custno having sum(qty) > :least order by 1', 'C1 C2 C9'],
    ['select region from rep union select state from customer order by 1', 'CA East OH West'],
    ['select rank() over (order by repno desc) from rep order by repno', '2 1'],
    ['select n from counts.csv', '3 4'],
  ])('%s', async (sql, expected) => {
    const options = { files: { 'counts.csv': 'n,t\n3,a\n4,b\n' }, settings: { deleted: false } };
    expect(await run(`? all(open([${sql}]))`, options)).toEqual([expected]);
  });

  test('moves, counts, filters and locates', async () => {
    const source = `${JOINED}\nf = r.fields["name"]\n? r.count(), f.value, f.type, f.length, r.fields["part"].value * 10 = 5
      r.last()\n? f.value, r.rowNo()\nr.applyLocate("name like 'Cob%'")\n? r.fields[1].value
      r.filter = "part > 1"\n? all(r)\nr.clearFilter()\nr.beginFilter()\nf.value = "Acme Tools"\nr.applyFilter()\n? all(r)`;
    expect(await run(source)).toEqual([
      '5 Acme Tools CHARACTER 20 .T.',
      'Bluefin Marine 5',
      '103',
      '102 104',
      '101 104',
    ]);
  });

  test.each(['r.fields[1].value = 1', 'r.beginAppend()', 'r.delete()'])('refuses %s', async (change) =>
    expect(await fails(`${JOINED}\n${change}`)).toMatch(/can only be read|cannot be changed/),
  );

  test('sees changes when it is run again, and keeps its filter', async () => {
    const source = `${JOINED}\nr.filter = "part > 1"\nuse orders\nreplace qty with 9\n? all(r)\nr.parent.requery()\n? all(r)`;
    expect(await run(source)).toEqual(['102 104', '101 102 104']);
  });

  test('is a detail by its parameters, and a master', async () => {
    const source = `m = open("select distinct custno from orders order by 1")
      d = open("select sum(qty) from orders where custno = :custno", m)
      e = open("select orderno from orders where custno = :custno", m)
      ? d.fields[1].value, all(e)\nm.next()\n? d.fields[1].value, all(e)`;
    expect(await run(source)).toEqual(['7 101 104', '13 102 107']);
  });
});

test('the records of one table can be changed, however they were found', async () => {
  const source = `r = open("select * from orders where custno in (select custno from customer where state = 'OH') order by qty desc limit 2")
    ? all(r)\nr.first()\nr.fields["item"].value = "Rope"\nr.save()\nuse orders\ngo 2\n? item`;
  expect(await run(source)).toEqual(['102 104', 'Rope']);
});

test('sql may name a file, with comments', async () => {
  const files = {
    'big.sql': "-- Big orders\nselect orderno -- it's the key\nfrom orders where qty > :least;\n",
  };
  expect(await run('? all(open("@big.sql"))', { files })).toEqual(['102 106']);
});

test('a query and a database run statements that change', async () => {
  const source = `r = open("select region from rep")\nq = new Query()\nq.sql = "update rep set region = :to where repno = 1"
    q.params["to"] = "it's"\nq.execute()\n? all(r)\nd = new Database()\nd.active = true
    d.executeSQL("alter table rep add boss char(5); insert into rep values (3, 'Mid', 'Al'); create table t (n int)")
    ? all(r), file("t.dbf")`;
  expect(await run(source)).toEqual(["it's West", "it's West Mid .T."]);
});
