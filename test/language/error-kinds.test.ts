// Tests which errors a program's handler gets, under which numbers, and that a check foresees those that are certain.
import { expect, test } from 'vitest';
import { frmBytes } from '../support/old-designs.ts';
import { attemptProgram, checked, CLIPPER, failure, words } from '../support/program.ts';

const dbase3 = { settings: { dialect: 'dbase3' } } as const;

test.each([
  ['dbase3', 'RUN pkzip backup *.dbf'],
  ['dbase3', 'RUN DEL *.*'],
  ['dbase3', 'LOAD foo'],
  ['dbase4', 'SET VIEW TO old.vue'],
  ['foxpro2', '? SYS(9999)'],
  ['foxpro2', '? TYPE("SYS(9999)")'],
] as const)('in %s, no handler gets %s', async (dialect, line) => {
  const { error, lines } = await attemptProgram(`ON ERROR x = 1\n${line}\n? "end"`, {
    settings: { dialect },
  });
  expect(error).toMatch(/^main\.prg:2: /);
  expect(lines).not.toContain('end');
});

test('CATCH gets what is unsupported only if no dialect is named', async () => {
  const source = 'TRY\nLOAD foo\nCATCH\n? "caught"\nENDTRY';
  expect(await words(source)).toEqual(['caught']);
  expect(await failure(source, { settings: { dialect: 'dbaseplus' } })).toContain('LOAD is not supported');
});

test('a line that is not understood goes to the handler, with a warning', async () => {
  const source = 'ON ERROR x = 1\nUSE rep\nCOPY TO x TYPE WKS\n? NOSUCH()\nFROB it\nGO 9\n? "end"';
  const { error, warnings } = await attemptProgram(source, dbase3);
  expect(error).toBeUndefined();
  expect(warnings.map((warning) => /main\.prg:(\d+) was not run/.exec(warning)?.[1])).toEqual([
    '3',
    '4',
    '5',
  ]);
});

test('ERROR() goes by the kind of an error, whatever words its message holds', async () => {
  const numbers = {
    'USE none': 1, 'DO none': 1, 'SET INDEX TO none': 1, '? NONE()': 1, 'GO 9': 5, '? none': 12, '? rep->none': 12,
    '? &none': 12, 'SELECT none': 13, 'FROB it': 16, 'SEEK 1': 26, '? a[9]': 31, 'REPLACE REPNO WITH 99999': 39,
    'REPLACE REPNO WITH "a"': 9, 'GO "a"': 9, '? 1 + "a"': 107, '? LEFT(1, 1)': 11, '? (1': 10, '? 1 / 0': 1307,
    'USE rep IN 2': 3, 'USE orders IN 2 ALIAS rep': 24, 'SKIP IN 5': 52, 'SET DATE TO "x is in use"': 1098,
  }; // prettier-ignore
  const source = [
    'ON ERROR ? ERROR()',
    'USE rep',
    'DIMENSION a[1]',
    ...Object.keys(numbers).flatMap((line) => [line, 'USE rep']),
  ];
  const given = (await words(source.join('\n'))).filter(Boolean);
  expect(Object.fromEntries(Object.keys(numbers).map((line, at) => [line, Number(given[at])]))).toEqual(
    numbers,
  );
});

test.each([
  ['? SUBSTR("a")', 'SUBSTR does not take 1 argument', dbase3],
  ['? Left("a")', 'LEFT does not', CLIPPER],
  ['SET DATE KLINGON', 'KLINGON', dbase3],
  ['RUN DEL *.*', 'would empty a whole folder', dbase3],
  ['SET VIEW TO old.vue', 'only .qbe views are read', dbase3],
  ['SET FORMAT TO none', 'There is no format file none', dbase3],
  ['REPORT FORM bad', 'There is no function NOWHERE', dbase3],
])('a check and a run both refuse %s', async (line, reason, options) => {
  const [source, files] = [`USE rep\n${line}`, { 'bad.frm': frmBytes([['NOWHERE(REPNO)', 'N', 5]]) }];
  expect(checked(source, files, options).faults).toEqual([expect.stringContaining(reason)]);
  expect(await failure(source, { ...options, files })).toContain(reason);
});

test("a check passes totals, and a report that calls the program's own function", () => {
  const source =
    'USE rep\nCALCULATE MAX(REPNO), CNT() TO a, b\nSET DATE BRIT\nREPORT FORM good\nFUNCTION twice\nPARAMETERS n\nRETURN n * 2';
  expect(checked(source, { 'good.frm': frmBytes([['TWICE(REPNO)', 'N', 5]]) }, dbase3).faults).toEqual([]);
});

test('SYS(2018) names what was not found, even if the name has blanks', async () => {
  const lines = ['USE "no such"', '? rep->none', 'SELECT other', '? NOWHERE()', '? &gone'];
  const source = ['ON ERROR ? SYS(2018)', 'USE rep', 'SELECT 2', ...lines].join('\n');
  expect(await words(source, { settings: { dialect: 'foxpro2' } })).toEqual([
    'NO SUCH',
    'NONE',
    'OTHER',
    'NOWHERE',
    'GONE',
  ]);
});

test('an unknown function of a linked program is to be put beside the others', async () => {
  expect(await failure('? Zzyzx()', CLIPPER)).toContain('put its .prg file beside the others');
});
