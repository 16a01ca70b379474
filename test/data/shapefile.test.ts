import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { testWith } from '../support/outside.ts';
import { attemptProgram } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const WELLS = tableBytes(
  'NAME C4, DEPTH N9',
  [
    ['A', '12'],
    ['B', '*********'],
    ['C', '7'],
  ],
  { deleted: [1] },
);
const REFUSAL = /wells\.dbf belongs to the shapefile wells\.SHP, in which record n describes shape n/;
const layer = () =>
  scratch({ 'wells.dbf': WELLS, 'wells.SHP': 'shapes', 'other.dbf': WELLS, 'more.csv': 'NAME\nD\n' });
const isUntouched = (folder: string) => readFileSync(join(folder, 'wells.dbf')).equals(WELLS);

test.each([
  'pack wells --yes',
  'append wells',
  'import more.csv wells --append',
  'export other wells.dbf --overwrite',
  'pack link --yes',
])('beside a .shp, "%s" is refused', (line) => {
  const folder = layer();
  symlinkSync('wells.dbf', join(folder, 'link.dbf'));
  expect(fails(folder, ...line.split(' '))).toMatch(/belongs to the shapefile wells\.SHP/);
  expect(isUntouched(folder)).toBe(true);
});

test.each([
  'USE wells EXCLUSIVE\nPACK',
  'USE wells EXCLUSIVE\nZAP',
  'USE wells\nAPPEND BLANK',
  'USE wells\nAPPEND FROM other',
  'INSERT INTO wells (NAME) VALUES ("D")',
  'USE other\nSORT TO wells ON DEPTH',
  'USE other\nCOPY TO wells',
  'CREATE TABLE wells (A C(1))',
  'ERASE wells.dbf',
  'RENAME wells.dbf TO old.dbf',
  'COPY FILE other.dbf TO wells.dbf',
  'q = NEW QUERY()\nq.sql = "select * from wells"\nq.active = .T.\nq.rowset.beginAppend()\nq.rowset.fields["NAME"].value = "D"\nq.rowset.save()',
])('beside a .shp, a program may not run %j', async (source) => {
  const { folder, error } = await attemptProgram(`SET SAFETY OFF\n${source}`, { folder: layer() });
  expect(error).toMatch(REFUSAL);
  expect(isUntouched(folder)).toBe(true);
});

test('the screen refuses a new record before it is typed', async () => {
  const user = await story({ folder: layer(), table: 'wells' });
  await user.keys('/RA');
  user.sees('shapefile');
});

test('values may change, and a deletion says what it means to GIS programs', () => {
  const folder = layer();
  expect(dbfdesk(folder, ['replace', 'wells', '--set', 'DEPTH=1', '--all'])).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(dbfdesk(folder, ['delete', 'wells', '--all']).stderr).toMatch(/keeps its shape in wells\.SHP/);
});

test('asterisks are NULL: without a word beside a .shp, and with only a note elsewhere', () => {
  const folder = layer();
  expect(dbfdesk(folder, ['check', 'wells'])).toMatchObject({
    stdout: 'wells.dbf: 3 records read, no fault found.\n',
    stderr: '',
  });
  expect(succeeds(folder, 'check', 'other')).toMatch(
    /^Note: Record 2, DEPTH: .*asterisks.*\n.*no fault found/,
  );
});

test('numbers are read however their writer spelt them', () => {
  const spelt = [
    '12.5    ',
    '12.5\0\0\0\0',
    '\0\0\0\x0012.5',
    '   +12.5',
    '1.25E+01',
    '1.25D+01',
    '00012.50',
    '    12,5',
    '   12.5-',
    '00-12.50',
    '-   12.5',
    '1,012.50',
    '   0 .  ',
  ];
  const folder = scratch({
    't.dbf': tableBytes(
      'A N8.2',
      spelt.map((text) => [Buffer.from(text, 'latin1')]),
    ),
  });
  const expected = `A\n${'12.50\n'.repeat(8)}${'-12.50\n'.repeat(3)}1012.50\n0.00\n`;
  expect(dbfdesk(folder, ['list', 't', '--format', 'csv'])).toMatchObject({ stdout: expected, stderr: '' });
  succeeds(folder, 'export', 't', 't.csv');
  expect(readFileSync(join(folder, 't.csv'), 'utf8')).toBe(expected);
});

test.each([
  ['N24.15', ['123456789.12299999594688', '0.000123456789012'], [], 'N 24 15'],
  ['N24.15', ['12345.500000000000000', '1.250000000000000'], ['--dialect', 'dbase3'], 'N 19 13'],
  ['N24.15', ['123456789.12299999594688', '0.000123456789012'], ['--dialect', 'vfp'], 'B 8 0'],
  ['F19.11', ['1.23450000000e+010', '1.50000000000e+000'], [], 'N 19 7'],
])('%s with %j stays a number in a copy %j', (form, values, flags, expected) => {
  const folder = scratch({
    't.dbf': tableBytes(
      `A ${form}`,
      values.map((value) => [value]),
    ),
  });
  succeeds(folder, 'export', 't', 'copy.dbf', ...flags);
  const [{ type, length, decimals }] = JSON.parse(succeeds(folder, 'info', 'copy', '--json')).fields;
  expect(`${type} ${length} ${decimals}`).toBe(expected);
  expect(JSON.parse(succeeds(folder, 'list', 'copy', '--format', 'json'))).toEqual(
    values.map((value) => ({ A: Number(value) })),
  );
});

testWith("Debian's gdal-bin", 'ogr2ogr --version')(
  'GDAL reads what is changed in a layer that it wrote',
  () => {
    const folder = scratch({
      'in.csv': 'WKT,NAME,AREA\nPOINT (1 1),A,1.5\nPOINT (2 2),B,\nPOINT (3 3),C,2.5\n',
      'in.csvt': 'WKT,String,Real',
    });
    const ogr2ogr = (...args: string[]) => execFileSync('ogr2ogr', args, { cwd: folder, encoding: 'utf8' });
    ogr2ogr('w.shp', 'in.csv', '-select', 'NAME,AREA');
    expect(JSON.parse(succeeds(folder, 'list', 'w', '--format', 'json'))[1]).toEqual({
      NAME: 'B',
      AREA: null,
    });
    succeeds(folder, 'delete', 'w', '--for', 'NAME = "A"');
    succeeds(folder, 'replace', 'w', '--set', 'AREA=987654321.5', '--for', 'NAME = "C"');
    const { features } = JSON.parse(ogr2ogr('-f', 'GeoJSON', '/vsistdout/', 'w.shp'));
    expect(features).toMatchObject([
      { properties: { NAME: 'B', AREA: null }, geometry: { coordinates: [2, 2] } },
      { properties: { NAME: 'C', AREA: 987654321.5 }, geometry: { coordinates: [3, 3] } },
    ]);
  },
);
