import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

const tableOf = (files: Record<string, Buffer>) => story({ folder: scratch(files), table: 't' });

describe('the window', () => {
  test('shows numbers to the right, and dates and logicals as people read them', async () => {
    const { screen } = await story();
    expect(screen().split('\n').slice(3, 7)).toEqual([
      '│ ORDERNO CUSTNO ORDERED    SHIPPED    ITEM  QTY   AMOUNT PAID NOTE            │',
      '│     101 C1     12/30/1988 01/05/1989 Mask    2 12500.50 Y    rush            │',
      '│     102 C2     01/01/1989 01/20/1989 Fins   10 10000.00 N    ITEM            │',
      '│     103 C3     03/02/1989            Masks   0 15000.00 N    Rush, back door │',
    ]);
  });

  test('scrolls both ways', async () => {
    const rows = Array.from({ length: 100 }, (_, index) => [
      index + 1,
      'a'.repeat(38),
      'b'.repeat(38),
      'last',
    ]);
    const user = await tableOf({ 't.dbf': tableBytes('N N3,A C38,B C38,Z C4', rows) });
    await user.keys('{Down 18}');
    expect([user.rows()[0], user.selected()]).toEqual([2, '19']);
    await user.keys('{PgDn}');
    expect([user.rows()[0], user.selected()]).toEqual([20, '37']);
    await user.keys('{Ctrl+End}{Down}');
    expect([user.rows()[0], user.selected()]).toEqual([83, '100']);
    user.sees('Rec 100/100');
    await user.keys('{Ctrl+Home}{End}');
    user.sees('│◄B', 'Rec 1/100');
    expect(user.selected()).toBe('last');
    await user.keys('{Home}/VCF{End}');
    expect([user.rows()[0], user.selected()]).toEqual([1, 'last']);
  });

  test('tells NULL from blank, keeps wide characters in line, and shows no control character', async () => {
    const rows = [
      [iconv.encode('日本', 'utf8'), 1, hex('00')],
      ['\x1b[2J', 2, hex('00')],
      ['', 3, hex('01')],
    ];
    const user = await tableOf({
      't.dbf': tableBytes('T C8?,N N1,_NullFlags 01', rows, { version: 0x30, mark: 0xf0 }),
    });
    expect(user.screen()).toMatch(/│ 日本 {3}1 +│\n│ \ufffd\[2J {3}2 +│\n│ \.NULL\. 3/);
  });

  test('says when it is too small, and when there are no rows', async () => {
    const user = await tableOf({ 't.dbf': tableBytes('N N3', []) });
    await user.keys('{Down}{Ctrl+End}{F2}');
    user.sees('This table has no rows');
    user.session.size = { width: 30, height: 8 };
    user.sees('too small');
  });
});

describe('the menu', () => {
  test('previews, explains, goes up a level on Esc, and leaves', async () => {
    const user = await story();
    await user.keys('{F10}{Right 2}');
    user.sees('MENU', 'Find Column Next Goto');
    await user.keys('{Enter}{Right}');
    user.sees('Find text in this column');
    await user.keys('{Right}');
    user.sees('Nothing has been searched for yet');
    await user.keys('{Esc}');
    user.sees('Query Record Search');
    await user.keys('{Esc}/E');
    expect(user.session.isEnded).toBe(true);
  });
});

describe('areas', () => {
  test('each keeps its place', async () => {
    const user = await story();
    await user.keys('{Down 2}/AOrep{Enter}');
    user.sees('─ REP ─', 'East');
    await user.keys('/ASorders{Enter}');
    expect(user.selected()).toBe('103');
    await user.keys('/AI');
    user.sees('dBASE III family', '1 marked as deleted');
    await user.keys('{Esc}/AC{Enter}/AC{Enter}');
    user.sees('No table is open');
  });

  test('fields of different names are related by picking both', async () => {
    const user = await story();
    await user.keys('/ARrep{Enter}QTY{Enter}{Enter}');
    user.sees('2 of 7 ORDERS records find a REP record');
  });

  test.each(['/ACcustomer{Enter}', '/AU{Enter}'])(
    'a query that loses its table by %s is turned off, and the user is told',
    async (keys) => {
      const user = await story({
        folder: shop({ 'ORDERS.QDB': oldLibrary({ Q: 'customer->STATE = "CA"' }) }),
        relate: TO_CUSTOMER,
      });
      await user.keys(`/QUQ{Enter}${keys}`);
      user.sees('The query is off');
      await user.keys('{Enter}');
      user.sees(' 6 rows');
    },
  );
});

describe('search', () => {
  test('finds text in any column or in one, and again', async () => {
    const user = await story();
    await user.keys('{Ctrl+F}RUSH{Enter}{F3}');
    expect(user.selected()).toBe('Rush, back door');
    await user.keys('{F3}');
    user.sees('went on from the top', 'Rec 1/7');
    await user.keys('{Ctrl+F}02/29{Enter}');
    expect(user.selected()).toBe('02/29/2000');
    await user.keys('/SCrush{Enter}');
    user.sees('No row here has "rush" in ORDERED');
    await user.keys('{Enter}{Ctrl+G}7{Enter}');
    user.sees('Rec 7/7');
  });

  test('like and unlike add lines to the query, which can be taken back or saved', async () => {
    const user = await story();
    await user.keys('{Right 4}=');
    expect(user.rows()).toEqual([101, 106]);
    await user.keys('{Right 3}#');
    expect(user.rows()).toEqual([106]);
    await user.keys('{Backspace 2}{Left 4}{Down 2}#/QE{Enter}');
    user.sees('1 SHIPPED does not match {}', ' 5 rows');
    await user.keys('UMINE{Enter}{Enter}');
    expect(succeeds(user.folder, 'count', 'orders', '--query', 'MINE')).toBe('5\n');
  });

  test('unlike keeps the rows that are NULL', async () => {
    const user = await tableOf({
      't.dbf': tableBytes(
        'N N1,T C1?,_NullFlags 01',
        [
          [1, 'a', hex('00')],
          [2, 'a', hex('01')],
          [3, 'b', hex('00')],
        ],
        { version: 0x30 },
      ),
    });
    await user.keys('{Right}#');
    expect(user.rows()).toEqual([2, 3]);
    await user.keys('=');
    expect(user.rows()).toEqual([2]);
  });

  test('unlike keeps the rows whose number is stored as asterisks', async () => {
    const user = await tableOf({
      't.dbf': tableBytes('N N1,V N2', [
        [1, 5],
        [2, '**'],
        [3, 6],
      ]),
    });
    await user.keys('{Right}#');
    expect(user.rows()).toEqual([2, 3]);
  });
});

test('order by the column or by an expression, either way', async () => {
  const user = await story({ relate: TO_CUSTOMER });
  await user.keys('{Right 5}>');
  expect(user.rows()).toEqual([102, 106, 104, 107, 101, 103]);
  user.sees('By QTY, descending');
  await user.keys('/OENAME{Enter}');
  expect(user.rows()).toEqual([106, 101, 104, 102, 107, 103]);
  await user.keys('/OR');
  expect(user.rows()).toEqual([103, 102, 107, 101, 104, 106]);
  await user.keys('/OEAMOUNT/QTY{Enter}');
  user.sees('divided by zero');
  await user.keys('{Enter}/ON');
  expect(user.rows()).toEqual([101, 102, 103, 104, 106, 107]);
});

test('a new order starts at the top, and stays there when the window is drawn anew', async () => {
  const user = await story();
  await user.keys('{Down}>/VD');
  expect(user.selected()).toBe('107');
});

describe('calc', () => {
  test.each([
    ['C', 'Rows', '│ 6 '],
    ['SQTY{Enter}', 'Total QTY', '│ 27 6'],
    ['AQTY{Enter}', 'Average QTY', '│ 4.50 6'],
    ['LORDERED{Enter}', 'Earliest ORDERED', '│ 12/30/1988 6'],
    ['HITEM{Enter}', 'Highest ITEM', '│ Tank 6'],
    ['DQTY{Enter}', 'Deviation of QTY', '│ 3.30 6'],
    ['VQTY{Enter}', 'Variance of QTY', '│ 10.92 6'],
  ])('/C%s', async (keys, heading, figure) => {
    const user = await story();
    await user.keys(`/C${keys}{Enter}`);
    user.sees(heading, figure);
  });

  test('by group, and Enter shows its rows', async () => {
    const user = await story({ relate: TO_CUSTOMER });
    await user.keys('/CSAMOUNT{Enter}{Right}STATE{Enter}');
    user.sees('(blank) 30,000.00 1', 'OH 22,580.35 4', '3 groups');
    await user.keys('{Down}{Enter}');
    expect(user.rows()).toEqual([103]);
  });

  test('by a field of a table that is related on the way', async () => {
    const user = await story();
    await user.keys('/AOcustomer{Enter}/ASorders{Enter}/CC{Right}STATE{Enter}{Enter}{Down}{Enter}');
    expect(user.rows()).toEqual([103]);
  });

  test('a frequency table has bars', async () => {
    const user = await story();
    await user.keys('{Right 4}%');
    expect(user.screen()).toMatch(/Fins +2 +33\.3% █{56} │\n│ Mask .*\n│ Masks +1 +16\.7% █{28} /);
    await user.keys('{Down}{Enter}');
    expect(user.rows()).toEqual([101, 106]);
  });
});
