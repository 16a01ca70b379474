import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { OpenFile } from '../../src/base/files/open-file.ts';
import { linesOf } from '../../src/query/functions/text-search.ts';
import { words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';

afterEach(() => vi.restoreAllMocks());

const NOTES = `CREATE TABLE notes (body M)
text = ""
FOR i = 1 TO 500
  text = text + "line " + LTRIM(STR(i)) + CHR(13) + CHR(10)
NEXT
INSERT INTO notes VALUES (text)
FLUSH
`;

test('a long text is split once for each width', () => {
  const text = 'one two three\r\n'.repeat(100);
  const lines = linesOf(text);
  expect(linesOf(text, 8)).toHaveLength(200);
  expect(linesOf(`${text}four`)).toHaveLength(101);
  expect(linesOf(text)).toBe(lines);
  expect(lines).toHaveLength(100);
});

test('a loop over the lines of a memo does not read it once for each line', async () => {
  const reads = vi.spyOn(OpenFile.prototype, 'read');
  const loop = `total = 0
FOR i = 1 TO MEMLINES(body)
  total = total + VAL(SUBSTR(MLINE(body, i), 6))
NEXT
? total, GETWORDNUM(body, 4)`;
  expect((await words(NOTES + loop, { folder: scratch() }))[0]).toBe('125250.00 2');
  expect(reads.mock.calls.length).toBeLessThan(200);
});

test('a memo that another program changes in place is read again under the lock', async () => {
  const folder = scratch();
  const onPrint = (text: string) => {
    const path = join(folder, 'notes.dbt');
    if (text.includes('line 2'))
      writeFileSync(path, readFileSync(path, 'latin1').replace('line 2\r', 'LINE B\r'), 'latin1');
  };
  const source = `${NOTES}? MLINE(body, 2)\nREPLACE body WITH body + "end"\n? MLINE(body, 2), MLINE(body, 501)`;
  expect(await words(source, { folder, onPrint })).toEqual(['line 2', 'LINE B end']);
});
