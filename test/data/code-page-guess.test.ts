import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { guessCodePage } from '../../src/data/code-pages/guess.ts';
import { readTextFile } from '../../src/data/text-file.ts';
import { openTable } from '../../src/index.ts';
import { attemptProgram } from '../support/program.ts';
import { read } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { tableBytes } from '../support/table-bytes.ts';

const tableOf = (texts: string[], page: string, mark = 0) =>
  tableBytes(
    'F C60',
    texts.map((text) => [iconv.encode(text, page)]),
    { mark },
  );

describe('a table with no stated code page', () => {
  test.each([
    ['cp850', ['MECáNICA', 'LáMPARA', 'TUBERíA FINA', 'CAJóN', 'PRESIóN ALTA', 'QUíMICO']],
    ['cp437', ['AUTENTICACIóN']],
    ['cp1252', ['CONFECÇÕES', 'RELAÇÃO']],
    ['cp1252', ['ESPAÑOL', 'AÑOS']],
    ['cp437', ['MONTAÑERA', 'MUÑECOS']],
    ['cp850', ['45°', '180°', '£6.50']],
    ['cp1252', ['1º', '1ª']],
    ['cp1252', ['the “first” file – © 1999']],
    ['cp1250', ['Količina', 'Noćenje']],
    ['cp1250', ['Győr', 'Hódmezővásárhely']],
    ['cp1251', ['аАГП-18', 'аИНС-18', 'АРБВ-17', 'ПСУМ', '5 кВт']],
    ['cp936', ['北京']],
    ['cp936', ['男', '女']],
    ['cp936', ['主Form宽']],
    ['cp932', ['山田 太郎', 'ﾔﾏﾀﾞ ﾀﾛｳ']],
    ['cp949', ['김민수']],
    ['cp874', ['กรุงเทพมหานคร', 'เชียงใหม่']],
    ['cp1255', ['ירושלים', 'תל אביב']],
    ['cp1256', ['القاهرة', 'الإسكندرية']],
  ])('is read rightly: %s %j', (page, texts) => {
    expect(read({ 't.dbf': tableOf(texts, page) }).column).toEqual(texts);
  });

  test('may be in a national page that iconv lacks', () => {
    const kamenicky = Buffer.from('P\xa9\xa1bram \x80esk\x82 Bud\x88jovice Plze\xa4 \x92elezn\xa0', 'latin1');
    expect(read({ 't.dbf': tableBytes('F C60', [[kamenicky]], { mark: 0 }) }).column).toEqual([
      'Příbram České Budějovice Plzeň Železná',
    ]);
  });
});

describe('the folder', () => {
  const short = tableOf(['Kadın'], 'cp1254');
  const turkish = ['Diyarbakır', 'Eskişehir', 'Muğla'];

  test('settles what a short text leaves open, and the guess is still announced', () => {
    expect(read({ 't.dbf': short }).column).toEqual(['Kadýn']);
    for (const beside of [
      { 'a.dbf': tableOf(turkish, 'cp1254') },
      { 'a.dbf': tableOf(['plain'], 'cp1254', 0xca) },
      { 'a.dbf': tableOf(['plain'], 'cp1254'), 'a.cpg': '1254' },
      { 'MENU.PRG': iconv.encode(`? "${turkish.join(' ')}"`, 'cp1254') },
    ]) {
      expect(read({ 't.dbf': short, ...beside })).toMatchObject({
        column: ['Kadın'],
        warnings: [expect.stringContaining('cp1254 is a guess')],
      });
    }
  });

  test('does not outweigh clear text', () => {
    const western = tableOf(['Crème brûlée'], 'cp1252', 0x03);
    const files = { 't.dbf': tableOf(['Москва'], 'cp866'), 'a.dbf': western, 'b.dbf': western };
    expect(read(files).column).toEqual(['Москва']);
  });

  test('is not read when the text is clear', () => {
    const folder = () => expect.unreachable();
    expect(guessCodePage([iconv.encode('Нижний Новгород', 'cp866')], folder).name).toBe('cp866');
  });

  test('may hold files that cannot be read', () => {
    const folder = scratch({
      'empty.dbf': '',
      'junk.dbf': 'not a table',
      'm.keys': Buffer.from('Köln', 'latin1'),
    });
    mkdirSync(join(folder, 'folder.dbf'));
    expect(readTextFile(join(folder, 'm.keys'))).toBe('Köln');
  });

  test('gives the code page for the first letter that is written in a plain table', async () => {
    const folder = scratch({ 't.dbf': tableOf([], 'cp866'), 'a.dbf': tableOf(['Новгород'], 'cp866') });
    const table = openTable(join(folder, 't.dbf'), { onWarning: () => undefined });
    await table.append({ F: 'Жук' });
    table.close();
    expect(readFileSync(join(folder, 't.dbf')).includes(iconv.encode('Жук', 'cp866'))).toBe(true);
  });

  test('counts for our own text files, whose guess is announced', () => {
    const folder = scratch({
      'm.keys': iconv.encode('type Kadın', 'cp1254'),
      'a.dbf': tableOf(turkish, 'cp1254'),
    });
    const warnings: string[] = [];
    expect(readTextFile(join(folder, 'm.keys'), (warning) => warnings.push(warning))).toBe('type Kadın');
    expect(warnings).toEqual([expect.stringContaining('m.keys is not in UTF-8, so cp1254 is a guess')]);
  });
});

describe('a program', () => {
  test('is not taken for Chinese, and each guessed page is announced once', async () => {
    const files = { 'other.prg': iconv.encode('? "PRESIóN"', 'cp850') };
    expect(await attemptProgram(iconv.encode('? "MECáNICA"\nDO other', 'cp850'), { files })).toMatchObject({
      lines: ['MECáNICA', 'PRESIóN'],
      warnings: [expect.stringContaining('main.prg is not in UTF-8')],
    });
  });

  test('that only draws frames needs no warning', async () => {
    expect(await attemptProgram(iconv.encode('? REPLICATE("─", 3)', 'cp437'))).toMatchObject({
      lines: ['───'],
      warnings: [],
    });
  });
});

describe('the mark 0x57', () => {
  test.each([
    ['cp1251', ['Северная улица', 'Лесной переулок']],
    ['cp1250', ['Łódź', 'Częstochowa', 'Gdańsk']],
    ['cp1254', ['Diyarbakır', 'Eskişehir', 'Muğla']],
    ['cp1253', ['Αθήνα', 'Θεσσαλονίκη']],
    ['cp936', ['黑龙江省', '北京市']],
    ['utf-8', ['Zoë Müller']],
  ])('may mean %s, which is announced', (page, texts) => {
    const { column, warnings, table } = read({ 't.dbf': tableOf(texts, page, 0x57) });
    expect([column, table.encoding.source]).toEqual([texts, 'guess']);
    expect(warnings).toEqual([expect.stringContaining(`${page} is a guess`)]);
  });

  test.each(['plain', 'Cañon City', 'Þórður Guðmundsson', 'Ærøskøbing', '£5 ½ m³', 'Città', 'Größe'])(
    'reads %s as 1252 without a word, whatever lies beside it',
    (text) => {
      const files = {
        't.dbf': tableOf([text], 'cp1252', 0x57),
        'a.dbf': tableOf(['Москва'], 'cp1251', 0xc9),
      };
      const { column, warnings, table } = read(files);
      expect([column, warnings]).toEqual([[text], []]);
      expect([table.encoding.source, table.encoding.nameSoFar()]).toEqual(['header', 'cp1252']);
    },
  );

  test('is never read in a DOS page, but text that reads badly is warned of', () => {
    expect(read({ 't.dbf': tableOf(['Peña'], 'cp437', 0x57) })).toMatchObject({
      column: ['Pe¤a'],
      warnings: [expect.stringContaining('cp1252 is a guess')],
    });
  });

  test('gives an empty copy the page that was guessed', async () => {
    const files = { 't.dbf': tableOf(['Северная улица'], 'cp1251', 0x57) };
    const source = 'USE t\nx = F\nCOPY STRUCTURE TO c\nUSE c\nAPPEND BLANK\nREPLACE F WITH x\n? F';
    expect((await attemptProgram(source, { files })).lines).toEqual(['Северная улица']);
  });
});
