import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { pageOfMark } from '../../src/data/code-pages/marks.ts';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { read, recnos } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { memoBytes, tableBytes, type TableOptions } from '../support/table-bytes.ts';

const tableOf = (texts: string[], encoding: string, options: TableOptions = { mark: 0 }) =>
  tableBytes(
    'F C60',
    texts.map((text) => [iconv.encode(text, encoding)]),
    options,
  );

test("the marks are those of Visual FoxPro's help", () => {
  const vendor = `01 437, 69 620, 6a 737, 02 850, 64 852, 6b 857, 67 861, 66 865, 65 866, 7c 874, 68 895, 7b 932, 7a 936, 79 949,
    78 950, c8 1250, c9 1251, 03 1252, cb 1253, ca 1254, 7d 1255, 7e 1256, 04 10000, 98 10006, 96 10007, 97 10029`;
  for (const [mark, page] of vendor.split(/,\s+/).map((pair) => pair.split(' '))) {
    expect(codePageNamed(pageOfMark(parseInt(mark, 16))!)).toBe(codePageNamed(page));
  }
});

test('in a single-byte page, every byte has a character of its own', () => {
  const every = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  for (const page of ['1252', '437', '874', '1253', '620', '895', 'macroman'].map(codePageNamed)) {
    expect(page.encode(page.decode(every, 0, 256))).toEqual(every);
  }
});

test('the order is: the flag, a .cpg, the driver name, the mark', () => {
  const table = (options: TableOptions) => ({ 't.dbf': tableBytes('F C1', [['\xe0']], options) });
  expect(read(table({ mark: 0x65 })).column).toEqual(['р']);
  expect(read(table({ mark: 0x65, driver: 'db437us0' })).column).toEqual(['α']);
  expect(read({ ...table({ mark: 0x65 }), 'T.CPG': '\ufeffANSI 1251\r\n' }).column).toEqual(['а']);
  expect(read({ ...table({ mark: 0x65 }), 't.cpg': '1251' }, { encoding: 'Windows-1252' }).column).toEqual([
    'à',
  ]);
});

test('names that are no code page are refused, and a .cpg that holds one is named', () => {
  for (const name of ['klingon', 'utf-16', 'base64', 'constructor'])
    expect(() => codePageNamed(name)).toThrow('not a code page');
  expect(read({ 't.dbf': tableBytes('F C1', []), 't.cpg': 'klingon' }).warnings).toEqual([
    expect.stringContaining('t.cpg names no known'),
  ]);
});

test('text orders by its bytes in the code page', () => {
  expect(
    recnos(read({ 't.dbf': tableOf(['ä', 'é', 'z'], 'cp437', { mark: 0x01 }) }), undefined, 'F'),
  ).toEqual([3, 2, 1]);
  expect(
    recnos(read({ 't.dbf': tableOf(['ä', 'é', 'z'], 'cp1252', { mark: 0x03 }) }), undefined, 'F'),
  ).toEqual([3, 1, 2]);
});

describe('a guess', () => {
  const samples = {
    'utf-8': ['Zoë Müller', 'Жук'],
    cp1252: ['Cañon City', 'Crème brûlée', 'wait…more'],
    cp437: ['München', 'Köln', 'Straße'],
    cp850: ['São Paulo', 'Conceição', 'Goiânia'],
    cp1250: ['Plzeň', 'České Budějovice', 'Příbram'],
    cp852: ['Łódź', 'Gdańsk', 'Częstochowa'],
    cp1251: ['Москва', 'Нижний Новгород'],
    cp866: ['МОСКВА', 'Нижний Новгород'],
    cp1253: ['Αθήνα', 'Θεσσαλονίκη'],
    cp1254: ['Diyarbakır', 'Eskişehir', 'Muğla'],
    cp932: ['東京都', 'さいたま市'],
    cp936: ['北京市', '中华人民共和国'],
    cp949: ['서울특별시', '부산'],
    cp950: ['臺北市', '高雄市政府'],
  };

  test.each(Object.entries(samples))('finds %s, and is announced', (encoding, texts) => {
    expect(read({ 't.dbf': tableOf(texts, encoding) })).toMatchObject({
      column: texts,
      warnings: [expect.stringContaining(`${encoding} is a guess`)],
    });
  });

  test.each([
    ['cp437', ['╔══════════╗', '║ Número   ║', '║          ║', '╚══════════╝']],
    ['cp437', ['¿ DESEA AGREGAR ?', '¡ NO EXISTE !', 'cálculos']],
    ['cp437', ['░░░░░░ Menu ░░░░░░']],
    ['cp437', ['Date │ Sum']],
    ['cp437', ['┌───┬───┐', '│ 1 │ 2 │']],
    ['cp437', ['Pedido Nº 5', 'Sábado']],
    ['cp1251', ['ЯЯЯЯ', 'МОСКВА', 'ДДДД', 'НОВГОРОД']],
    ['cp866', ['┌──────────┐', '│ Москва   │', '└──────────┘']],
    ['cp852', ['┌──────────┐', '│ Łódź     │', '└──────────┘']],
    ['cp1251', ['ООО Ромашка', 'ТОВ Сіль і хліб']],
  ])('is not misled by frames or lone signs: %s %j', (encoding, texts) => {
    expect(read({ 't.dbf': tableOf(texts, encoding) }).column).toEqual(texts);
  });

  test('is not made while only ASCII is needed', () => {
    const opened = open(scratch({ 't.dbf': tableOf(['plain', 'Köln'], 'cp437') }), { table: 't' });
    expect([recnos(opened, 'F = "plain"'), opened.warnings]).toEqual([[1], []]);
    expect(recnos(opened, 'F = "Köln"')).toEqual([2]);
    expect(opened.warnings).toHaveLength(1);
  });

  test('looks at the whole table, and at its memos', () => {
    const late = [...Array(20_000).fill('plain'), ...samples.cp866];
    expect(read({ 't.dbf': tableOf(late, 'cp866') }).column.at(-1)).toBe('Нижний Новгород');
    const { file, blocks } = memoBytes('III', [iconv.encode('Нижний Новгород', 'cp866')]);
    expect(read({ 't.dbf': tableBytes('F M10', [blocks], { mark: 0 }), 't.dbt': file }).column).toEqual([
      'Нижний Новгород',
    ]);
  });
});

test('--encoding spares a related table that states a code page of its own', () => {
  const folder = scratch({
    'a.dbf': tableOf(['Жук'], 'cp866'),
    'b.dbf': tableOf(['Жук'], 'cp1251', { mark: 0xc9 }),
  });
  expect(recnos(open(folder, { table: 'a', encoding: '866', relate: ['F INTO b'] }), 'FOUND("b")')).toEqual([
    1,
  ]);
});
