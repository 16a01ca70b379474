import { describe, expect, test } from 'vitest';
import { fails, succeeds } from '../support/command.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story, type StoryOptions } from '../support/story.ts';

async function newQuery(options?: StoryOptions) {
  const user = await story(options);
  await user.keys('/QNQ{Enter}{Enter}');
  return user;
}

async function editing(condition: string) {
  const user = await story({ folder: shop({ 'ORDERS.QDB': oldLibrary({ Q: condition }) }) });
  await user.keys('/QEQ{Enter}');
  return user;
}

describe('building a line', () => {
  test('comparisons are offered by type, and Esc goes back one step', async () => {
    const user = await newQuery();
    await user.keys('QTY{Enter}');
    user.seesNo('contains');
    await user.keys('{Enter}{Esc}');
    user.sees('is between');
    await user.keys('{Esc}');
    expect(user.selected()).toContain('QTY N 3 2');
    await user.keys('PAID{Enter}{Enter}');
    user.sees('1 PAID is true', ' 2 rows');
  });

  test('a value that fits nothing is refused, and stays to be mended', async () => {
    const user = await newQuery();
    await user.keys('ORDERED{Enter}is before{Enter}2/30/89{Enter}');
    user.sees('│ 2/30/89 ', '2/30/89 is not a date. Type a date as MM/DD/YYYY');
    await user.keys('{Home}{Delete}3');
    user.sees('Read as Thursday 30 March 1989');
    await user.keys('{Enter}');
    user.sees('ORDERED is before 03/30/1989', 'DTOS(ORDERED) < "19890330"', ' 3 rows');
  });

  test("a word that is also a field's name shows its reading, and Tab switches it", async () => {
    const user = await newQuery();
    await user.keys('NOTE{Enter}contains{Enter}ITEM');
    user.sees('Read as the field ITEM', 'Tab reads it as the text "ITEM"');
    await user.keys('{Tab}');
    user.sees('Read as the text "ITEM"');
    await user.keys('{Enter}Done{Enter}');
    user.sees('"ITEM" $ NOTE', ' 1 row ');
    await user.keys('C{Enter}{Enter}{Enter}');
    user.sees('"ITEM" $ NOTE');
  });

  test('functions on both sides', async () => {
    const user = await newQuery();
    await user.keys('SHIPPED{F4}year{Enter}{Enter}is after{Enter}{F4}');
    user.sees('Functions that give a number');
    await user.keys('year{Enter}ORDERED{Enter}{Enter}');
    user.sees('YEAR(SHIPPED) > YEAR(ORDERED)', ' 2 rows');
    await user.keys(
      'Or{Enter}Function{Enter}substr{Enter}NOTE{Enter}2{Enter}{Enter}matches{Enter}ush{Enter}',
    );
    user.sees('.OR. SUBSTR(NOTE, 2) = "ush"', ' 3 rows');
  });

  test('an expression typed into the field popup, and a field from the value line', async () => {
    const user = await newQuery();
    await user.keys('SHIPPED-10{Enter}>={Enter}{Down}ORDERED{Enter}+1{Enter}');
    user.sees('SHIPPED-10 >= ORDERED+1', ' 2 rows');
  });

  test("the value popup lists the column's own values with their counts", async () => {
    const user = await newQuery();
    await user.keys('ITEM{Enter}is one of{Enter}{Down}');
    user.sees('Values of ITEM', 'Fins 2 rows', 'Tank 1 row');
    await user.keys('{Enter}{Down}tank{Enter}{Enter}');
    user.sees('INLIST(ITEM, "Fins", "Tank")', ' 3 rows');
  });

  test('a range takes two values', async () => {
    const user = await newQuery();
    await user.keys('QTY{Enter}is between{Enter}2{Enter}5{Enter}{Ctrl+W}');
    expect(user.rows()).toEqual([101, 104, 107]);
  });

  test('one key ignores letter case, on the value line or on a finished line', async () => {
    const user = await newQuery({ relate: TO_CUSTOMER });
    await user.keys('CITY{Enter}{Enter}toledo{F5}{Enter}Done{Enter}');
    user.sees('UPPER(customer->CITY) = "TOLEDO"', ' 4 rows');
    await user.keys('{F5}');
    user.sees(' customer->CITY = "TOLEDO"', ' 2 rows');
  });

  test('a field of an unrelated table asks for the relation first, and chains can be made', async () => {
    const user = await story();
    await user.keys('/AOcustomer{Enter}/ASorders{Enter}/QNQ{Enter}{Enter}{Left}');
    user.sees('CUSTOMER, not related yet');
    await user.keys('STATE{Enter}');
    user.sees('Which field of ORDERS finds the CUSTOMER record?');
    await user.keys(
      '{Enter}{Enter}OH{Enter}And{Enter}Relate{Enter}rep{Enter}{Right}{Enter}REGION{Enter}{Enter}West{Enter}{Ctrl+W}',
    );
    expect(user.rows()).toEqual([101, 104]);
    expect(succeeds(user.folder, 'count', 'orders', '--query', 'Q')).toBe('2\n');
  });
});

describe('changing lines', () => {
  test('change, insert, move, join, nest and delete, with the count following', async () => {
    const user = await editing('PAID .OR. QTY > 6');
    user.sees('1 PAID is true .OR.', '2 QTY is after 6', ' 4 rows');
    await user.keys('{Down}C{Enter}{Enter}9{Enter}');
    user.sees('PAID .OR. QTY > 9', ' 3 rows');
    await user.keys('IITEM{Enter}{Enter}Fins{Enter}And{Enter}');
    user.sees('PAID .OR. ITEM = "Fins" .AND. QTY > 9', 'And is worked out before Or', ' 3 rows');
    await user.keys('N{Up 2}{Enter}');
    user.sees('(PAID .OR. ITEM = "Fins") .AND. QTY > 9', ' 1 row ');
    await user.keys('M{Down}{Enter}');
    user.sees('(PAID .OR. QTY > 9) .AND. ITEM = "Fins"', ' 2 rows');
    await user.keys('M{Up 2}{Esc}J');
    user.sees('(PAID .OR. QTY > 9) .OR. ITEM = "Fins"');
    await user.keys('{Up}N{Enter}');
    user.sees(' PAID .OR. QTY > 9 .OR. ITEM');
    await user.keys('D');
    user.sees(' PAID .OR. ITEM = "Fins"', ' 3 rows');
  });

  test('parentheses may not cross', async () => {
    const user = await editing('(PAID .OR. QTY > 6 .OR. QTY < 1) .AND. AMOUNT > 0');
    await user.keys('{Down}N{Down}{Enter}');
    user.sees('would cross others');
  });

  test('a part that fits no comparison stays a line of text, and the whole can be typed', async () => {
    const user = await editing('.NOT. (PAID .OR. QTY > 6) .AND. QTY=0');
    user.sees('1 .NOT. (PAID .OR. QTY > 6) .AND.', '2 QTY matches 0');
    await user.keys('{Enter}{End}{Left}0{Enter}');
    user.sees('.NOT. (PAID .OR. QTY > 60) .AND. QTY=0');
    await user.keys('TQTY > "1"{Enter}');
    user.sees('> does not work on a number and text');
    await user.keys('{Ctrl+U}qty > 1 and paid{Enter}');
    user.sees('1 qty is after 1 .AND.', '2 paid is true');
  });

  test('a fault in one row shows in place of the count', async () => {
    const user = await editing('AMOUNT / QTY > 1');
    user.sees('Cannot count', 'record 3: A number is divided by zero');
  });
});

describe('leaving', () => {
  test('asks before changes are lost', async () => {
    const user = await editing('PAID .AND. QTY > 2');
    await user.keys('D{Esc}');
    user.sees('The changes are not saved');
    await user.keys('Discard{Enter}/QEQ{Enter}{Down}DQSave{Enter}/QUQ{Enter}');
    expect(user.rows()).toEqual([101, 104]);
  });

  test('a new query replaces another of its name only when told to, unless just its values differ', async () => {
    const user = await newQuery();
    await user.keys('QTY{Enter}>{Enter}1{Enter}{Ctrl+W}/QNQ');
    user.sees('Q exists already');
    await user.keys('{Enter}{Enter}QTY{Enter}>{Enter}6{Enter}{Ctrl+W}');
    expect(user.rows()).toEqual([102, 106]);
    await user.keys('/QNQ{Enter}{Enter}PAID{Enter}{Enter}{Ctrl+W}');
    user.sees('Replace Q?', 'QTY > 6');
    await user.keys('No{Enter}OTHER{Enter}{Enter}/QL');
    user.sees('│ OTHER ', '│ Q ');
  });

  test("another user's change in the meantime is not overwritten in silence", async () => {
    const user = await editing('PAID .AND. QTY > 2');
    succeeds(user.folder, 'query', 'save', 'orders', 'Q', '--for', 'QTY = 1');
    await user.keys('DS');
    user.sees('Someone has changed Q since you opened it');
  });
});

test('a query can ask for a value each time it runs', async () => {
  const user = await newQuery();
  await user.keys('ORDERED{Enter}>={Enter}{Down}Ask{Enter}start{Enter}1/1/90{Enter}{Enter}');
  user.sees('ORDERED >= m->START', ' 3 rows');
  await user.keys('{Ctrl+W}/QO/QUQ{Enter}soon{Enter}');
  user.sees('Q asks for START', 'START cannot be "soon"');
  await user.keys('{Ctrl+U}2001-01-01{Enter}');
  user.sees('Q (START 01/01/2001)');
  expect(user.rows()).toEqual([107]);
  expect(succeeds(user.folder, 'count', 'orders', '--query', 'Q', '--var', 'start=1989-02-01')).toBe('4\n');
  expect(fails(user.folder, 'count', 'orders', '--query', 'Q')).toContain('--var START=VALUE');
});

test("dates are typed and shown in the editing user's own style", async () => {
  const user = await newQuery({ settings: { date: 'british' } });
  await user.keys('ORDERED{Enter}{Enter}2/3/89{Enter}{Ctrl+W}');
  expect(user.rows()).toEqual([103]);
  const american = await story({ folder: user.folder });
  await american.keys('/QEQ{Enter}');
  american.sees('ORDERED matches 03/02/1989', ' 1 row ');
});
