import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fails, succeeds } from '../support/command.ts';
import { databaseFiles, type DatabaseTable } from '../support/database.ts';
import { faults, inOrder, index } from '../support/indexes.ts';
import { failure, printed } from '../support/program.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const IN_SHOP = { version: 0x30, container: 'shop.dbc' };

function tagged(folder: string, table: string, tags: Record<string, string>) {
  const opened = open(folder, { table });
  for (const [tag, key] of Object.entries(tags)) index(opened, `${table}.cdx`, key, { tag });
  opened.workspace.closeAll();
}

describe('a tag that the database names', () => {
  /** The database knows the file cust.dbf as clients. */
  function shop() {
    const folder = scratch({
      'cust.dbf': tableBytes('ID N2,CODE C1,NAME C4', [[1, 'A', 'Ann']], IN_SHOP),
      'orders.dbf': tableBytes('ID N2,CODE C1', [[7, 'A']], IN_SHOP),
      ...databaseFiles([
        { name: 'clients', path: 'cust.dbf', fields: ['id', 'code', 'name'], primaryTag: 'id' },
        {
          name: 'orders',
          path: 'orders.dbf',
          fields: ['id', 'code'],
          relations: [
            { childTag: 'client', parent: 'clients', parentTag: 'code' },
            { childTag: 'id', parent: 'clients', parentTag: 'name', isDeleted: true },
          ],
        },
      ]),
    });
    tagged(folder, 'cust', { NAME: 'NAME', ID: 'ID', CODE: 'CODE' });
    tagged(folder, 'orders', { ID: 'ID', CLIENT: 'CODE', CODE: 'CODE' });
    const files = () =>
      ['cust', 'orders'].flatMap((name) =>
        ['dbf', 'cdx'].map((kind) => readFileSync(join(folder, `${name}.${kind}`))),
      );
    return { folder, files, before: files() };
  }

  test.each([
    ['cust', 'ID', 'as the primary key of CLIENTS'],
    ['cust', 'CODE', 'to relate ORDERS to CLIENTS'],
    ['orders', 'CLIENT', 'to relate ORDERS to CLIENTS'],
  ])('%s %s is neither replaced nor deleted', async (table, tag, use) => {
    const { folder, files, before } = shop();
    const reason = `because the database shop.dbc uses it ${use}.`;
    expect(fails(folder, 'index', table, '--on', '-ID', '--tag', tag.toLowerCase())).toContain(
      `The tag ${tag} cannot be replaced, ${reason}`,
    );
    expect(await failure(`USE ${table}\nINDEX ON -ID TAG ${tag} OF ${table}`, { folder })).toContain(reason);
    expect(await failure(`USE ${table}\nDELETE TAG ${tag}`, { folder })).toContain(
      `cannot be deleted, ${reason}`,
    );
    expect(files()).toEqual(before);
  });

  test('is not replaced by a tag that takes its name from a field', () => {
    expect(fails(shop().folder, 'index', 'cust', '--on', 'id')).toContain('primary key');
  });

  test('keeps DELETE TAG from deleting the others that it lists', async () => {
    const { folder, files, before } = shop();
    expect(await failure('USE cust\nDELETE TAG ALL', { folder })).toContain('cannot be deleted');
    expect(await failure('USE cust\nDELETE TAG name, code', { folder })).toContain('cannot be deleted');
    expect(files()).toEqual(before);
  });

  test('is refused on screen before any question is asked', async () => {
    const { folder, files, before } = shop();
    const user = await story({ folder });
    await user.keys('/OIDCLIENT{Enter}');
    user.sees('The tag CLIENT cannot be deleted');
    await user.keys('{Esc}/OIN-ID{Enter}client{Enter}{Enter}');
    user.sees('The tag CLIENT cannot be replaced');
    expect(files()).toEqual(before);
  });

  test('can be built again, and bars no other tag or file', async () => {
    const { folder } = shop();
    const source = [
      'USE cust\nREINDEX\nDELETE TAG name\nINDEX ON -ID TAG id OF extra\nINDEX ON ID TAG id OF extra',
      'USE orders\nINDEX ON -ID TAG id\nDELETE TAG id, code\n? TAG(1), TAGCOUNT() = 1',
    ];
    expect(await printed(source.join('\n'), { folder })).toEqual(['CLIENT .T.']);
  });

  test('can be made again once its file is lost', () => {
    const { folder } = shop();
    rmSync(join(folder, 'cust.cdx'));
    expect(succeeds(folder, 'index', 'cust', '--on', 'NAME')).toContain('NAME is built');
    expect(succeeds(folder, 'index', 'cust', '--on', 'ID', '--candidate')).toContain('ID is built');
  });

  test('is kept while the database cannot be read, and is free in a copy that has none', () => {
    const { folder } = shop();
    rmSync(join(folder, 'shop.dct'));
    expect(fails(folder, 'index', 'orders', '--on', 'CODE', '--tag', 'client')).toContain(
      'The memo file of shop.dbc is missing',
    );
    rmSync(join(folder, 'shop.dbc'));
    expect(succeeds(folder, 'index', 'orders', '--on', 'CODE', '--tag', 'client')).toContain(
      'CLIENT is built',
    );
  });

  test('is found through folders in any letter case, and among files of one name', () => {
    const table = tableBytes('ID N2', [[1]], { version: 0x30, container: '..\\data\\shop.dbc' });
    const tables: DatabaseTable[] = [
      { name: 'old', path: '..\\old\\t.dbf', fields: ['id'] },
      { name: 'new', path: '..\\new\\t.dbf', fields: ['id'], primaryTag: 'id' },
    ];
    const folder = scratch({ 'Old/t.dbf': table, 'New/t.dbf': table, ...databaseFiles(tables, 'DATA/') });
    for (const name of ['Old', 'New']) tagged(join(folder, name), 't', { ID: 'ID' });
    expect(succeeds(folder, 'index', 'Old/t', '--on', 'ID')).toContain('ID is built');
    expect(fails(folder, 'index', 'New/t', '--on', 'ID')).toContain('primary key of NEW');
  });
});

describe('long field names in keys', () => {
  function longNamed(layout: string, fields: string[], rows: (string | number)[][], mark = 0x03) {
    return scratch({
      'orders.dbf': tableBytes(layout, rows, { ...IN_SHOP, mark }),
      ...databaseFiles([{ name: 'orders', path: 'orders.dbf', fields }]),
    });
  }
  const twins = (second = 'customer_id_new') =>
    longNamed(
      'CUSTOMER_I C1,CUSTOMER_2 C1',
      ['customer_id_old', second],
      [
        ['a', 'z'],
        ['b', 'y'],
      ],
    );
  const indexText = (folder: string) => readFileSync(join(folder, 'orders.cdx'), 'latin1');

  test('are written in place of the short ones that were typed', () => {
    const folder = twins();
    const opened = open(folder);
    index(opened, 'orders.cdx', 'customer_2+orders->customer_i+"customer_i"', {
      condition: 'customer_i<>"q"',
    });
    expect(indexText(folder)).toContain(
      'CUSTOMER_ID_NEW+orders->CUSTOMER_ID_OLD+"customer_i"\0CUSTOMER_ID_OLD<>"q"\0',
    );
    expect([inOrder(opened), faults(opened)]).toEqual([[2, 1], []]);
  });

  test("mean their own field, even where one is another field's short name", () => {
    const opened = open(twins('customer_i'));
    index(opened, 'orders.cdx', 'customer_id_old', { tag: 'OLD' });
    index(opened, 'orders.cdx', 'customer_i', { tag: 'NEW' });
    expect([inOrder(opened, 'OLD'), inOrder(opened, 'NEW')]).toEqual([
      [1, 2],
      [2, 1],
    ]);
  });

  test.each([
    ['a letter that has no capital', 0x03, 'STRA\xdfENNAM', 'stra\xdfenname', 'STRA\xdfENNAME'],
    [
      'double-byte letters',
      0x7a,
      '\xbf\xcd\xbb\xa7\xc3\xfb\xb3\xc62',
      '\xbf\xcd\xbb\xa7\xc3\xfb\xb3\xc6\xb6\xfe\xba\xc5',
      '\xbf\xcd\xbb\xa7\xc3\xfb\xb3\xc6\xb6\xfe\xba\xc5',
    ],
  ])('keep %s', (_, mark, short, long, written) => {
    const folder = longNamed(`${short} C1`, [long], [['a']], mark);
    const opened = open(folder);
    index(opened, 'orders.cdx', opened.area.table.fields[0].name);
    expect(indexText(folder)).toContain(`\0${written}\0`);
  });

  test('are refused where they would overflow the header', () => {
    const opened = open(longNamed('A123456789 C1', [`a123456789${'x'.repeat(110)}`], [['a']]));
    expect(() => index(opened, 'orders.cdx', 'A123456789+A123456789')).toThrow(
      'With the long names of its fields',
    );
  });

  test('are not guessed without the database, where two start alike', () => {
    const folder = twins();
    tagged(folder, 'orders', { K: 'customer_id_new' });
    const before = indexText(folder);
    rmSync(join(folder, 'shop.dbc'));
    expect(fails(folder, 'replace', 'orders', '--set', 'CUSTOMER_2="c"', '--all')).toContain(
      'cannot be evaluated',
    );
    expect(indexText(folder)).toBe(before);
  });

  test('are matched by their start without the database, where only one field fits', () => {
    const folder = longNamed('SHIPPEDDAT C1', ['shippeddate'], [['b']]);
    tagged(folder, 'orders', { K: 'shippeddate' });
    const database = { 'shop.dbc': readFileSync(join(folder, 'shop.dbc')) };
    rmSync(join(folder, 'shop.dbc'));
    succeeds(folder, 'append', 'orders', '--set', 'SHIPPEDDAT="a"');
    addFiles(folder, database);
    expect(inOrder(open(folder))).toEqual([2, 1]);
  });
});
