import { expect, test } from 'vitest';
import { tableWatcher } from '../../src/screens/terminal/watch-tables.ts';
import { append } from '../support/edits.ts';
import { faults, index } from '../support/indexes.ts';
import { open, shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

function indexed(file: string, key: string, more = {}) {
  const folder = shop();
  const opened = open(folder);
  index(opened, file, key, more);
  opened.workspace.closeAll();
  return folder;
}

test('a tag is made, listed with its key, sought in by typing, and follows an edit', async () => {
  const user = await story();
  await user.keys('/OINUPPER(ITEM){Enter}byitem{Enter}{Enter}');
  user.sees('BYITEM is built, with 7 keys', 'Tag BYITEM');
  expect(user.rows()).toEqual([102, 104, 101, 106, 103, 107]);
  await user.keys('m');
  user.sees('Seek in BYITEM', '│ m │');
  await user.keys('asks{Enter}');
  user.sees('Rec 3/7');
  await user.keys('g');
  user.sees('No row has a key that starts with "g"');
  await user.keys('{Esc}{Right 4}{Enter}Belt{Enter}');
  expect([user.rows()[0], user.selected()]).toEqual([103, 'Belt']);
  await user.keys('/ON/OT');
  user.sees('BYITEM UPPER(ITEM)', 'In orders.cdx');
  await user.keys('{Esc}/OIV');
  user.sees('7 records and 1 tag read, no fault found');
  await user.keys('{Esc}/OIR');
  user.sees('1 tag built again');
  await user.keys('/OID{Enter}y{Enter}/OT');
  user.sees('There are none');
});

test('totals and bulk changes cover just the rows that a tag with FOR shows', async () => {
  const user = await story({ folder: indexed('orders.cdx', 'AMOUNT', { condition: 'PAID' }) });
  await user.keys('/OT{Enter}12500.5{Enter}');
  user.sees('2 rows', 'Rec 1/7');
  await user.keys('/CSQTY{Enter}{Enter}');
  user.sees(' 7 ');
  await user.keys('{Esc}/RBD');
  user.sees('2 records would be deleted');
});

test('an index that is not open is asked about before the first write, and a view opens it again', async () => {
  const folder = indexed('byqty.ntx', 'QTY');
  const user = await story({ folder });
  await user.keys('{Right 5}{Enter}99{Enter}');
  user.sees('byqty.ntx is an index of orders.dbf but not open');
  await user.keys('Open{Enter}/OT{Enter}/VKmine{Enter}');
  expect(faults(user.desk)).toEqual([]);
  const later = await story({ folder });
  await later.keys('/VOmine{Enter}');
  expect(later.rows()).toEqual([103, 107, 104, 106, 102, 101]);
  await later.keys('/OIC{Enter}');
  later.sees('Natural order');
  await later.keys('/OIO{Enter}');
  later.sees('Tag BYQTY');
});

test("another program's change to the index is noticed", async () => {
  const user = await story({ folder: indexed('orders.cdx', 'ORDERNO') });
  await user.keys('/OT{Enter}');
  append(open(user.folder), 'ORDERNO=1');
  tableWatcher(user.desk)();
  await user.session.idle();
  expect(user.rows().slice(0, 2)).toEqual([1, 101]);
});
