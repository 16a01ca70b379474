import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { codePageNamed } from '../../src/data/code-pages/code-page.ts';
import { markOfPage } from '../../src/data/code-pages/marks.ts';
import { RowSorter } from '../../src/engine/rows/row-sorter.ts';
import { compileExpression } from '../../src/query/compile.ts';
import { dbfdesk, succeeds } from '../support/command.ts';
import { HARBOUR_WORDS } from '../support/harbour-words.ts';
import { attemptProgram, failure, programStory, words } from '../support/program.ts';
import { cellsOf, select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

function namesTable(names: string[], page = 'cp1252') {
  const rows = names.map((name, index) => [index + 1, codePageNamed(page).encode(name)!]);
  return scratch({ 't.dbf': tableBytes('NO N3,NAME C20', rows, { mark: markOfPage(page) }) });
}

function ordered(names: string[], page: string, collate: string) {
  const opened = open(namesTable(names, page), { table: 't', settings: { collate } });
  const rows = cellsOf(select(opened, undefined, 'NAME'), ['NAME']).flat();
  opened.workspace.closeAll();
  return rows;
}

const NAMES = ['Zebra', 'Ärger', 'apple', 'Bach', 'Apple', 'apple'];

test.each([
  ['DE850', 'cp850 cp1252 utf-8'],
  ['ES850', 'cp850 cp1252 utf-8'],
  ['PT850', 'cp850 cp1252 utf-8'],
  ['RU866', 'cp866 cp1251 utf-8'],
  ['PL852', 'cp852 cp1250 utf-8'],
  ['CS852', 'cp852 cp1250 utf-8'],
] as const)('%s gives the order of Harbour in tables of %s', (name, pages) => {
  const expected = HARBOUR_WORDS[name].order.split(' ');
  for (const page of pages.split(' '))
    expect(ordered(expected.toReversed(), page, name.toLowerCase())).toEqual(expected);
});

test("GENERAL gives the order of FoxPro's help, and letters that it lacks come last", () => {
  const expected = [
    '!@#$',
    '1234',
    'äa',
    'ab',
    'äb',
    'Caesar',
    'cæsar',
    'Car',
    'Char',
    'Czech',
    'Strasse',
    'straße',
  ];
  expect(ordered(expected.toReversed(), 'cp1252', 'general')).toEqual(expected);
  expect(ordered(['Яма', 'a Я', 'ab', 'Zoo', 'Еда'], 'utf-8', 'general')).toEqual([
    'a Я',
    'ab',
    'Zoo',
    'Еда',
    'Яма',
  ]);
});

test("SPANISH takes ch as a letter after c, as FoxPro's help shows", () => {
  const expected = ['Car', 'Czech', 'Char', 'Strasse'];
  for (const page of ['cp1252', 'cp850', 'utf-8'])
    expect(ordered(expected.toReversed(), page, 'spanish')).toEqual(expected);
});

test.each([false, true])('a sort that spills keeps equal texts together (descending: %s)', (isDescending) => {
  const names = Array.from({ length: 60 }, (_, index) => NAMES[index % 5]!);
  const opened = open(namesTable(names), { table: 't', settings: { collate: 'dictionary' } });
  const { row } = select(opened);
  const limits = { rows: 7, keyBytes: Infinity, sharedKeys: 3 };
  const sorter = new RowSorter([{ expression: compileExpression('NAME', row), isDescending }], row, limits);
  function* oneByOne() {
    for (let recno = 1; recno <= names.length; recno++) {
      row.cursor.goTo(recno);
      sorter.add(recno);
      yield 0;
    }
  }
  const expected = ['Apple', 'apple', 'Ärger', 'Bach', 'Zebra'].flatMap((name) => Array(12).fill(name));
  const sorted = Array.from(finish(sorter.sorted(oneByOne())), (recno) => names[recno - 1]);
  expect(sorted).toEqual(isDescending ? expected.toReversed() : expected);
  opened.workspace.closeAll();
});

describe('on the command line', () => {
  const run = (folder: string, collate: string, ...args: string[]) =>
    succeeds(folder, ...args, '--setting', `collate=${collate}`);

  test('groups follow the collation, and texts that weigh the same stay apart', () => {
    const folder = namesTable(NAMES);
    const lines = run(folder, 'GENERAL', 'calc', 't', 'COUNT()', '--by', 'NAME', '--format', 'csv');
    expect(lines.trim().split(/\r?\n/).slice(1)).toEqual([
      'Apple,1',
      'apple,2',
      'Ärger,1',
      'Bach,1',
      'Zebra,1',
    ]);
    const report = run(folder, 'dictionary', 'report', 't', '--fields', 'NO', '--by', 'NAME');
    expect(report.match(/(?<=NAME: )\S+/g)).toEqual(['Apple', 'apple', 'Ärger', 'Bach', 'Zebra']);
  });

  test('a tag with the name of a field keeps its own order, and a warning says how to order by the field', () => {
    const folder = namesTable(NAMES);
    succeeds(folder, 'index', 't', '--on', 'NAME', '--tag', 'NAME');
    const list = ['list', 't', '--fields', 'NO', '--setting', 'collate=dictionary', '--order'];
    expect(dbfdesk(folder, [...list, 'NAME']).stderr).toContain("write --order '(NAME)'");
    expect(
      succeeds(folder, ...list, '(NAME)')
        .match(/\d/g)!
        .join(''),
    ).toBe('536241');
  });

  test('a condition gives the same answer under any collation', () => {
    const folder = namesTable(NAMES);
    for (const collate of ['general', 'de850'])
      expect(run(folder, collate, 'count', 't', '--for', 'NAME = "APPLE" .OR. NAME > "Z"')).toBe('3\n');
  });
});

describe('in programs', () => {
  test('SET COLLATE rules SORT, an order with no index and ORDER BY', async () => {
    const source = `USE t
      SET ORDER BY NAME
      ? SET("COLLATE"), NAME
      SET COLLATE TO "de850"
      GO BOTTOM
      ? SET("COLLATE"), NAME
      SET COLLATE TO dictionary
      SORT ON NAME /D TO sorted
      USE sorted
      ? ""
      SCAN
        ?? NO
      ENDSCAN
      q = NEW Query()
      q.sql = "SELECT * FROM t ORDER BY NAME"
      q.active = .T.
      q.rowset.last()
      ? q.rowset.fields["NAME"].value`;
    expect(await words(source, { folder: namesTable(NAMES) })).toEqual([
      'MACHINE Apple',
      'DE850 apple',
      '1 4 2 3 6 5',
      'Zebra',
    ]);
  });

  test("after SET COLLATE TO GENERAL, text compares as FoxPro's help says", async () => {
    const source = `old = SET("COLLATE")
      FOR turn = 1 TO 2
        ? "A" = "a", "Straße" = "Strasse", "Strasse 1" = "Straße", "æ" = "ae", "Ärger" < "b", "Straße" == "Strasse"
        ? "König" = "KONIG", "Koä" = "KO", "abc" = "AB ", "ab c" = "AB ", "ab" = ""
        SET COLLATE TO "GENERAL"
      ENDFOR
      SET EXACT ON
      ? "abc " = "ABC", "abc" = "AB"
      SET COLLATE TO old
      ? "A" = "a"`;
    expect(await words(source)).toEqual([
      '.F. .F. .F. .F. .F. .F.',
      '.F. .F. .F. .F. .T.',
      '.T. .T. .T. .T. .T. .F.',
      '.F. .T. .F. .T. .T.',
      '.T. .F.',
      '.F.',
    ]);
  });

  test('conditions on fields and ASORT follow the collation, unless it is dictionary', async () => {
    const source = `USE t
      COUNT FOR NAME = "APPLE" TO same
      COUNT FOR NAME < "B" TO early
      DIMENSION a[3]
      a[1] = "b"
      a[2] = "Ä"
      a[3] = "C"
      = ASORT(a)
      ? same, early, a[1] + a[2] + a[3]`;
    const under = async (collate: string) =>
      (await words(source, { folder: namesTable(NAMES), settings: { collate } }))[0];
    expect(await under('general')).toBe('3 4 ÄbC');
    expect(await under('de850')).toBe('0 2 ÄCb');
    expect(await under('dictionary')).toBe('0 1 CbÄ');
  });

  test('an unknown collation is refused by name', async () => {
    expect(await failure('SET COLLATE TO "KLINGON"')).toContain(
      'cannot be "KLINGON". Give machine, dictionary',
    );
  });

  test('LDRIVER(), CHARSET() and SET LDCHECK', async () => {
    const table = (options: object) => tableBytes('NAME C5', [], options);
    const files = {
      'german.dbf': table({ mark: 0x10 }),
      'dutch.dbf': table({ mark: 0x09 }),
      'seven.dbf': table({ driver: 'DBWINWE0', mark: 0 }),
      'plain.dbf': table({ mark: 0 }),
    };
    const source = `? LDRIVER(), CHARSET()
      USE seven
      ? LDRIVER(), CHARSET()
      SET LDCHECK ON
      SET COLLATE TO DE850
      USE plain
      USE german
      USE dutch IN 2
      ? LDRIVER(), CHARSET(), LDRIVER("dutch"), CHARSET(2)`;
    const { lines, warnings } = await attemptProgram(source, { files });
    expect(lines).toEqual(['DB437US0 DOS:437', 'DBWINWE0 WIN:1252', 'DB850DE0 DOS:850 DB437NL0 DOS:437']);
    expect(warnings).toEqual([
      expect.stringContaining(
        'dutch.dbf has the language driver DB437NL0, but the program runs under DB850DE0',
      ),
    ]);
  });
});

test('a person chooses dictionary order from the Order menu', async () => {
  const user = await story({ folder: namesTable(NAMES), table: 't' });
  await user.keys('/OC{Enter}{Esc}');
  user.sees('It applies once you order by a column');
  await user.keys('{Right}/OA');
  expect(user.rows()).toEqual([5, 4, 1, 3, 6, 2]);
  await user.keys('/OC');
  user.sees('Order of text', 'apple, Ärger, Zebra');
  await user.keys('{Down}{Enter}');
  user.sees('Keep collate=dictionary for');
  await user.keys('{Esc}');
  expect(user.rows()).toEqual([5, 3, 6, 2, 4, 1]);
  user.sees('By NAME (dictionary)');
});

test("a program's filter shows the same rows in BROWSE as the program sees", async () => {
  const source = 'USE t\nSET COLLATE TO GENERAL\nSET FILTER TO NAME = "APPLE"\nGO TOP\nBROWSE';
  const user = await programStory(source, { folder: namesTable(NAMES) });
  expect(user.rows()).toEqual([3, 5, 6]);
});
