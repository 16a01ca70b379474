// What is timed. Each job has dbfdesk's command, and those of the other tools that can do it.
// The numbers in what each prints, or in what `answer` makes of it, must be the same.
// A job's `prepare` is run before each round, and is not timed.
import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND, pathOf } from './tables.mjs';

export const node = (...args) => [process.execPath, ...args];
export const dbfdesk = (...args) => node(COMMAND, ...args);
export const PLAIN_SCAN = node(pathOf('plain-scan.mjs'), 'orders.dbf');

export const sh = (cwd, line) => execFileSync('sh', ['-c', line], { cwd, encoding: 'utf8' });
export const ask = (cwd, ...args) =>
  execFileSync(process.execPath, [COMMAND, ...args], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: Infinity,
  });

export const FILES = {
  'first.keys': 'expect ORDERNO\n',
  'last.keys': 'keys {Ctrl+End}\n',
  'sum.prg': 'USE orders\ntotal = 0\nDO WHILE .NOT. EOF()\n  total = total + QTY\n  SKIP\nENDDO\n? total\n',
  'byitem.report': [
    '[report]\nversion=1',
    ...['ORDERNO', 'CUSTNO', 'ORDERED', 'QTY', 'AMOUNT', 'NOTE'].map(
      (name) => `[column]\nexpression=${name}`,
    ),
    '[group]\nkey=ITEM\n[total]\nexpression=SUM(AMOUNT)\n',
  ].join('\n'),
  'lines.prg': `PARAMETERS count
CREATE TABLE notes (body M)
INSERT INTO notes VALUES (REPLICATE("7 bags of potting soil" + CHR(13) + CHR(10), VAL(count)))
FLUSH
total = 0
FOR i = 1 TO MEMLINES(body)
  total = total + VAL(MLINE(body, i))
NEXT
? total / 7
`,
  'tally.prg': `PARAMETERS count
CREATE TABLE tally (code C(8), times N(4))
INDEX ON code TAG code
FOR i = 1 TO VAL(count)
  wanted = STR(i * 7919 % (VAL(count) + 1), 8)
  SEEK wanted
  IF .NOT. FOUND()
    APPEND BLANK
    REPLACE code WITH wanted
  ENDIF
  REPLACE times WITH times + 1
NEXT
SUM times TO total
? total
`,
  'adding.prg': `PARAMETERS count
USE ruled
first = RECCOUNT()
FOR i = 1 TO VAL(count)
  APPEND BLANK
  REPLACE ORDERNO WITH first + i
NEXT
FLUSH
? RECCOUNT() - first
`,
};

export const removing =
  (...names) =>
  (cwd) =>
    names.forEach((name) => rmSync(join(cwd, name), { force: true }));

function copyWithUniqueRule(cwd) {
  copyFileSync(join(cwd, 'orders.dbf'), join(cwd, 'ruled.dbf'));
  writeFileSync(join(cwd, 'ruled.rules'), '[rules]\nversion=1\n[unique]\nkey=ORDERNO\n');
}

export function jobsFor(rows) {
  // The loops grow with the table, so that a run on more rows shows how their time grows.
  const rounds = String(Math.ceil(rows / 20));
  const loop = (name, program, prepare) => ({
    name,
    own: dbfdesk('do', program, rounds),
    prepare,
    expected: () => rounds,
  });
  return [
    {
      name: 'Sum in a DO WHILE loop',
      own: dbfdesk('do', 'sum'),
      expected: (cwd) => ask(cwd, 'calc', 'orders', 'SUM(QTY)'),
    },
    loop('MLINE for each line of a memo', 'lines', removing('notes.dbf', 'notes.dbt')),
    loop('SEEK, then APPEND, in a loop', 'tally', removing('tally.dbf', 'tally.cdx', 'tally.mdx')),
    loop('APPEND under a unique rule', 'adding', copyWithUniqueRule),
    {
      name: 'A grouped report, as text',
      own: dbfdesk('report', 'orders', '--form', 'byitem', '--out', 'out.txt'),
      answer: (cwd) => sh(cwd, 'sed -n "s/^Total, overall//p" out.txt'),
      expected: (cwd) => ask(cwd, 'calc', 'orders', 'SUM(AMOUNT)'),
    },
    { name: 'Start-up, to the first screen', own: dbfdesk('run', 'first.keys', 'small/orders') },
    { name: 'Open, and go to the last row', own: dbfdesk('run', 'last.keys', 'orders') },
    {
      name: 'Replace a field in every row',
      own: dbfdesk('replace', 'orders', '--set', 'REPNO=REPNO % 8 + 1', '--all'),
      expected: () => String(rows),
    },
  ];
}
