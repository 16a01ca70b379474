import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { Cursor } from '../../src/data/cursor.ts';
import { openTable } from '../../src/data/open-table.ts';
import { fails, succeeds } from '../support/command.ts';
import { attemptProgram, printed } from '../support/program.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { story } from '../support/story.ts';
import { bytes, memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

const FILE = bytes('PK\x03\x04\x80\x81\x8d\n\xff\x1a\r\n  \0\0\0');
const OTHER = bytes('\x01\x90\xfe other \0');
const FIRST_FLAGS_AT = 32 + 18;
const [CP1252, CP936] = [0x03, 0x7a];

/** A Visual FoxPro table whose one record has `content` in DOC. */
function documents(type: string, { isMarked = false, mark = CP1252, content = FILE } = {}) {
  const { file, blocks } = memoBytes('fox', [content], 64);
  const table = tableBytes(`DOC ${type}4`, [[packed('UInt32LE', Number(blocks[0]))]], {
    version: 0x30,
    mark,
  });
  table[FIRST_FLAGS_AT] = isMarked ? 0x04 : 0;
  return scratch({ 't.dbf': table, 't.fpt': file, 'other.bin': OTHER });
}

function stored(folder: string, name: string, recno = 1) {
  const table = openTable(join(folder, name), { isReadOnly: true });
  const cursor = new Cursor(table);
  cursor.goTo(recno);
  const found = table.fields[0].reader.bytes(cursor);
  table.close();
  return found;
}

describe.each([
  ['a blob', 'W', {}],
  ['a memo marked as binary', 'M', { isMarked: true }],
  ['a plain memo in a double-byte page', 'M', { mark: CP936 }],
])('%s', (_, type, options) => {
  test('reaches a table in another code page with every byte', () => {
    const folder = documents(type, options);
    succeeds(folder, 'export', 't', 'copy.dbf', '--code-page', 'cp850');
    expect(stored(folder, 'copy')).toEqual(FILE);
  });

  test('is copied, saved and loaded by a program', async () => {
    const folder = documents(type, options);
    await printed(
      `USE t
      COPY TO part FIELDS DOC
      GO 1
      COPY MEMO DOC TO saved.bin
      COPY MEMO DOC TO saved.bin ADDITIVE
      kept = DOC
      = STRTOFILE(kept, "string.bin")
      APPEND FROM part
      APPEND BLANK
      REPLACE DOC WITH FILETOSTR("string.bin")
      APPEND BLANK
      APPEND MEMO DOC FROM string.bin
      APPEND MEMO DOC FROM other.bin
      USE
      q = NEW QUERY()
      q.sql = "select * from t"
      q.active = .T.
      q.rowset.fields["DOC"].copyToFile("row.bin")
      q.rowset.fields["DOC"].replaceFromFile("other.bin")
      q.rowset.save()`,
      { folder },
    );
    const read = (name: string) => readFileSync(join(folder, name));
    expect([stored(folder, 'part'), read('string.bin'), read('row.bin')]).toEqual([FILE, FILE, FILE]);
    expect(read('saved.bin')).toEqual(Buffer.concat([FILE, FILE]));
    expect([1, 2, 3, 4].map((recno) => stored(folder, 't', recno))).toEqual([
      OTHER,
      FILE,
      FILE,
      Buffer.concat([FILE, OTHER]),
    ]);
  });
});

test.each(['csv', 'json', 'html', 'md', 'sql'])(
  'a marked memo that holds a file is base64 in .%s',
  (ending) => {
    const folder = documents('M', { isMarked: true });
    succeeds(folder, 'export', 't', `out.${ending}`);
    expect(readFileSync(join(folder, `out.${ending}`), 'utf8')).toContain(FILE.toString('base64'));
  },
);

test('text with a stray control byte is still translated to another code page', () => {
  const text = `\x1bW\x01${'A long heading, and then some more. '.repeat(2)}caf`;
  const folder = documents('M', { content: bytes(`${text}\xe9`) });
  succeeds(folder, 'export', 't', 'copy.dbf', '--code-page', 'cp850');
  expect(stored(folder, 'copy')).toEqual(bytes(`${text}\x82`));
});

test('a marked memo that holds only text is still written as text', () => {
  const folder = documents('M', { isMarked: true, content: bytes('caf\xe9') });
  expect(succeeds(folder, 'list', 't', '--format', 'csv')).toBe('DOC\ncafé\n');
});

test('a marked text field keeps its mark and its trailing NULs', () => {
  const table = tableBytes('KEY C4', [[bytes('\x80a\0\0')]], { version: 0x30 });
  table[FIRST_FLAGS_AT] = 0x04;
  const folder = scratch({ 't.dbf': table });
  succeeds(folder, 'export', 't', 'copy.dbf');
  succeeds(folder, 'export', 'copy', 'out.csv');
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('KEY\ngGEAAA==\n');
});

test('the command line saves and loads a field, where it may', () => {
  const folder = documents('W');
  expect(fails(folder, 'export', 't', 'a.zip', '--content', 'DOC', '--restricted')).toMatch(/--restricted/);
  expect(fails(folder, 'export', 't', 'a.cdx', '--content', 'DOC')).toMatch(/named like a table's file/);
  expect(fails(folder, 'replace', 't', '--all', '--load', 'DOC=other.bin', '--read-only')).toMatch(
    /read-only/,
  );
  succeeds(folder, 'export', 't', 'a.zip', '--content', 'DOC', '--read-only');
  succeeds(folder, 'replace', 't', '--all', '--load', 'DOC=other.bin');
  succeeds(folder, 'append', 't', '--load', 'DOC=a.zip');
  expect([stored(folder, 't', 1), stored(folder, 't', 2)]).toEqual([OTHER, FILE]);
  expect(fails(folder, 'export', 't', 'b.zip', '--content', 'DOC')).toMatch(/2 rows were chosen/);
});

test.each(['COPY MEMO DOC TO a.bin', '= STRTOFILE(DOC, "a.bin")', 'APPEND MEMO DOC FROM other.bin'])(
  'a restricted program may not %s',
  async (line) => {
    const folder = documents('W');
    const { error } = await attemptProgram(`USE t\n${line}`, { folder, isRestricted: true });
    expect(error).toMatch(/--restricted|--read-only/);
    expect([existsSync(join(folder, 'a.bin')), stored(folder, 't')]).toEqual([false, FILE]);
  },
);

test('the screen saves and loads a field', async () => {
  const folder = documents('W');
  const user = await story({ folder, table: 't' });
  await user.keys('/RMSa.zip{Enter}');
  user.sees(`${FILE.length} bytes written to a.zip`);
  await user.keys('/RMLother.bin{Enter}');
  user.sees(`${OTHER.length} bytes loaded into record 1`);
  expect([readFileSync(join(folder, 'a.zip')), stored(folder, 't')]).toEqual([FILE, OTHER]);
});

describe('soft line breaks', () => {
  function notes(memo: string, page: string) {
    const { file, blocks } = memoBytes('III', [memo]);
    return scratch({
      't.dbf': tableBytes('NOTE M10', [blocks], { version: 0x83 }),
      't.dbt': file,
      't.cpg': page,
    });
  }

  test.each([
    ['437', 'the back \x8d\ndoor', 'the back door'],
    ['1252', 'long\x8d\nword', 'longword'],
    ['850', 'cos\x8d\nfine', 'così\nfine'],
    ['850', 'cos\x8d \x8d\ne cos\x8d\r\nfine', 'così e così\r\nfine'],
    ['866', '\x88\x82\x80\x8d\n\x80 \x8d\n\x81\n', 'ИВАН\nА Н\nБ\n'],
    ['932', '\x83\x8d\na \x8d\nb\r\n', 'ロ\na b\r\n'],
    ['UTF-8', '\xd1\x8d\na \x8d\nb', 'э\na b'],
  ])('in %s, %j reads as %j', (page, memo, text) => {
    const table = openTable(join(notes(memo, page), 't'), { isReadOnly: true });
    const cursor = new Cursor(table);
    cursor.goTo(1);
    expect(table.fields[0].reader.value(cursor)).toBe(text);
    table.close();
  });

  test('a memo whose text is not changed keeps them, in the table and in a copy', async () => {
    const memo = 'the back \x8d\ndoor';
    const folder = notes(memo, '437');
    const source = 'USE t\nREPLACE NOTE WITH NOTE + ""\nCOPY TO part FIELDS NOTE\nGO 1\n? "back door" $ NOTE';
    expect(await printed(source, { folder })).toEqual(['.T.']);
    succeeds(folder, 'export', 't', 'copy.dbf');
    expect(['t', 'part', 'copy'].map((name) => stored(folder, name))).toEqual(Array(3).fill(bytes(memo)));
  });
});

test.each([
  ['gbk', 0x7a, '名称'],
  ['cp866', 0x65, 'НАЗВАНИЕ'],
  ['cp850', 0x02, 'GRÖßE'],
])('a field name in %s survives every kind of copy', async (page, mark, name) => {
  const folder = scratch();
  addFiles(folder, {
    't.dbf': tableBytes(`${iconv.encode(name, page).toString('latin1')} C2`, [['x']], { mark }),
  });
  succeeds(folder, 'export', 't', 'copy.dbf');
  await printed('USE t\nCOPY TO part FIELDS LIKE *\nSORT TO sorted ON RECNO()', { folder });
  for (const copy of ['copy', 'part', 'sorted'])
    expect(succeeds(folder, 'list', copy, '--format', 'csv')).toBe(`${name}\nx\n`);
});
