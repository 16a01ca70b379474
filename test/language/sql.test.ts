import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { attemptProgram, checked, failure, words } from '../support/program.ts';
import { shop } from '../support/shop.ts';

const rows = async (sql: string, before = '') =>
  (await words(`${before}\n${sql} INTO CURSOR result\nLIST OFF`)).join('|');

describe('SELECT', () => {
  test.each([
    ['SELECT item FROM orders ORDER BY 1 GROUP BY item WHERE qty > 4', 'ITEM|Fins|Mask'],
    ['SELECT item FROM orders DISTINCT ORDER BY item DESCEND TOP 2', 'ITEM|Tank|Masks'],
    ['SELE item FROM orders WHER qty > 4 GROU BY 1 HAVI COUNT(*) > 1 ORDE BY 1', 'ITEM|Fins'],
  ])('clauses come in any order, and may be cut short: %s', async (sql, expected) =>
    expect(await rows(sql)).toBe(expected),
  );

  test('IN with a subquery compares text as = does', async () =>
    expect(
      await rows(
        'SELECT COUNT(*) FROM customer WHERE state IN (SELECT "O" FROM rep) AND "C" IN (SELECT state FROM customer)',
      ),
    ).toBe('CNT|2'));

  test('a missing variable is called one', async () =>
    expect(await failure('SELECT * FROM orders WHERE qty = m.nope')).toContain('There is no variable nope.'));

  test('a cursor is selected, counted and named as in FoxPro', async () => {
    expect(
      await words(`SELE c.custno, o.custno, COUNT(*), SUM(amount), MAX(qty) * 2 FROM customer c, orders o ;
        WHERE c.custno = o.custno GROUP BY 1, 2 ORDER BY 1 INTO CURS totals
        ? ALIAS(), _TALLY, RECNO()
        LIST OFF`),
    ).toEqual([
      'TOTALS 3 1',
      'CUSTNO_A CUSTNO_B CNT SUM_AMOUNT EXP_5',
      'C1 C1 2 12600.45 10',
      'C2 C2 2 9979.90 20',
      'C3 C3 1 15000.00 0',
    ]);
  });

  test.each([
    ['', '101|103|106'],
    ['SET EXACT ON', '101|103|106'],
    ['SET ANSI ON', '101|106'],
  ])('text is compared by SET ANSI: %s', async (before, expected) =>
    expect(await rows('SELECT orderno FROM orders WHERE item = "Mask"', before)).toBe(`ORDERNO|${expected}`),
  );

  test.each([
    ['qty = m.qty', 'qty = 7'],
    ['qty = wanted', 'wanted = 7'],
    ['ASCAN(a, qty) > 0', 'DIMENSION a[2]\na[1] = 77\na[2] = 7'],
    ['qty = ?wanted', 'wanted = 7'],
    ['qty = ?m.qty', 'qty = 7'],
    ['&test', 'test = "qty = 7"'],
    ['qty = a[2]', 'DIMENSION a[2]\na[2] = 7'],
    ['qty = a(2)', 'DIMENSION a[2]\na[2] = 7'],
    ['qty = o.n', 'o = NEW OBJECT()\no.n = 7'],
    ['qty = rep.repno + 6', 'USE rep'],
    ['qty = repno + 6', 'USE rep'],
    ['twice(qty) = 14', 'SET PROCEDURE TO lib'],
  ])('a condition may read the program: %s', async (condition, before) => {
    const files = { 'lib.prg': 'FUNCTION twice(n)\nRETURN 2 * n' };
    const source = `${before}\nSELECT orderno FROM orders WHERE ${condition} INTO ARRAY r\n? _TALLY, r[1]`;
    expect(await words(source, { files })).toEqual(['1 106']);
  });

  test("a program's function gets the columns of any table of a join", async () => {
    const source = `SELECT tag(name, qty) FROM customer c JOIN orders o ON o.custno = c.custno WHERE qty = 10 INTO ARRAY r
      ? r[1]\nFUNCTION tag(a, b)\nRETURN TRIM(a) + "/" + LTRIM(STR(b))`;
    expect(await words(source)).toEqual(['Bluefin Marine/10']);
  });

  test('tables and cursors may be named by expressions', async () => {
    const source = `t = "rep"\nSELECT * FROM (t) INTO CURSOR (t + "2")\n? ALIAS(), RECCOUNT()`;
    expect(await words(source)).toEqual(['REP2 2']);
  });

  test('an alias is read with its unwritten changes, whatever its filter, and its pointer stays', async () => {
    const source = `USE rep ALIAS r\nSET FILTER TO repno = 2\nGO TOP\nREPLACE region WITH "North"
      SELECT region FROM r INTO ARRAY a\n? a[1], a[2], RECNO(), ALIAS()`;
    expect(await words(source)).toEqual(['East North 2 R']);
  });

  test('a table that a query opens stays open, and USE may open it anew', async () => {
    const source = 'SELECT * FROM rep INTO CURSOR c\n? USED("rep")\nSELECT 0\nUSE rep\n? ALIAS(), c.region';
    expect(await words(source)).toEqual(['.T.', 'REP East']);
  });

  test('with no rows, an array is not made', async () =>
    expect(await words('SELECT * FROM rep WHERE .F. INTO ARRAY a\n? _TALLY, TYPE("a")')).toEqual(['0 U']));

  test('a quotient keeps its digits in an array and in a cursor', async () => {
    const source = `SELECT 1 / 8 FROM rep INTO ARRAY a\nSELECT repno / 8 AS q FROM rep INTO CURSOR c\n? a[1] * 1000, q * 1000`;
    expect((await words(source))[0]!.split(' ').map(Number)).toEqual([125, 125]);
  });

  test('no text is cut to the width of the first row', async () =>
    expect(await rows('SELECT TRIM(item) + "!" AS t FROM orders WHERE orderno IN (101, 103)')).toBe(
      'T|Mask!|Masks!',
    ));

  test('an outer join gives NULL', async () => {
    const source = `SELECT name FROM orders o LEFT JOIN customer c ON c.custno = o.custno WHERE qty = 7 INTO CURSOR x\n? ISNULL(name), FSIZE("name")`;
    expect(await words(source)).toEqual(['.T. 20']);
  });

  test('INTO TABLE writes a table of the same kind, and selects it', async () => {
    const folder = shop();
    const source = `SET SAFETY OFF\nFOR n = 1 TO 2
      SELECT item, qty AS quantity_ordered FROM orders WHERE qty > 5 * n - 1 INTO TABLE big\nNEXT
      ? ALIAS(), FIELD(2), FSIZE("item"), RECCOUNT()`;
    expect(await words(source, { folder })).toEqual(['BIG QUANTITY_O 10 1']);
    expect(readFileSync(join(folder, 'big.dbf'))[0]).toBe(0x03);
  });

  test('rows go to a file, and are printed where there is no screen', async () => {
    const source = `SELECT * FROM rep TO FILE r\nSELECT region FROM rep TO FILE r ADDITIVE PLAIN
      ? FILETOSTR("r.txt")\nSELECT MAX(repno) FROM rep TO SCREEN\nSELECT MIN(repno) FROM rep`;
    expect((await words(source)).filter(Boolean).join('|')).toBe(
      'REPNO REGION|1 East|2 West|East|West|MAX_REPNO|2|MIN_REPNO|1',
    );
  });

  test.each([
    [
      'SELECT * FROM rep INTO CURSOR c\nREPLACE repno WITH 3',
      'The cursor C is read-only. To change it, add READWRITE',
    ],
    ['USE orders\nSELECT * FROM rep INTO CURSOR orders', 'ORDERS is the alias of an open table.'],
    [
      'SET SAFETY OFF\nSELECT * FROM rep INTO TABLE rep',
      'The query reads rep.dbf, so it cannot write over it.',
    ],
    ['SELECT * FROM rep INTO TABLE orders', 'orders.dbf exists already.'],
    ['SELECT regoin FROM rep INTO ARRAY a', 'Did you mean REGION?'],
    ['SELECT * FROM ordres INTO ARRAY a', 'Did you mean orders'],
  ])('%s is refused', async (source, reason) => expect(await failure(source)).toContain(reason));
});

test('a check reads the SQL of a program', () => {
  const { faults } = checked('SELECT * FROM (t) INTO CURSOR c\nSELECT a FROM t WHERE\nUPDATE t SET a');
  expect(faults.map((fault) => /:(\d+):/.exec(fault)![1])).toEqual(['2', '3']);
});

describe('a cursor', () => {
  test('can be indexed, related, changed, queried and replaced', async () => {
    const source = `SELECT custno, name AS customer_full_name FROM customer INTO CURSOR c READWRITE
      INDEX ON custno TAG custno\nREPLACE ALL customer_full_name WITH UPPER(customer_full_name)
      SELECT 0\nUSE orders\nSET RELATION TO custno INTO c\n? c.customer_full_name, FIELD(2, "c")
      SELECT * FROM c WHERE custno > "C1" INTO CURSOR c\n? RECCOUNT(), customer_full_name`;
    expect(await words(source)).toEqual(['ACME TOOLS CUSTOMER_FULL_NAME', '2 COBALT LABS']);
  });

  test('is created with defaults, or from an array', async () => {
    const source = `usual = "x"\nCREATE CURSOR t (a_long_name_1 C(3) DEFAULT usual, a_long_name_2 Y NULL, m M)
      INSERT INTO t (a_long_name_2) VALUES (.NULL.)\n? a_long_name_1, ISNULL(a_long_name_2)
      =AFIELDS(list)\nCREATE CURSOR u FROM ARRAY list\n? FIELD(2), TYPE("m")`;
    expect(await words(source)).toEqual(['x .T.', 'A_LONG_NAME_2 M']);
  });

  test.each(['USE', 'CLOSE ALL', '? 1 + "a"'])('leaves no file after %s', async (end) => {
    const folder = shop();
    const { lines } = await attemptProgram(`CREATE CURSOR t (m M, n I)\nINDEX ON n TAG n\n? DBF()\n${end}`, {
      folder,
    });
    expect(lines[0]).toMatch(/t\.dbf$/i);
    expect(existsSync(dirname(lines[0]!))).toBe(false);
    expect(readdirSync(folder).filter((name) => /^t\./i.test(name))).toEqual([]);
  });

  test('lasts for as long as it is open in any area', async () => {
    const source = `SELECT * FROM rep INTO CURSOR c\nf = DBF()\nUSE (f) AGAIN IN 0 ALIAS w\nUSE IN c
      SELECT w\nREPLACE region WITH "Mid"\n? region, FILE(f)\nUSE\n? FILE(f)`;
    expect(await words(source)).toEqual(['Mid .T.', '.F.']);
  });

  test('may be changed and closed within a transaction', async () => {
    const source = `USE rep\nBEGIN TRANSACTION\nREPLACE region WITH "Mid"\nCREATE CURSOR t (n I)
      INSERT INTO t VALUES (1)\nUSE\nEND TRANSACTION\n? rep.region`;
    expect(await words(source)).toEqual(['Mid']);
  });

  test.each([{ isReadOnly: true }, { isRestricted: true }])(
    'is made under %o, but no table is',
    async (options) => {
      expect(
        await words('SELECT * FROM rep INTO CURSOR c\nSELECT * FROM c INTO CURSOR d\n? region', options),
      ).toEqual(['East']);
      expect(await failure('SELECT * FROM rep INTO TABLE t', options)).toContain('because of --');
    },
  );
});

describe.each([{ isReadOnly: true }, { isRestricted: true }])('under %o', (options) => {
  const cursor = 'SELECT * FROM rep INTO CURSOR c READWRITE';

  test('a cursor can be indexed and changed', async () => {
    const source = `${cursor}\nINDEX ON region TAG region DESC\nINSERT INTO c VALUES (3, "Mid")\nREPLACE ALL repno WITH repno * 2
      DELETE FROM c WHERE repno = 2\nPACK\nLIST OFF repno`;
    expect(await words(source, options)).toEqual(['repno', '4', '6']);
  });

  test.each([
    'INDEX ON repno TO beside',
    'SELECT rep\nINDEX ON repno TAG repno',
    'SELECT rep\nREPLACE ALL repno WITH 1',
    'COPY TO t',
  ])('no other file is written by %s', async (command) => {
    const folder = shop();
    expect(await failure(`${cursor}\n${command}`, { ...options, folder })).toContain('because of --');
    expect(readdirSync(folder).sort()).toEqual(['customer.dbf', 'main.prg', 'orders.dbf', 'rep.dbf']);
  });

  test("a cursor's changes do not reach another table's index", async () => {
    const folder = shop();
    await words('USE rep\nINDEX ON repno TO r.idx', { folder });
    const before = readFileSync(join(folder, 'r.idx'));
    const source = `${cursor}\nSET INDEX TO r.idx\nREPLACE repno WITH 9\nFLUSH\nREINDEX`;
    expect(await failure(source, { ...options, folder })).toContain('because of --');
    expect(readFileSync(join(folder, 'r.idx'))).toEqual(before);
  });
});

test.each([
  ['COUNT FOR qty > 4 TO n', 3],
  ['SUM qty TO n', 6],
  ['REPLACE qty WITH 1', 1],
  ['REPLACE qty WITH 1 FOR item = "Fins"', 2],
  ['DELETE FOR qty = 0', 1],
  ['COPY TO t NEXT 2', 2],
  ['SORT TO t ON qty', 6],
  ['INDEX ON qty TAG qty FOR qty > 5', 2],
  ['PACK', 6],
  ['APPEND FROM rep', 2],
])('%s sets _TALLY', async (command, count) =>
  expect(await words(`USE orders\n${command}\n? _TALLY`)).toEqual([String(count)]),
);

describe('changes in SQL', () => {
  test('reach a table that is open in an order', async () => {
    const source = `USE orders\nINDEX ON qty TAG qty\nn = 100
      UPDATE orders SET qty = qty + m.n, item = "Rope" WHERE item = "Tank"\n? _TALLY
      DELETE FROM orders WHERE custno IN (SELECT custno FROM customer WHERE state = "CA")\n? _TALLY
      GO TOP\n? orderno\nGO BOTTOM\n? item, qty`;
    expect(await words(source)).toEqual(['1', '1', '101', 'Rope 103']);
  });

  test('fill and alter a cursor', async () => {
    const source = `CREATE CURSOR t (number_of_rep I, region C(8))\nINSERT INTO t SELECT * FROM rep\n? _TALLY
      INSERT INTO t VALUES (3, "a"), (4, "b")\nSELECT 5, "c" FROM rep WHERE repno = 1 INTO ARRAY a
      INSERT INTO ("t") FROM ARRAY a\nALTER TABLE t ADD COLUMN twice N(3)\nUPDATE t SET twice = number_of_rep * 2
      SUM twice TO n\n? n\nDROP TABLE t\n? USED("t")`;
    expect(await words(source)).toEqual(['2', '30', '.F.']);
  });

  test('DROP TABLE closes the table first', async () =>
    expect(await words('USE rep ALIAS r\nDROP TABLE r\n? USED(), FILE("rep.dbf")')).toEqual(['.F. .F.']));

  test('are rolled back with the rest of a transaction', async () => {
    const source = 'USE rep\nBEGIN TRANSACTION\nUPDATE rep SET region = "x"\n? region\nROLLBACK\n? region';
    expect(await words(source)).toEqual(['x', 'East']);
  });

  test.each([
    ['USE rep NOUPDATE\nDELETE FROM rep', {}, 'REP is open with NOUPDATE'],
    ['SELECT * FROM rep INTO CURSOR c\nUPDATE c SET repno = 1', {}, 'The cursor C is read-only.'],
    ['CREATE CURSOR t (n I)\nUPDATE rep SET repno = 1', { isReadOnly: true }, 'because of --read-only'],
    ['DROP TABLE rep', { isRestricted: true }, 'because of --restricted'],
  ])('%s is refused', async (source, options, reason) =>
    expect(await failure(source, options)).toContain(reason),
  );
});
