import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tableWatcher } from '../../src/screens/terminal/watch-tables.ts';
import { append, edit, filesIn, lines, recordsOf } from '../support/edits.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { hex, memoBytes, tableBytes } from '../support/table-bytes.ts';

const stored = (folder: string, ...expressions: string[]) =>
  lines(open(folder, { isReadOnly: true }), ...expressions);

describe('a cell', () => {
  test('is changed with Enter, and only its bytes change; undo and redo follow', async () => {
    const user = await story();
    const before = recordsOf(join(user.folder, 'orders.dbf'));
    await user.keys('{Down}{Right 4}{Enter}Flippers{Enter}');
    expect(recordsOf(join(user.folder, 'orders.dbf'))).toEqual(
      before.with(1, before[1].replace('Fins    ', 'Flippers')),
    );
    await user.keys('{Down 2}{Ctrl+U}');
    user.sees('Undone: change record 2 of ORDERS', 'Rec 2/7');
    expect(user.selected()).toBe('Fins');
    await user.keys('{Ctrl+R}{Enter}{End}!{Tab}{Enter}9{Esc}');
    expect(stored(user.folder, 'ITEM', 'QTY')[1]).toBe('Flippers!|10');
  });

  test.each([
    ['a cell', '{Enter}'],
    ['the form', '{F2}'],
    ['a new record', '/RA'],
    ['a bulk change', '/RBS'],
  ])('of a table that waits for repair is refused before anything is typed, in %s', async (_, keys) => {
    // The header has the mark of a change under way, and the journal of that change is damaged.
    const table = tableBytes('A C2', [['ab']]);
    table.write('db01010203040506', 20, 'hex');
    const folder = scratch({ 't.dbf': table, 't.dbf-journal': 'junk' });
    const user = await story({ folder, table: 't' });
    await user.keys(keys);
    user.sees('Cannot do that', 'cannot be changed until you decide');
    await user.keys('{Esc}');
    expect(user.session.top.screen).toBe('browse');
  });

  test('covers no neighbour until the typing needs the room, and then all of it', async () => {
    const folder = scratch({ 't.dbf': tableBytes('A C12,B N6,C C1', [['ab', 123456, 'z']]) });
    const user = await story({ folder, table: 't' });
    await user.keys('{Enter}');
    user.sees('│ ab 123456 z │');
    await user.keys('abcdef');
    user.sees('│ abcdef z │');
  });

  test.each([
    ['{Right 2}', '2/30/1990', 'Type a date as MM/DD/YYYY'],
    ['{Right 4}', 'Much too long', 'takes 13 characters, but the field holds 10'],
    ['{Right 4}', 'Жук', 'has no "Ж"'],
    ['{Right 5}', '1000', 'does not fit'],
    ['{Right 6}', '1.234', 'keeps only 2 decimals'],
  ])('at %s keeps %s on screen to be mended', async (move, typed, message) => {
    const user = await story();
    const before = filesIn(user.folder);
    await user.keys(`${move}{Enter}${typed}{Enter}`);
    expect([user.session.problem, filesIn(user.folder)]).toEqual([expect.stringContaining(message), before]);
    user.sees(`${typed} `, 'Enter Save');
  });

  test("that is a relation's key offers the other table's records", async () => {
    const user = await story({ relate: TO_CUSTOMER });
    await user.keys('{Right}{Enter}{F4}');
    user.sees('C2 Bluefin Marine TOLEDO OH');
    await user.keys('cobalt{Enter}{Enter}');
    expect(stored(user.folder, 'CUSTNO')[0]).toBe('C3');
  });

  test('that takes its row out of the query leaves the cursor on the next', async () => {
    const user = await story();
    await user.keys('{Down}{Right 4}={Enter}Other{Enter}');
    expect(user.rows()).toEqual([104]);
  });

  test('is only shown under --read-only', async () => {
    const user = await story({ isReadOnly: true });
    await user.keys('{Enter}');
    user.sees('ORDERNO, record 1');
    await user.keys('{Esc}{Delete}');
    user.sees('because of --read-only');
  });
});

describe('the form', () => {
  test('takes each type, and saves on the last field', async () => {
    const user = await story();
    await user.keys(
      '{Insert}108{Enter}C1{Enter}1/31/89{Enter}{Enter}Belt{Enter}2{Enter}$1,200.5{Enter}y{Enter}{Enter}',
    );
    user.sees('Record 8 is added', 'Rec 8/8');
    expect(stored(user.folder).at(-1)).toBe('108|C1|1989-01-31||Belt|2|1200.50|true|');
    await user.keys('/RC109{Ctrl+W}{Ctrl+U 2}{Ctrl+R 2}');
    expect(stored(user.folder).at(-1)).toBe('109|C1|1989-01-31||Belt|2|1200.50|true|');
  });

  test('saves as it turns the page, and asks before it drops what was typed', async () => {
    const user = await story();
    await user.keys('{F2}1{PgDn}2{Esc}');
    user.sees('will be lost');
    await user.keys('y{Enter}');
    expect(user.rows().slice(0, 2)).toEqual([1, 102]);
  });

  test('applies defaults and pictures, and goes to the field whose rule is broken', async () => {
    const rules =
      '[rules]\n[field]\nname=NOTE\npicture=(999) !!\n[field]\nname=QTY\ndefault=3\n[field]\nname=ITEM\nrequired=on\n';
    const user = await story({ folder: shop({ 'orders.rules': rules }) });
    await user.keys('/RA{Ctrl+End}419oh');
    user.sees('QTY 3', 'ITEM *', '(419) OH');
    await user.keys('{Ctrl+W}');
    user.sees('ITEM: A value is required');
    await user.keys('Belt{Ctrl+W}');
    expect(stored(user.folder, 'ITEM', 'QTY', 'NOTE').at(-1)).toBe('Belt|3|(419) OH');
  });

  test('tells NULL from blank', async () => {
    const folder = scratch({
      'orders.dbf': tableBytes('A N2?,B C2?,_NullFlags 01', [[1, '', hex('02')]], { version: 0x30 }),
    });
    const user = await story({ folder });
    await user.keys('{F2}{F5}{Down}{Ctrl+Y}{Ctrl+W}');
    expect(stored(folder, 'ISNULL(A)', 'ISNULL(B)')).toEqual(['true|false']);
  });

  test.each([
    ['Mine', '5|theirs'],
    ['Theirs', '9|theirs'],
  ])('shows both values when the record has changed meanwhile: %s', async (choice, outcome) => {
    const user = await story();
    await user.keys('{Right 5}{F2}5');
    edit(open(user.folder, { settings: { reprocess: 0 } }), ['QTY=9', 'NOTE="theirs"'], 'ORDERNO = 101');
    await user.keys('{Ctrl+W}');
    user.sees('You saw Now Yours', 'QTY 2 9 5', 'NOTE rush theirs (not touched)');
    await user.keys(`${choice}{Enter}`);
    expect(stored(user.folder, 'QTY', 'NOTE')[0]).toBe(outcome);
  });
});

test('the memo editor wraps at words on screen only, and keeps the line ends of the old programs', async () => {
  const { file, blocks } = memoBytes('III', ['First\r\nSecond']);
  const folder = scratch({
    'orders.dbf': tableBytes('M M10', [[blocks[0]]], { version: 0x83 }),
    'orders.dbt': file,
  });
  const user = await story({ folder });
  const words = 'word '.repeat(16);
  await user.keys(`{Enter}{Down}{End}{Enter}${words}end`);
  user.sees(`│ ${'word '.repeat(14)}│`, '│ word word end │', 'Line 3 of 3');
  await user.keys('{Up}{Home}{Backspace}-{Ctrl+W}');
  expect(stored(folder)).toEqual([`First\r\nSecond-${words}end`]);
  await user.keys('{Enter}Ж{Ctrl+W}');
  user.sees('has no "Ж"');
  await user.keys('{Enter}');
  user.sees('ЖFirst');
});

test('Delete marks a record and Recall brings it back, unless it is no longer as it was shown', async () => {
  const user = await story();
  await user.keys('{Delete}');
  user.sees('Record 1 is deleted. Ctrl+U takes that back.', '5 rows', 'Rec 2/7');
  await user.keys('/VD{Up}/RR');
  user.sees('Record 1 is recalled');
  edit(open(user.folder), ['ITEM="Other"'], 'ORDERNO = 101');
  user.typeAhead('{Delete}');
  await user.session.idle();
  user.sees('ITEM Mask Other');
});

describe('a bulk change', () => {
  test('shows the count and the values first, covers only the query, and is undone as one', async () => {
    const user = await story();
    const before = filesIn(user.folder);
    await user.keys('{Right}=/RBSamount{Enter}AMOUNT*2{Enter}');
    user.sees('2 records would be changed.', 'Record Old New', '1 12500.50 25001.00', '4 99.95 199.90');
    expect(filesIn(user.folder)).toEqual(before);
    await user.keys('y{Enter}');
    expect(stored(user.folder, 'AMOUNT').slice(0, 2)).toEqual(['25001.00', '10000.00']);
    await user.keys('{Ctrl+U}');
    expect(filesIn(user.folder)).toEqual(before);
  });

  test('is refused if it has come to cover other rows than were shown', async () => {
    const user = await story();
    await user.keys('/RBD');
    append(open(user.folder));
    await user.keys('y{Enter}');
    user.sees('would now alter 7 records');
  });

  test('finds and replaces text, and recalls', async () => {
    const user = await story();
    await user.keys('/RBFnote{Enter}rush{F5}{Enter}$&!{Enter}y{Enter}/RBRy{Enter}');
    expect(stored(user.folder, 'NOTE').slice(0, 5)).toEqual(['$&!', 'ITEM', '$&!, back door', '', 'deleted']);
  });

  test('that reaches into another table asks first, even for one record', async () => {
    const user = await story({
      folder: shop({ 'orders.rules': '[rules]\n[parent]\ntable=customer\nkey=CUSTNO\ndelete=cascade\n' }),
      table: 'customer',
    });
    await user.keys('{Down}{Delete}');
    user.sees('1 record would be deleted, and 2 records of orders.dbf with it.');
    await user.keys('y{Enter}');
    expect(stored(user.folder, 'CUSTNO')).not.toContain('C2');
  });
});

test("the browse window notices others' changes and appends, and keeps its place", async () => {
  const user = await story();
  const look = async (watch = tableWatcher(user.desk)) => {
    watch();
    await user.session.idle();
  };
  await user.keys('{Right 4}={Down}');
  const other = open(user.folder);
  edit(other, ['ITEM="Mask"'], 'ORDERNO = 102');
  append(other, 'ORDERNO=108', 'ITEM="Mask"');
  await look();
  expect(user.rows()).toEqual([101, 102, 106, 108]);
  user.sees('Rec 6/8', '4 rows');
});
