import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { matchColumns } from '../../src/exchange/import/append-rows.ts';
import { survey } from '../../src/exchange/reading/survey.ts';
import { openSource } from '../../src/exchange/sources/open-source.ts';
import { updateText } from '../../src/exchange/update/describe-update.ts';
import { keyColumns, keyFieldsIn } from '../../src/exchange/update/key-columns.ts';
import { updateRows } from '../../src/exchange/update/update-rows.ts';
import { fails, succeeds } from '../support/command.ts';
import { dice } from '../support/damage.ts';
import { filesIn, lines } from '../support/edits.ts';
import { faults, index } from '../support/indexes.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { memoBytes, packed, tableBytes } from '../support/table-bytes.ts';
import { trading } from '../support/trading.ts';

const PRICES = tableBytes(
  'CODE C4,NAME C8,PRICE N7.2',
  [
    ['A1', 'Mask', 10],
    ['  B2', 'Fins', '5.5'],
    ['C3', 'Old', 1],
    ['D4', 'Tank', 99],
  ],
  { deleted: [3] },
);
const folderWith = (files: Record<string, string | Buffer>) => scratch({ 't.dbf': PRICES, ...files });

function update(opened: ReturnType<typeof open>, file: string, keys: string, only?: 'change' | 'add') {
  const {
    workspace,
    area: { table },
  } = opened;
  const all = finish(survey(finish(openSource(join(table.path, '..', file), {}, workspace, table)), 1950));
  const matches = matchColumns(all, table);
  const request = {
    table,
    all,
    matches,
    key: keyColumns(all, table, matches, keyFieldsIn(keys, table)),
    only,
  };
  return updateText(request, finish(updateRows(workspace, request)), false);
}

const opening = (files: Record<string, string | Buffer>) => open(folderWith(files), { table: 't' });

describe('an update by key', () => {
  const NEW = { 'n.csv': 'price,code\n120,D4\n5.50,B2\n7,C3\n,A1\n' };

  test('changes what matches, adds the rest, leaves other fields, and passes deleted records by', () => {
    const opened = opening(NEW);
    index(opened, 't.cdx', 'PRICE');
    expect(update(opened, 'n.csv', 'code')).toBe(
      '2 records changed and 1 added in t.dbf. 1 row has nothing new.',
    );
    expect(lines(opened)).toEqual(['A1|Mask|', '  B2|Fins|5.50', 'D4|Tank|120.00', 'C3||7.00']);
    expect(faults(opened)).toEqual([]);
  });

  test('refuses a line that ends early, which would wipe out values', () => {
    const opened = opening({ 'n.csv': 'code,name,price\nD4,Tank,5\nA1,Ma' });
    expect(() => update(opened, 'n.csv', 'code')).toThrow(/line 3.*ends before the column "price"/);
    expect(lines(opened)).toEqual(['A1|Mask|10.00', '  B2|Fins|5.50', 'D4|Tank|99.00']);
  });

  test('matches headings that have blanks, and refuses a file of which only the key matches', () => {
    const folder = scratch({
      't.dbf': tableBytes('PRODUCTID N3,UNITPRICE N6.2', [[1, 5]]),
      'a.csv': 'Product ID,Unit Price\n1,7\n',
      'b.csv': 'productid,cost\n1,8\n',
    });
    expect(succeeds(folder, 'import', 'a.csv', 't', '--key', 'productid')).toContain('1 record changed');
    expect(fails(folder, 'import', 'b.csv', 't', '--key', 'productid')).toContain('Apart from the key');
  });

  test('matches a heading to a caption, and says when a deleted record holds a key', () => {
    const folder = trading();
    addFiles(folder, { 'n.csv': 'code,Firm\nCY,Cyrus\n' });
    expect(succeeds(folder, 'import', 'n.csv', 'cust', '--key', 'code', '--dry-run')).toMatch(/Cy +Cyrus/);
    const opened = opening({
      't.dbf': tableBytes('CODE C4,NAME C8', [['A1'], ['B2'], ['C3']], { version: 0x30, deleted: [3] }),
      'n.csv': 'code,name\nC3,New\n',
    });
    index(opened, 't.cdx', 'CODE', { isCandidate: true });
    expect(() => update(opened, 'n.csv', 'code')).toThrow(
      'record 3 has the same. That record is marked as deleted',
    );
  });

  test('can do only one of the two', () => {
    expect(update(opening(NEW), 'n.csv', 'code', 'change')).toMatch(
      /^2 records changed in t.dbf\..* 1 row matches no record/,
    );
    expect(update(opening(NEW), 'n.csv', 'code', 'add')).toBe(
      '1 record added to t.dbf. 3 rows are there already, and are left out.',
    );
  });

  test('leaves a field alone whose property a JSON row lacks', () => {
    const opened = opening({ 'n.jsonl': '{"code":"D4","name":"Bottle"}\n{"code":"A1","price":3}\n' });
    update(opened, 'n.jsonl', 'code');
    expect(lines(opened)).toEqual(['A1|Mask|3.00', '  B2|Fins|5.50', 'D4|Bottle|99.00']);
  });

  test.each([
    [
      'code,price\nA1,1\nD4,2\nA1,3\n',
      'code',
      'n.csv, line 4: The file has the CODE "A1" twice, here and in line 2.',
    ],
    ['code,price\nZ,1\nZ,2\n', 'code', 'the CODE "Z" twice'],
    ['code,price\nA1,1\n,2\n', 'code', 'line 3: The row has no CODE'],
    ['code,price\nD4,1\nA1,123456\n', 'code', 'n.csv, line 3, column price:'],
    ['code,price\nA1,1\n', 'name', 'No column of n.csv goes to the key field NAME'],
    ['code,price\nA1,1\n', 'cod', 'Did you mean CODE?'],
  ])('refuses %j, and changes nothing', (text, key, message) => {
    const folder = folderWith({ 'n.csv': text });
    const before = filesIn(folder);
    expect(() => update(open(folder, { table: 't' }), 'n.csv', key)).toThrow(message);
    expect(filesIn(folder)).toEqual(before);
  });

  test('refuses a key that the table has twice, and names the line that a rule refuses', () => {
    const twice = tableBytes('CODE C4,PRICE N7.2', [
      ['A1', 1],
      ['B2', 2],
      ['A1', 3],
    ]);
    expect(() => update(opening({ ...NEW, 't.dbf': twice }), 'n.csv', 'code')).toThrow(
      't.dbf has the CODE "A1" twice, in records 1 and 3.',
    );
    const rules = '[rules]\nversion=1\n[field]\nname=PRICE\nmaximum=100\n';
    expect(() => update(opening({ ...NEW, 't.rules': rules }), 'n.csv', 'code')).toThrow(
      'n.csv, line 2, column price:',
    );
  });

  test('can go by a field that numbers itself, but gives no new record a number of the file', () => {
    const table = tableBytes('ID I4,NAME C8', [[packed('Int32LE', 1), 'Mask']], { version: 0x31 });
    table.set([0x0c, 2, 0, 0, 0, 1], 32 + 18);
    const opened = opening({
      't.dbf': table,
      'n.csv': 'id,name\n1,Fins\n,Tank\n',
      'far.csv': 'id,name\n9,Knife\n',
    });
    update(opened, 'n.csv', 'id');
    expect(lines(opened)).toEqual(['1|Fins', '2|Tank']);
    expect(() => update(opened, 'far.csv', 'id')).toThrow('No record has the ID "9", and ID numbers itself');
  });

  test('sees nothing new in a memo that has only lost its last blanks', () => {
    const { file, blocks } = memoBytes('III', ['Call first.  ']);
    const table = tableBytes('CODE C4,NOTE M10', [['A1', blocks[0]]], { version: 0x83 });
    const opened = opening({ 't.dbf': table, 't.dbt': file, 'n.csv': 'code,note\nA1,Call first.\n' });
    expect(update(opened, 'n.csv', 'code')).toContain('0 records changed');
  });

  test('agrees with a map, for long keys of two fields in any order', () => {
    const roll = dice(Number(process.env.SEED ?? 1));
    const draw = () =>
      new Map(Array.from({ length: 400 }, () => [`Customer no. ${roll(30)}|${roll(20)}`, roll(1000)]));
    const [old, fresh] = [draw(), draw()];
    const rows = [...old].map(([key, qty]) => [key.split('|')[0], Number(key.split('|')[1]), qty]);
    const text = `name,part,qty\n${[...fresh].map((row) => row.join().replace('|', ',')).join('\n')}\n`;
    const opened = opening({ 't.dbf': tableBytes('NAME C20,PART N3,QTY N4', rows), 'n.csv': text });
    update(opened, 'n.csv', 'name, part');
    expect(lines(opened)).toEqual([...new Map([...old, ...fresh])].map((row) => row.join('|')));
  });

  test('is previewed by --dry-run, as rows', () => {
    const folder = folderWith(NEW);
    const before = filesIn(folder);
    expect(
      succeeds(folder, 'import', 'n.csv', 't', '--key', 'code', '--dry-run', '--format', 'csv').split('\n'),
    ).toEqual([
      'change,key,recno,field,old,new',
      'changed,D4,4,PRICE,99.00,120.00',
      'added,C3,,,,7.00',
      'changed,A1,1,PRICE,10.00,',
      '',
    ]);
    expect(filesIn(folder)).toEqual(before);
  });

  test('is previewed, made and undone on screen', async () => {
    const user = await story({ folder: folderWith(NEW), table: 't' });
    await user.keys('/TUn.csv{Enter}code{Enter}');
    user.sees('Key... CODE', 'code CODE key D4');
    await user.keys('{Enter}');
    user.sees('Old value New value', 'changed D4 4 PRICE 99.00 120.00');
    await user.keys('{Enter}Y{Enter}');
    user.sees('2 records changed and 1 added in t.dbf.', 'Tank 120.00');
    await user.keys('{Ctrl+U}');
    user.sees('Undone: the update from n.csv.', 'Tank 99.00');
    user.seesNo('C3');
  });
});
