// Tags that other programs made. The keys here are written out as Harbour 3.2 and FoxPro store them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { WritableFile } from '../../src/base/files/writable-file.ts';
import { finish } from '../../src/base/job.ts';
import { lockBytes } from '../../src/data/locks/system-locks.ts';
import { designOf } from '../../src/data/structure/field-design.ts';
import { reindex } from '../../src/engine/indexes/reindex.ts';
import { seekTyped } from '../../src/engine/indexes/seek.ts';
import { openIndex } from '../../src/engine/indexes/table-tags.ts';
import { pack, zap } from '../../src/engine/structure/copy-records.ts';
import { restructure } from '../../src/engine/structure/restructure.ts';
import type { Settings } from '../../src/workspace/settings.ts';
import { append, edit, filesIn } from '../support/edits.ts';
import { entriesIn, indexBytes, type Entry, type IndexOptions } from '../support/index-bytes.ts';
import { faults, index, inOrder } from '../support/indexes.ts';
import { attemptProgram, failure, words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { hex, tableBytes, type Raw, type TableOptions } from '../support/table-bytes.ts';

const [CP437, CP850, CP852, CP866, CP936] = [0x01, 0x02, 0x64, 0x65, 0x7a].map((mark) => ({ mark }));
const VFP = { version: 0x30 };
const raw = (digits: string) => hex(digits).toString('latin1');

interface Case extends IndexOptions, TableOptions {
  settings?: Partial<Settings>;
  filler?: string;
}

/** A table of one field F, and another program's index on it. `keys` is written as `key|recno,key|recno`. */
function theirs(
  file: string,
  field: string,
  values: Raw[],
  key: string,
  keys: string | Entry[],
  options: Case = {},
) {
  const entries = Array.isArray(keys)
    ? keys
    : keys.split(',').map((entry): Entry => [entry.split('|')[0], Number(entry.split('|')[1])]);
  const folder = scratch({
    't.dbf': tableBytes(
      `F ${field}`,
      values.map((value) => [value]),
      options,
    ),
    [file]: indexBytes(file, key, entries, options),
  });
  return reopened(folder, file, options);
}

function reopened(folder: string, file: string, { settings, filler }: Case = {}) {
  const opened = open(folder, { table: 't', settings: { deleted: false, reprocess: 0, ...settings } });
  openIndex(opened.workspace, opened.area, file);
  const { workspace, area } = opened;
  return {
    ...opened,
    folder,
    keys: () =>
      entriesIn(join(folder, file), filler)
        .map((entry) => entry.join('|'))
        .join(),
    reindex: (...overriding: string[]) => finish(reindex(workspace, area.table, overriding)),
    pack: () => (edit(opened, 'delete', 'RECNO() = 1'), finish(pack(workspace, area))),
    seek: (text: string) => seekTyped(workspace, area.table, 'K', text, () => true),
  };
}

describe("a tag's own rules are found from its keys", () => {
  test.each<[string, string, Raw[], string, string, string, Case?]>([
    ['STR(F)', 'N5', [12, 3], '    3|2,   12|1', '7', '    3|2,    7|3,   12|1'],
    ['STR(F)', 'N5', [12, 3], '         3|2,        12|1', '7', '         3|2,         7|3,        12|1'],
    ['STRZERO(F)', 'N6.2', [1.5], '001.50|1', '-3.5', '-03.50|2,001.50|1'],
    ['STR(F*F)', 'N5.1', [1.5], '         2.25|1', '-3.5', '         2.25|1,        12.25|2'],
    ['STR(ABS(F))', 'N3', [12], ' 12|1', '7', '  7|2, 12|1'],
    ['STR(IIF(F>0,F,F))', 'N3', [12], ' 12|1', '7', '  7|2, 12|1'],
    ['STR(F%7)', 'N3', [12], '         5.00|1', '-5', '         5.00|1,        -5.00|2'],
    ['PADR(F,10)', 'D8', ['20050124'], '01/24/05  |1', '{^2001-02-03}', '01/24/05  |1,02/03/01  |2'],
    ['STR(VAL(F))', 'C3', ['12'], ' 12|1', '"7"', '  7|2, 12|1'],
    ['STR(RECNO())', 'C1', ['a'], '      1|1', '"b"', '      1|1,      2|2'],
    ['STR(YEAR(F))+STR(MONTH(F))', 'D8', ['20160401'], ' 2016  4|1', '{}', '    0  0|2, 2016  4|1'],
    ['STR(F,5,2)', 'N7.3', [123.456], '*****|1', '100', '*****|1,*****|2'],
    ['SUBSTR(F,-3)', 'C5', ['AB123'], '123|1', '"Z9001"', '001|2,123|1'],
    ['DTOS(F+30)', 'D8', ['', '20000101'], '00000000|1,20000131|2', '{}', '00000000|1,00000000|3,20000131|2'],
    ['DTOC(F)', 'D8', ['20140917'], '17/09/2014|1', '{^2001-02-03}', '03/02/2001|2,17/09/2014|1'],
    ['DTOC(F)', 'D8', ['19991231'], '99.12.31|1', '{^2001-02-03}', '01.02.03|2,99.12.31|1'],
    ['UPPER(F)', 'C3', ['\x82t\x82'], '\x82T\x82|1', '"âne"', '\x82T\x82|1,\x83NE|2', CP437],
    ['UPPER(F)', 'C2', ['\xa0\xa1'], '\x80\x81|1', '"юг"', '\x80\x81|1,\x9e\x83|2', CP866],
    ['UPPER(F)', 'C2', ['\xfd\xe7'], '\xfd\xc7|1', '"ış"', '\xfd\xc7|1,\xfd\xde|2', { mark: 0xca }],
    ['LEFT(F,2)+"."', 'C6', ['\xd6\xd0\xce\xc4'], '\xd6\xd0.|1', '"A文"', 'A\xce.|2,\xd6\xd0.|1', CP936],
    ['LEFT(F,4)+"."', 'C6', ['plain'], 'plai.|1', '"中文"', 'plai.|1,\xd6\xd0\xce\xc4.|2', CP936],
  ])('%s on %s', (key, field, values, before, added, after, options) => {
    for (const file of ['k.ntx', 't.cdx']) {
      const tag = theirs(file, field, values, key, before, options);
      append(tag, `F=${added}`);
      expect([tag.keys(), faults(tag)]).toEqual([after, []]);
      tag.reindex();
      expect(tag.keys()).toBe(after);
    }
  });

  test.each<[string, string, Raw[], string, string, string]>([
    ['STR(F)', 'N12', [98765432109], ' 9.876E+10|1', '12345678901', ' 1.234E+10|2, 9.876E+10|1'],
    ['STR(F)', 'N12', [98765432109], '**********|1', '12345678901', '**********|1,**********|2'],
    ['PADL(TRANSFORM(F),5)', 'N5.2', [4], '    4|1', '7', '    4|1,    7|2'],
    ['PADL(TRANSFORM(F),5)', 'N5.2', [4], ' 4.00|1', '7', ' 4.00|1, 7.00|2'],
  ])(
    "%s is kept up in FoxPro's way or in dbfdesk's, whichever made it",
    (key, field, values, before, added, after) => {
      const tag = theirs('t.cdx', field, values, key, before);
      append(tag, `F=${added}`);
      expect([tag.keys(), faults(tag)]).toEqual([after, []]);
    },
  );

  test('FoxPro files a number of asterisks as infinity', () => {
    const [one, infinity] = ['bff0000000000000', 'fff0000000000000'].map(raw);
    const tag = theirs(
      't.cdx',
      'N2',
      [5, '**', 1],
      'F',
      [
        [one, 3],
        [raw('c014000000000000'), 1],
        [infinity, 2],
      ],
      { filler: '\0' },
    );
    tag.pack();
    expect([tag.keys(), faults(tag)]).toEqual([`${one}|2,${infinity}|1`, []]);
  });

  test('FoxPro gives zeros for a blank date-time', () => {
    const tag = theirs('t.cdx', 'T8', [Buffer.alloc(8)], 'TTOC(F,1)', '00000000000000|1', VFP);
    append(tag);
    expect(tag.keys()).toBe('00000000000000|1,00000000000000|2');
  });

  test('a product keeps the rounding error of plain doubles', () => {
    // 0.1 * 3 is 0.30000000000000004, and 1.1 * 3 is 3.3000000000000003.
    const [first, second] = [raw('bfd3333333333334'), raw('c00a666666666667')];
    const tag = theirs('t.cdx', 'N3.1', [0.1], 'F*3', [[first, 1]], { filler: '\0' });
    append(tag, 'F=1.1');
    expect([tag.keys(), tag.warnings]).toEqual([`${first}|1,${second}|2`, []]);
  });

  test('through a pack, a new design, a zap and a tag that is made again', () => {
    const tag = theirs('k.ntx', 'N5', [12, 3, 40], 'STR(F)', '    3|2,   12|1,   40|3');
    tag.pack();
    expect(tag.keys()).toBe('    3|1,   40|2');
    index(tag, 'k.ntx', 'STR(F)');
    expect(tag.keys()).toBe('    3|1,   40|2');
    finish(restructure(tag.workspace, tag.area, [{ ...designOf(tag.area.table)[0], length: 7 }], 0));
    expect(tag.keys()).toBe('      3|1,     40|2');
    finish(zap(tag.workspace, tag.area));
    append(tag, 'F=5');
    expect([tag.keys(), tag.warnings]).toEqual(['      5|1', []]);
  });

  test("a change is proven even where dbfdesk's own rules would leave the key as it was", () => {
    const tag = theirs('k.ntx', 'N5', [12, 3], 'STR(F)', '    3|2,   12|1');
    edit(tag, ['F=2'], 'F = 12');
    expect(tag.keys()).toBe('    2|1,    3|2');
  });

  test('a program finds the keys that it makes with TRANSFORM', async () => {
    const folder = scratch({ 't.dbf': tableBytes('F N5.2', [[4], [2.5]]) });
    const source = 'USE t\nINDEX ON PADR(TRANSFORM(F), 5) TAG K\nGO 1\n? SEEK(PADR(TRANSFORM(F), 5))';
    expect(await words(source, { folder })).toEqual(['.T.']);
  });

  test('a program seeks and steps by them', async () => {
    const { folder } = theirs(
      'k.ntx',
      'C5',
      ['AB456', 'CD123', 'EF789'],
      'SUBSTR(F,-3)',
      '123|2,456|1,789|3',
    );
    const source = 'USE t INDEX k.ntx\nSEEK "456"\n? FOUND(), RECNO()\nGO 2\nSKIP\n? RECNO()';
    expect(await words(source, { folder })).toEqual(['.T. 1', '1']);
  });

  test("a program is warned when it misses because its own STR is wider than the tag's", async () => {
    const { folder } = theirs('k.ntx', 'N5', [12], 'STR(F)', '   12|1');
    const { warnings } = await attemptProgram('USE t INDEX k.ntx\nSEEK STR(12)', { folder });
    expect(warnings).toEqual([expect.stringContaining('Give STR() a length')]);
  });

  test("a condition that follows another program's rules lists the records that the tag lists", () => {
    const tag = theirs('t.cdx', 'C2', ['ax', 'by', 'cx'], 'F', 'ax|1,cx|3', {
      condition: 'SUBSTR(F,-1)="x"',
    });
    append(tag, 'F="bx"');
    expect([inOrder(tag), faults(tag)]).toEqual([[1, 4, 3], []]);
  });

  test('a Clipper tag whose keys were once cut from ten characters is stale, and a rebuild mends it', () => {
    const tag = theirs('k.ntx', 'N5', [12, 3], 'STR(F)', '     |1,     |2');
    expect(faults(tag)).toEqual([expect.stringContaining('is stale')]);
    tag.reindex();
    expect(tag.keys()).toBe('    3|2,   12|1');
  });
});

describe('where several sets of rules fit', () => {
  test("dbfdesk's own are used, with a warning only if another would give this record another key", () => {
    const tag = theirs('t.cdx', 'C3', ['abc'], 'UPPER(F)', 'ABC|1', CP437);
    append(tag, 'F="def"');
    expect(tag.warnings).toEqual([]);
    append(tag, 'F="été"');
    expect([tag.keys(), tag.warnings]).toEqual([
      'ABC|1,DEF|2,\x90T\x90|3',
      [expect.stringMatching(/tag K of t\.cdx .* record 3 .* keyrules/)],
    ]);
  });

  test.each<Case>([{ settings: { keyrules: 'clipper5' } }, { isByHarbour: true }])(
    '%o chooses others',
    (options) => {
      const tag = theirs('t.cdx', 'C3', ['abc'], 'UPPER(F)', 'ABC|1', { ...CP437, ...options });
      append(tag, 'F="été"');
      expect(tag.keys()).toBe('ABC|1,\x82T\x82|2');
    },
  );

  test('a setting does not overrule the stored keys', () => {
    const tag = theirs('k.ntx', 'N5', [12], 'STR(F)', '   12|1', { settings: { keyrules: 'foxpro2' } });
    tag.reindex();
    expect(tag.keys()).toBe('   12|1');
  });

  test.each<[string, string, Raw[], string, string, Case, string, Partial<Settings>, string]>([
    [
      'date',
      'D8',
      ['20010201'],
      'DTOC(F)',
      '01.02.01|1',
      {},
      '{^2003-04-05}',
      { date: 'german' },
      '01.02.01|1,05.04.03|2',
    ],
    [
      'collate',
      'C2',
      ['\x8ea', 'Ba'],
      'F',
      '\x8ea|1,Ba|2',
      CP850,
      '"Áa"',
      { collate: 'de850' },
      '\x8ea|1,Ba|2,\xb5a|3',
    ],
  ])(
    "without dbfdesk's own among them, the setting %s must decide",
    (name, field, values, key, keys, options, added, settings, after) => {
      const tag = theirs('k.ntx', field, values, key, keys, options);
      const before = filesIn(tag.folder);
      expect(() => append(tag, `F=${added}`)).toThrow(`the setting ${name}`);
      expect(filesIn(tag.folder)).toEqual(before);
      append(reopened(tag.folder, 'k.ntx', { settings }), `F=${added}`);
      expect(tag.keys()).toBe(after);
    },
  );
});

describe('a tag whose rules are not known', () => {
  const CASES: [string, string, Raw[], string, string, number, Case?][] = [
    ['another width', 'N5', [12, 3], 'STR(F)', '      3|2,     12|1', 1],
    ['another date format', 'D8', ['20140917', '20140918'], 'DTOC(F)', '17 IX 14|1,18 IX 14|2', 1],
    ['text written backwards', 'C4', ['abc', 'de'], 'F', 'cba |1,ed  |2', 1],
    ['its own capitals', 'C2', ['ab', '\x82d', '\x82f'], 'UPPER(F)', 'AB|1,ED|2,EF|3', 0, CP850],
    ['another national order', 'C1', ['a', 'B', 'c'], 'F', 'a|1,B|2,c|3', 0],
  ];

  test.each(CASES)(
    'with %s is left alone, and check does not advise a rebuild',
    async (_, field, values, key, keys, faultCount, options) => {
      const tag = theirs('k.ntx', field, values, key, keys, options);
      edit(tag, 'delete', 'RECNO() = 1');
      const before = filesIn(tag.folder);
      const changes = [
        () => append(tag),
        tag.reindex,
        () => finish(pack(tag.workspace, tag.area)),
        () => index(tag, 'k.ntx', key),
      ];
      for (const change of changes)
        expect(change).toThrow(/rules that dbfdesk does not know.*setting (keyrules|collate|date)/);
      expect(filesIn(tag.folder)).toEqual(before);
      const found = faults(tag);
      expect([found.length, [...found, ...tag.warnings]]).toEqual([
        faultCount,
        [expect.not.stringMatching(/stale|reindex/)],
      ]);
      expect(await failure('USE t INDEX k.ntx\nSEEK "a"', { folder: tag.folder })).toContain('does not know');
    },
  );

  test('because it holds dates in two formats waits for the setting date', () => {
    const dates = ['19991231', '19991230', '19991229', '20000114', '20000115'];
    const tag = theirs(
      'k.ntx',
      'D8',
      dates,
      'DTOC(F)',
      '12/29/99|3,12/30/99|2,12/31/99|1,14/01/00|4,15/01/00|5',
    );
    expect(tag.reindex).toThrow(/two different sets of rules.*setting date/);
    tag.workspace.closeAll();
    reopened(tag.folder, 'k.ntx', { settings: { date: 'british', century: false } }).reindex('date');
    expect(tag.keys()).toBe('14/01/00|4,15/01/00|5,29/12/99|3,30/12/99|2,31/12/99|1');
  });

  test('is built again by a setting that is given for that very rebuild, and by no other', () => {
    const tag = theirs('k.ntx', 'C1', ['a', 'B', 'c'], 'F', 'a|1,B|2,c|3', {
      settings: { collate: 'machine' },
    });
    for (const change of [tag.pack, tag.reindex]) expect(change).toThrow(/national collation/);
    tag.reindex('collate');
    expect(tag.keys()).toBe('B|2,a|1,c|3');
  });
});

describe('a tag that is merely stale', () => {
  test.each<[string, string, Raw[], string, string, string]>([
    [
      'one record was changed',
      'N5',
      [12, 3, 9],
      'STR(F)',
      '    3|2,    5|3,   12|1',
      '    3|2,    9|3,   12|1',
    ],
    [
      'the records have moved',
      'D8',
      ['20140917', '20150101'],
      'DTOC(F)',
      '01/01/15|1,17/09/14|2',
      '01/01/15|2,17/09/14|1',
    ],
    ['the table was filled anew', 'C4', ['new', 'rows'], 'UPPER(F)', 'GONE|1,ON  |2', 'NEW |1,ROWS|2'],
    ['every name was put in capitals', 'C3', ['AB', 'CDE'], 'F', 'ab |1,cde|2', 'AB |1,CDE|2'],
    ['every number has changed', 'N3', [13, 4], 'STR(F)', '  3|2, 12|1', '  4|2, 13|1'],
    ['one accent was corrected', 'C2', ['ab', '\xe9f'], 'UPPER(F)', 'AB|1,EF|2', 'AB|1,\xe9F|2'],
    ['its keys are out of order', 'C1', ['A', 'B', 'D'], 'F', 'B|2,A|1,D|3', 'A|1,B|2,D|3'],
  ])('because %s is built again by its own rules', (_, field, values, key, before, after) => {
    const tag = theirs('k.ntx', field, values, key, before);
    expect(faults(tag)).toEqual([expect.stringMatching(/is (stale|damaged)/)]);
    tag.reindex();
    expect([tag.keys(), faults(tag)]).toEqual([after, []]);
  });

  test('because it holds keys for an empty table takes no new record', () => {
    const tag = theirs('t.cdx', 'C1', [], 'F', 'a|1,b|2');
    expect(() => append(tag, 'F="c"')).toThrow(/is stale: it lists record 2.*reindex/);
    tag.reindex();
    append(tag, 'F="c"');
    expect(tag.keys()).toBe('c|1');
  });
});

describe('UNIQUE', () => {
  const VALUES = ['b', 'a', 'b', 'c'];

  test.each<[string, Case]>([
    ['k.ntx', {}],
    ['t.cdx', { isByHarbour: true }],
    ['t.cdx', { settings: { keyrules: 'foxpro' } }],
  ])('in %s with %o drops a key that its record gives up', (file, options) => {
    const tag = theirs(file, 'C1', VALUES, 'F', 'a|2,b|1,c|4', { ...options, isUnique: true });
    // Record 1 takes "c" while record 4 still holds it, so neither is listed under it afterwards.
    edit(tag, ['F=IIF(F = "b", "c", "d")'], 'RECNO() = 1 .OR. RECNO() = 4');
    append(tag, 'F="e"');
    expect([tag.keys(), faults(tag)]).toEqual(['a|2,d|4,e|5', []]);
  });

  test('drops a key if the tag shows that its program has dropped one before', () => {
    const tag = theirs('t.cdx', 'C1', VALUES, 'F', 'a|2,b|1', { isUnique: true });
    edit(tag, ['F="d"'], 'RECNO() = 1');
    expect(tag.keys()).toBe('a|2,d|1');
  });

  test('otherwise passes the key on, with a warning', () => {
    const tag = theirs('t.cdx', 'C1', VALUES, 'F', 'a|2,b|1,c|4', { isUnique: true });
    edit(tag, ['F="d"'], 'RECNO() = 1');
    expect([tag.keys(), tag.warnings]).toEqual(['a|2,b|3,c|4,d|1', [expect.stringContaining('record 3')]]);
  });
});

describe('national orders', () => {
  test.each(['k.ntx', 't.cdx'])('a Czech %s is recognised, searched and kept up', (file) => {
    const tag = theirs(
      file,
      'C4',
      ['CHOR', 'HORA', 'IVAN', 'CENA'],
      'F',
      'CENA|4,HORA|2,CHOR|1,IVAN|3',
      CP852,
    );
    append(tag, 'F="ČAJ"');
    expect([tag.keys(), tag.seek('CH'), tag.seek('Č'), faults(tag)]).toEqual([
      'CENA|4,\xacAJ |5,HORA|2,CHOR|1,IVAN|3',
      { recno: 1, isMatch: true },
      { recno: 5, isMatch: true },
      [],
    ]);
  });

  test.each<[string, string, Case]>([
    ['a word that Czech orders otherwise, where no code page is stated', '"chat"', { mark: 0 }],
    ['its first letter above ASCII', '"Иван"', { mark: 0xc9 }],
  ])('a Clipper tag that shows no order yet warns of %s', (_, value, options) => {
    const tag = theirs('k.ntx', 'C4', ['cena', 'hora'], 'F', 'cena|1,hora|2', options);
    append(tag, 'F="dech"');
    expect(tag.warnings).toEqual([]);
    append(tag, `F=${value}`);
    expect(tag.warnings).toEqual([expect.stringMatching(/record 4 .* setting collate/)]);
  });

  test('a new tag takes the order of the others in its file', () => {
    const tag = theirs('t.cdx', 'C2', ['Ha', 'Ch', 'Ib'], 'F', 'Ha|1,Ch|2,Ib|3', CP852);
    index(tag, 't.cdx', 'UPPER(F)', { tag: 'OTHER' });
    expect(inOrder(tag, 'OTHER')).toEqual([1, 2, 3]);
  });

  test('a descending German NTX is kept up', () => {
    const tag = theirs('k.ntx', 'C1', ['\x8e', 'B'], 'F', 'B|2,\x8e|1', { ...CP850, isDescending: true });
    append(tag, 'F="A"');
    expect(tag.keys()).toBe('B|2,\x8e|1,A|3');
  });

  test('the setting collate builds a tag in one', () => {
    const tag = theirs('k.ntx', 'C5', ['zebra', '\x84rger'], 'F', 'zebra|1,\x84rger|2', {
      ...CP850,
      settings: { collate: 'de850' },
    });
    index(tag, 'k.ntx', 'UPPER(F)');
    expect(tag.keys()).toBe('\x8eRGER|2,ZEBRA|1');
  });

  test('one umlaut among many keys is enough for a seek to find it', async () => {
    const names = Array.from({ length: 3000 }, (_, at) => [
      at === 7 ? 'M\x81ller' : `M${'aeiuz'[at % 5]}${at}`,
    ]);
    const folder = scratch({ 't.dbf': tableBytes('F C30', names, CP850) });
    index(open(folder, { table: 't', settings: { collate: 'de850' } }), 'k.ntx', 'F');
    expect(await words('USE t INDEX k.ntx\nSEEK "Müller"\n? RECNO()', { folder })).toEqual(['8']);
  });

  // In GENERAL, A weighs 0x60 and B 0x61. After the letters comes an accent weight for each A: 0 for none, 1 for acute.
  const [AB, ACUTE_B, BA] = ['606100000000', '606101000000', '616000000000'].map(raw);
  const GENERAL = { ...VFP, collation: 'GENERAL', filler: '\0' };

  test("FoxPro's GENERAL is searched and kept up", async () => {
    const tag = theirs(
      't.cdx',
      'C3',
      ['BA', 'ab'],
      'F',
      [
        [AB, 2],
        [BA, 1],
      ],
      GENERAL,
    );
    append(tag, 'F="Áb"');
    expect([tag.keys(), faults(tag)]).toEqual([`${AB}|2,${ACUTE_B}|3,${BA}|1`, []]);
    const seeks = ['b', 'AB', 'áb ', 'a '].map((text) => `? IIF(SEEK("${text}"), RECNO(), 0)`);
    expect(await words(['USE t ORDER K', ...seeks].join('\n'), { folder: tag.folder })).toEqual([
      '1',
      '2',
      '3',
      '0',
    ]);
  });

  test('the setting collate builds a GENERAL tag, and names it in the header', () => {
    const tag = theirs('t.cdx', 'C3', ['BA', 'ab'], 'F', 'BA |1,ab |2', {
      ...VFP,
      filler: '\0',
      settings: { collate: 'general' },
    });
    const path = index(tag, 't.cdx', 'F', { overriding: ['collate'] });
    expect([tag.keys(), readFileSync(path).includes('GENERAL\0')]).toEqual([`${AB}|2,${BA}|1`, true]);
  });

  test('a collation bars nothing on a date key, nor does a stray byte on plain keys', () => {
    const dates = theirs('t.cdx', 'D8', ['20000101'], 'F', [[raw('c142b42c80000000'), 1]], {
      collation: 'PINYIN',
    });
    const names = theirs('t.cdx', 'C1', ['b'], 'F', 'b|1', { collation: '8' });
    for (const tag of [dates, names]) append(tag);
    expect([inOrder(dates), names.keys()]).toEqual([[2, 1], ' |2,b|1']);
  });
});

test("an append succeeds while another program's new record has no key yet", () => {
  const tag = theirs('k.ntx', 'C1', ['a', ' '], 'F', 'a|1');
  const other = new WritableFile(join(tag.folder, 't.dbf'));
  lockBytes(other, { start: 1_000_000_002, length: 1 }, 'exclusive');
  append(tag, 'F="b"');
  other.close();
  expect(tag.keys()).toBe('a|1,b|3');
});

test('a change to a large table reads only a few of its records', () => {
  const readsFor = (count: number) => {
    const folder = scratch({
      't.dbf': tableBytes(
        'F C8',
        Array.from({ length: count }, (_, at) => [`n${at}`]),
      ),
    });
    const opened = open(folder, { table: 't' });
    index(opened, 't.cdx', 'UPPER(F)');
    const reads = vi.spyOn(opened.area.table, 'readRecords');
    append(opened, 'F="new"');
    return reads.mock.calls.reduce((sum, [, , , records]) => sum + records, 0);
  };
  expect(readsFor(40_000)).toBeLessThan(100);
});

test("a new NTX warns that Clipper's STR would give other keys, and follows keyrules", () => {
  const folder = scratch({ 't.dbf': tableBytes('F N3', [[7]]) });
  const [plain, clipper] = [
    open(folder, { table: 't' }),
    open(folder, { table: 't', settings: { keyrules: 'clipper5' } }),
  ];
  expect([entriesIn(index(plain, 'a.ntx', 'STR(F)')), plain.warnings]).toEqual([
    [['         7', 1]],
    [expect.stringContaining('keyrules=clipper5')],
  ]);
  plain.workspace.closeAll();
  expect([entriesIn(index(clipper, 'b.ntx', 'STR(F)')), clipper.warnings]).toEqual([[['  7', 1]], []]);
});
