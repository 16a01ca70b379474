import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { composed } from '../../src/base/accents.ts';
import { openTable, playMacro } from '../../src/index.ts';
import { succeeds } from '../support/command.ts';
import { printed, programStory } from '../support/program.ts';
import { cellsOf, read, recnos, select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const JOSE = 'Jos\u00e9';
const APART = 'Jose\u0301';

const western = () => ({ 't.dbf': tableBytes('F C4', [['Ann'], ['Jos\xe9']], { mark: 0x03 }) });
const unicode = (...texts: string[]) => ({
  't.dbf': tableBytes(
    'F C12',
    texts.map((text) => [Buffer.from(text)]),
    { mark: 0 },
  ),
  't.cpg': 'UTF-8',
});
const stored = (folder: string) => cellsOf(select(open(folder, { table: 't' }))).flat();

test('only letters and their accents are composed', () => {
  for (const text of ['Vi\u1ec7t', '\u0439', '\u03ac', '\u304c', '\ud55c\uae00', '\u0622'])
    expect(composed(text.normalize('NFD'))).toBe(text);
  const kept = ['\u2126', '\uf900', '\u05d1\u05bc\u05b8', '\u0e01\u0e48\u0e38', '=\u0338', 'q\u0301'];
  expect(kept.map(composed)).toEqual(kept);
});

describe.each([
  ['1252', western],
  ['UTF-8', () => unicode('Ann', JOSE)],
])('in a table in %s, a separate accent', (_, files) => {
  test('matches and is stored composed on the command line', () => {
    const folder = scratch({ ...files(), 'in.csv': `F\n${APART}\n` });
    succeeds(folder, 'import', 'in.csv', 't', '--append');
    succeeds(folder, 'replace', 't', '--set', `F="${APART}"`, '--for', 'RECNO() = 1');
    expect(stored(folder)).toEqual([JOSE, JOSE, JOSE]);
    expect(succeeds(folder, 'count', 't', '--for', 'F = m->WHO', '--var', `WHO=${APART}`).trim()).toBe('3');
  });

  test('matches and is stored composed through the API', async () => {
    const folder = scratch(files());
    const table = openTable(join(folder, 't.dbf'));
    await table.append({ F: APART });
    expect(await table.count({ for: `F = "${APART}"` })).toBe(2);
    table.close();
    expect(stored(folder)).toEqual(['Ann', JOSE, JOSE]);
  });

  test('joins its letter when it comes as a key of its own', async () => {
    const user = await story({ folder: scratch(files()), table: 't' });
    await user.keys('/SFJose');
    await user.keys('\u0301{Enter}');
    user.sees('Rec 2/2');
    await user.keys('{Up}{Enter}Jose');
    await user.keys('\u0301{Enter}');
    expect(stored(user.folder)).toEqual([JOSE, JOSE]);
  });

  test('is composed in a macro', async () => {
    const macro = `keys {Enter}\ntype ${APART}\nkeys {Enter}\nexpect ${APART}\n`;
    const folder = scratch({ ...files(), 'm.keys': macro });
    await playMacro(join(folder, 'm.keys'), { tables: [join(folder, 't.dbf')] });
    expect(stored(folder)).toEqual([JOSE, JOSE]);
  });

  test('is composed in a program and its arguments', async () => {
    const source = `PARAMETERS who\nUSE t\nINDEX ON F TAG f\n? SEEK("${APART}"), SEEK(who), STR(LEN(who), 1)`;
    expect(await printed(source, { files: files(), args: [APART] })).toEqual(['.T. .T. 4']);
  });
});

test('GET and ACCEPT take an accent as a key of its own', async () => {
  const user = await programStory(
    'x = SPACE(6)\n@ 1,1 GET x\nREAD\nACCEPT TO y\n? "got", LEN(TRIM(x) + y)\nWAIT',
  );
  for (const keys of ['Jose', '\u0301{Enter}', 'Jose', '\u0301{Enter}']) await user.keys(keys);
  user.sees('got 8');
});

describe('a table that holds separate accents', () => {
  test('is read unchanged, and matches both spellings', () => {
    const opened = read(unicode(APART, JOSE, 'Ann'));
    expect(opened.column).toEqual([APART, JOSE, 'Ann']);
    for (const name of [JOSE, APART])
      for (const condition of [`F = "${name}"`, `"${name}" $ F`, `INLIST(TRIM(F), "${name}")`])
        expect(recnos(opened, condition)).toEqual([1, 2]);
  });

  test('is searched by a program, with or without an index', async () => {
    const source = `USE t\nLOCATE FOR t->F = "${JOSE}"\n? FOUND()\nINDEX ON F TAG f\n? SEEK("${JOSE}"), SEEK("Zo\u00eb")`;
    expect(await printed(source, { files: unicode('Ann', APART) })).toEqual(['.T.', '.T. .F.']);
  });
});

test('code page 1258 stores a tone mark apart, and finds it again', async () => {
  const folder = scratch({ 't.dbf': tableBytes('F C8', [], { mark: 0 }), 't.cpg': '1258' });
  const table = openTable(join(folder, 't.dbf'));
  await table.append({ F: 'Vi\u1ec7t' });
  await table.append({ F: 'Vie\u0323\u0302t' });
  expect(await table.count({ for: 'F = "Vi\u1ec7t"' })).toBe(2);
  table.close();
  expect(readFileSync(join(folder, 't.dbf'), 'latin1')).toContain(' Vi\xea\xf2t    Vi\xea\xf2t ');
});

test('files and folders are found in either spelling', async () => {
  const folder = scratch();
  mkdirSync(join(folder, APART));
  writeFileSync(join(folder, APART, `${APART}.dbf`), western()['t.dbf']);
  expect(succeeds(folder, 'count', `${JOSE}/${JOSE}`).trim()).toBe('2');
  succeeds(folder, 'export', `${APART}/${APART}`, `${JOSE}/out.csv`);
  expect(readFileSync(join(folder, APART, 'out.csv'), 'utf8')).toContain(JOSE);
  expect(await printed(`USE ("${APART}/${APART}")\n? STR(RECCOUNT(), 1)`, { folder })).toEqual(['2']);
});
