import { describe, expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { imported } from '../support/imported.ts';
import { addFiles, scratch } from '../support/scratch.ts';

const column = (heading, values) => `k;${heading}\n${values.map((value, k) => `${k};${value}\n`).join('')}`;
const valuesOf = ({ rows }) => rows.map((row) => row[1]);

describe('digits', () => {
  test.each([
    ['v', ['192.168.100.200', '192.168.101.110']],
    ['v', ['192.168.100.200', '0', '192.168.100']],
    ['v', ['12.345.678', '98.765.432']],
    ['v', ['555 123 456', '555 987 654']],
    ['v', ['123 456', '654 321']],
    ['v', ['101,102,103', '201,202,203']],
    ['v', ['+1.555.123.456']],
    ['v', ['+49.301234567']],
    ['v', ['+49 301 234 567']],
    ['v', ['+44', '+1']],
    ['v', ['(212)', '(415)']],
    ['v', ['1.1', '1.10', '2.0']],
    ['v', ['1.9', '1.10']],
    ['v', ['12E-3', '7E-1']],
    ['v', ['1234567890123456']],
    ['v', ['10.15.20', '11.14.21']],
    ['AppVersion', ['1.2', '3.10']],
    ['version', ['2024.1.2']],
    ['Account no.', ['12.345', '54.321']],
    ['phone', ['112', '555 123 456']],
    ['sort code', ['20-11-45', '30-12-63']],
  ])('under %s, %j stay text, with a note on how to choose', (heading, values) => {
    const result = imported(column(heading, values));
    expect(valuesOf(result)).toEqual(values);
    expect(result.notes).toMatch(/is text, because .* in line \d may be .* give --type \w+=(number|date)/);
  });

  test.each([
    [['1.10.100']],
    [['192.168.10.200']],
    [['12 34 567']],
    [['1E5']],
    [['555-123-456']],
    [['(030)', '5']],
  ])('%j are no numbers at all', (values) => expect(valuesOf(imported(column('v', values)))).toEqual(values));

  test.each([
    ['v', ['1.234.567,89', '2.345.678'], ['1234567.89', '2345678.00']],
    ['v', ['1.234.567', '950'], ['1234567', '950']],
    ['v', ['1.200.000', '3.500.000'], ['1200000', '3500000']],
    ['v', ['1,234,567', '12,34,567'], ['1234567', '1234567']],
    ['v', ["1'234'567"], ['1234567']],
    ['v', ['1 234', '12 500'], ['1234', '12500']],
    ['v', ['123 456 789 €'], ['123456789']],
    ['v', ['(212)', '+5', '7'], ['-212', '5', '7']],
    ['v', ['1.10', '2.5'], ['1.10', '2.50']],
    ['v', ['1E-3', '0.5'], ['0.001', '0.500']],
    ['price', ['1.1', '1.10'], ['1.10', '1.10']],
    ['Account balance', ['12.345.678'], ['12345678']],
    ['release', ['2024-01-02'], ['2024-01-02']],
  ])('under %s, %j leave no doubt', (heading, values, read) => {
    expect(valuesOf(imported(column(heading, values)))).toEqual(read);
  });

  test('a decimal mark that is given settles groups, but not addresses', () => {
    expect(imported('a;b\n12.345.678;192.168.100.200\n', { decimal: 'comma' }).rows).toEqual([
      ['12345678', '192.168.100.200'],
    ]);
  });

  test('an address does not show the decimal mark of another column', () => {
    expect(imported('ip,load\n192.168.100.200,1.250\n').rows).toEqual([['192.168.100.200', '1.250']]);
  });

  test('versions stay text in JSON, unless it holds them as numbers', () => {
    const text = '[{"a": "1.1", "b": 1.1}, {"a": "1.10", "b": 1.10}]';
    expect(imported(text, {}, 'in.json').fields).toBe('A C 4, B N 4.2');
  });

  test('--type chooses, for a new table and for a numeric field', () => {
    const folder = scratch({ 'in.csv': 'the host,n\n192.168.100.200,7\n' });
    expect(fails(folder, 'import', 'in.csv', 't', '--type', 'x=text')).toContain('has no column "x"');
    succeeds(folder, 'import', 'in.csv', 't', '--type', '1=number', '--type', 'N=text');
    expect(fails(folder, 'import', 'in.csv', 't', '--append')).toMatch(/network address.*--type 1=number/);
    expect(fails(folder, 'import', 'in.csv', 't', '--append', '--type', '1=text')).toContain('another type');
    succeeds(folder, 'import', 'in.csv', 't', '--append', '--type', 'the host=number');
    expect(JSON.parse(succeeds(folder, 'list', 't', '--format', 'json'))).toEqual(
      Array(2).fill({ THE_HOST: 192168100200, N: '7' }),
    );
  });
});

describe('headings', () => {
  test.each([
    ['name\nSmith, John\nLee, Ann\n', 1, [['Smith, John'], ['Lee, Ann']]],
    ['Guest list\nSmith, John\nLee, Ann\n', 1, [['Smith, John'], ['Lee, Ann']]],
    ['members\nSmith,John\nLee,Ann\n', 1, [['Smith,John'], ['Lee,Ann']]],
    [
      'name,\nAnn,Sales\nBob,Stores\n',
      1,
      [
        ['Ann', 'Sales'],
        ['Bob', 'Stores'],
      ],
    ],
    [
      'Sales,ann@example.org\nStores,bob@example.org\n',
      0,
      [
        ['Sales', 'ann@example.org'],
        ['Stores', 'bob@example.org'],
      ],
    ],
    [
      'C000215,Ann\nC000148,Bob\n',
      0,
      [
        ['C000215', 'Ann'],
        ['C000148', 'Bob'],
      ],
    ],
    [
      'Ann,1984\nBob,1990\n',
      0,
      [
        ['Ann', '1984'],
        ['Bob', '1990'],
      ],
    ],
    [
      'Ann,Rome\nBob,Oslo\nCy,Rome\n',
      0,
      [
        ['Ann', 'Rome'],
        ['Bob', 'Oslo'],
        ['Cy', 'Rome'],
      ],
    ],
  ])('%j is refused until the line is given', (content, header, rows) => {
    expect(() => imported(content)).toThrow(`--header ${header} if`);
    expect(imported(content, { header }).rows).toEqual(rows);
  });

  test.each([
    'name,city\nAnn,Rome\nBob,Oslo\n',
    'Genus,Habitat\nQuercus,Forest\nTypha,Marsh\n',
    'Customers\nName,City\nAnn,Rome\nBob,Oslo\n',
    'Plants\n\nGenus,Habitat\nQuercus,Forest\nTypha,Marsh\n',
    '-----\nGenus,Habitat\nQuercus,Forest\nTypha,Marsh\n',
    'Plant list,\nGenus,Habitat\nQuercus,Forest\nTypha,Marsh\n',
    'Plants\ngenus,habitat\nQuercus,Forest\nTypha,Marsh\n',
    'Plants\nGenus,Stems\nQuercus,1\nTypha,40\n',
    'Genus,2019,2020\nQuercus,5,6\nTypha,7,8\n',
    'name,description\nname,What it is called\nsize,How large it is\n',
  ])('%j needs no question', (content) => expect(imported(content).rows).toHaveLength(2));

  test('headings that nothing confirms are quoted, and so is a title', () => {
    expect(imported('Plant list\nQuercus,Forest\nTypha,Marsh\n').notes).toMatch(
      /taken from line 2: "Quercus, Forest".*--header[^]*left out, starting with "Plant list"/,
    );
  });
});

describe('rows that are left out', () => {
  test('are told of, and can be kept', () => {
    const content = 'name,city\nAnn,Rome\n,\n\nname,city\nBob,Oslo\n,\n';
    const { rows, notes } = imported(content);
    expect(rows).toHaveLength(2);
    expect(notes).toMatch(/again further down, first in line 5[^]*1 empty line .* line 3\. --keep-rows/);
    expect(imported(content, { keepRows: true }).rows.map(String)).toEqual([
      'Ann,Rome',
      ',',
      'name,city',
      'Bob,Oslo',
    ]);
    expect(imported('name\nAnn\n\nBob\n\n', { keepRows: true }).rows).toEqual([['Ann'], [''], ['Bob']]);
  });

  test('a blank record in SDF is kept, and a program is warned of a record that it takes for headings', () => {
    const folder = scratch({
      'in.csv': 'name,n\nAnn,1\n',
      'in.sdf': 'Bob2\n    \n\n',
      'bare.csv': 'Cy,3\nDi,4\n',
    });
    succeeds(folder, 'import', 'in.csv', 't');
    expect(succeeds(folder, 'import', 'in.sdf', 't', '--append')).toContain('2 records added');
    const lines = ['USE t', 'APPEND FROM in.sdf SDF', 'APPEND FROM in TYPE CSV', 'APPEND FROM bare TYPE CSV'];
    addFiles(folder, { 'p.prg': lines.join('\n') });
    const { stderr } = dbfdesk(folder, ['do', 'p']);
    expect(stderr.match(/Line 1 of \S+ looks like a record/g)).toEqual([
      'Line 1 of bare.csv looks like a record',
    ]);
    expect(succeeds(folder, 'count', 't')).toBe('7\n');
  });
});
