import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { attemptProgram, failure, printed, words } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

test('LIST and DISPLAY', async () => {
  expect(await printed('USE rep\nLIST\nGO 2\nDISPLAY OFF region, repno * 2')).toEqual([
    'Record#  REPNO REGION',
    '      1      1 East',
    '      2      2 West',
    ' region    repno * 2',
    ' West              4',
  ]);
});

test('scopes, and where they leave the pointer', async () => {
  const source = `USE orders
GO 3
COUNT NEXT 3 TO n
? n, RECNO()
GO 2
SUM qty WHILE .NOT. paid TO n
? n, RECNO()
CALCULATE MIN(item), MAX(amount), AVG(qty), CNT() TO ARRAY a
? a(1), a(2), a(3), a(4), EOF()
SCAN FOR qty > 2
  ?? "", orderno
  SELECT 2
ENDSCAN
LOCATE FOR item = "Mask" NEXT 1
? FOUND()`;
  expect(await words(source)).toEqual(['3 6', '10 4', 'Fins 30000.00 4.50 6 .T. 102 104 106 107', '.F.']);
});

test('a filter sees variables as they are, and relations chain', async () => {
  const source = `USE rep IN 3
USE customer IN 2 ALIAS c2
SELECT b
INDEX ON custno TAG custno
SET RELATION TO repno INTO rep
SELECT 1
USE orders
SET RELATION TO custno INTO c2
wanted = "East"
SET FILTER TO c->region = wanted
COUNT TO east
wanted = "West"
GO BOTTOM
? east, orderno, c2.name, FOUND("c2"), RECNO(3), rep->(RECCOUNT())
SET FILTER TO
GO 6
? EOF(2), EOF("rep"), SEEK("C3", "c2"), c2->city, LOOKUP(rep->region, 1, rep->repno)`;
  expect(await words(source)).toEqual(['2 104 Acme Tools .T. 2 2', '.T. .T. .T. San José East']);
});

test('REPLACE cuts text and rounds numbers, but refuses one that does not fit', async () => {
  const { lines, error, folder, warnings } = await attemptProgram(
    'USE orders\nREPLACE item WITH "Underwater camera", amount WITH 2.675, note WITH item\n? note, amount\nREPLACE qty WITH 1000',
  );
  expect([lines, warnings]).toEqual([['Underwater                2.68'], []]);
  expect(error).toContain('main.prg:4: orders.dbf, record 1, QTY');
  expect(succeeds(folder, 'list', 'orders', '--limit', '1', '--fields', 'ITEM,QTY', '--format', 'csv')).toBe(
    'ITEM,QTY\nUnderwater,2\n',
  );
});

test('a change to many records is made whole or not at all', async () => {
  const { error, folder } = await attemptProgram('USE orders\nREPLACE ALL qty WITH 100 / qty');
  expect(error).toContain('record 3');
  expect(succeeds(folder, 'calc', 'orders', 'SUM(QTY)', '--format', 'csv')).toContain('\n27\n');
});

test('rules see a new record once it is filled in', async () => {
  const files = { 'rep.rules': '[rules]\nversion=1\n[field]\nname=REGION\nrequired=on\n' };
  const { error, folder } = await attemptProgram(
    'USE rep\nAPPEND BLANK\nREPLACE repno WITH 3\nREPLACE region WITH "North"\nAPPEND BLANK\nGO TOP',
    { files },
  );
  expect(error).toContain('main.prg:6: rep.dbf, new record 4, REGION: A value is required.');
  expect(succeeds(folder, 'count', 'rep')).toBe('3\n');
});

describe('beside another user', () => {
  const other = (folder: string, ...args: string[]) => dbfdesk(folder, [...args, '--setting', 'reprocess=0']);
  const meanwhile = async (source: string, act: (folder: string) => unknown) => {
    const folder = shop({ 'try.prg': 'USE rep\n? RLOCK(), FLOCK()' });
    const outcomes: unknown[] = [];
    const lines = await words(source, {
      folder,
      onPrint: (text) => text === 'now' && outcomes.push(act(folder)),
    });
    return { lines: lines.filter((line) => line !== 'now'), outcomes };
  };

  test('RLOCK keeps others out until UNLOCK, but not the program itself', async () => {
    const source = 'USE rep\n= RLOCK()\n? "now"\nREPLACE ALL region WITH "Mine"\n? "now"\nUNLOCK\n? "now"';
    const { outcomes } = await meanwhile(
      source,
      (folder) => other(folder, 'replace', 'rep', '--set', 'REGION="X"', '--for', 'REPNO=1').status,
    );
    expect(outcomes).toEqual([1, 1, 0]);
  });

  test("REPLACE works from the record as it is now, and loses nobody's change", async () => {
    const source = 'USE orders\n? qty\n? "now"\nREPLACE qty WITH qty + 1\n? qty';
    const { lines } = await meanwhile(source, (folder) =>
      other(folder, 'replace', 'orders', '--set', 'QTY=50', '--all'),
    );
    expect(lines).toEqual(['2', '51']);
  });

  test('a new record has its true number, though another was added first', async () => {
    const source =
      'USE rep\nAPPEND BLANK\nREPLACE region WITH "Mine"\n? "now"\nGO RECNO()\n? RECNO(), region';
    const { lines } = await meanwhile(source, (folder) => other(folder, 'append', 'rep', '--set', 'REPNO=9'));
    expect(lines).toEqual(['4 Mine']);
  });

  test('a lock that another holds is refused', async () => {
    const { outcomes } = await meanwhile('USE rep EXCLUSIVE\n? "now"', (folder) =>
      succeeds(folder, 'do', 'try'),
    );
    expect(outcomes).toEqual(['.F. .F.\n']);
  });
});

test('the same table in two areas shows the changes made in either', async () => {
  const source =
    'USE rep\nUSE rep AGAIN IN 2 ALIAS twin\nREPLACE region WITH "One"\nGO 1 IN 2\nREPLACE twin->repno WITH 7\nSKIP 0\n? twin->region, repno';
  expect(await words(source)).toEqual(['One 7']);
  expect(await failure('USE rep\nUSE rep IN 2')).toContain('rep.dbf is open already');
});

test("a user's function works in an index key, and the command line keeps that index with --procedure", async () => {
  const files = { 'lib.prg': 'FUNCTION worth\nPARAMETERS factor\nRETURN STR(qty * factor, 5) + item' };
  const source =
    'SET PROCEDURE TO lib\nUSE orders\nINDEX ON worth(2) TAG worth\nREPLACE qty WITH 99\nGO BOTTOM\n? orderno, SEEK("   10Fins"), orderno';
  const { lines, folder } = await attemptProgram(source, { files });
  expect(lines).toEqual(['  103 .T.   104']);
  expect(fails(folder, 'append', 'orders', '--set', 'QTY=4')).toContain('cannot be evaluated');
  succeeds(
    folder,
    'replace',
    'orders',
    '--set',
    'QTY=500',
    '--for',
    'worth(1) = "    2"',
    '--procedure',
    'lib',
  );
  expect(
    succeeds(
      folder,
      'list',
      'orders',
      '--order',
      'worth',
      '--descending',
      '--limit',
      '1',
      '--fields',
      'ORDERNO',
      '--format',
      'csv',
      '--procedure',
      'lib',
    ),
  ).toBe('ORDERNO\n101\n');
  succeeds(folder, 'check', 'orders', '--procedure', 'lib');
});

test.each(['TO k.ndx', 'TO k.ntx', 'TO k.idx', 'TAG k', 'TAG k DESCENDING', 'TO k.ntx DESCENDING'])(
  'with INDEX %s, moves, seeks and changes agree with a sorted list',
  async (target) => {
    const key = fc.constantFrom(...'ABCDEFG');
    const step = fc.oneof(
      fc.integer({ min: -40, max: 40 }).map((by) => ({ by })),
      key.map((seek) => ({ seek })),
      key.map((set) => ({ set })),
      key.map((add) => ({ add })),
      fc.constant({ drop: true }),
    );
    const sense = target.includes('DESC') ? -1 : 1;
    await fc.assert(
      fc.asyncProperty(
        fc.array(key, { minLength: 60, maxLength: 150 }),
        fc.array(step, { minLength: 20, maxLength: 40 }),
        async (keys, steps) => {
          const files = {
            't.dbf': tableBytes(
              'K C60',
              keys.map((one) => [one]),
            ),
          };
          const dropped = new Set<number>();
          // A CDX is read backwards whole, and an NTX keeps equal keys in the order of their records.
          const ties = target.startsWith('TAG') ? sense : 1;
          const order = () =>
            keys
              .map((_, index) => index + 1)
              .sort((a, b) => sense * keys[a - 1].localeCompare(keys[b - 1]) || ties * (a - b));
          const live = () => order().filter((recno) => !dropped.has(recno));
          let [at] = live();
          const expected: string[] = [];
          const lines = steps.map((one) => {
            const isPast = at > keys.length;
            if ('by' in one && one.by !== 0) {
              const place = isPast ? keys.length : order().indexOf(at);
              const side = (one.by > 0 ? order().slice(place + 1) : order().slice(0, place).reverse()).filter(
                (recno) => !dropped.has(recno),
              );
              at = side[Math.abs(one.by) - 1] ?? (one.by > 0 ? keys.length + 1 : live()[0]);
            }
            if ('seek' in one) at = live().find((recno) => keys[recno - 1] === one.seek) ?? keys.length + 1;
            if ('set' in one && !isPast) keys[at - 1] = one.set;
            if ('add' in one) at = keys.push(one.add);
            if ('drop' in one && !isPast) dropped.add(at);
            expected.push(String(at));
            const command =
              'by' in one
                ? `SKIP ${one.by}`
                : 'seek' in one
                  ? `SEEK "${one.seek}"`
                  : 'set' in one
                    ? `REPLACE k WITH "${one.set}"`
                    : 'add' in one
                      ? `APPEND BLANK\nREPLACE k WITH "${one.add}"`
                      : 'DELETE';
            return `${command}\n? RECNO()`;
          });
          expect(await words(`USE t\nINDEX ON k ${target}\n${lines.join('\n')}`, { files })).toEqual(
            expected,
          );
        },
      ),
      { numRuns: 4 },
    );
  },
);

test('memos, SCATTER, GATHER and INSERT', async () => {
  const source = `CREATE TABLE notes (id N(3), body M, due D)
INSERT INTO notes (id, body) VALUES (1, "first")
REPLACE body WITH " and more" ADDITIVE
? body
SCATTER MEMVAR MEMO
m.id = 2
APPEND BLANK
GATHER MEMVAR MEMO
SCATTER TO row
row(1) = 3
APPEND FROM ARRAY row
COPY TO some FIELDS body, id FOR id > 1
USE some
LIST OFF id, body`;
  expect(await words(source)).toEqual(['first and more', 'id body', '2 first and more', '3']);
});

test.each([
  ['DELIMITED', '107,"a""b\'c]d",20011231,-20.10,F\r\n'],
  ['SDF', '  107a"b\'c]d             20011231   -20.10 \r\n'],
])('%s is written as the old programs write it, and read back', async (kind, line) => {
  const fields = 'FIELDS orderno, note, ordered, amount, paid';
  const source = `USE orders\nCOPY TO out ${fields} ${kind} FOR qty = 3\nCOPY STRUCTURE TO back\nUSE back\nAPPEND FROM out ${fields} ${kind}\n? orderno, note, ordered, amount`;
  const { lines, folder, error } = await attemptProgram(source);
  expect([error, lines[0].replace(/ +/g, ' ')]).toEqual([undefined, ` 107 a"b'c]d 12/31/2001 -20.10`]);
  expect(readFileSync(join(folder, 'out.txt'), 'latin1')).toBe(line);
});

test('SORT, TOTAL and CREATE FROM', async () => {
  const source = `USE orders
SORT TO s ON paid/D, item /C, amount /D
USE s
SCAN
  ?? "", orderno
ENDSCAN
REPLACE ALL qty WITH 900
TOTAL ON paid TO t FIELDS qty
USE t
? RECCOUNT(), qty, orderno
COPY STRUCTURE EXTENDED TO x
CREATE again FROM x
? FCOUNT(), FIELD(6), FSIZE("qty"), RECCOUNT()`;
  expect(await words(source)).toEqual(['104 101 102 106 103 107', '2 1800 104', '9 QTY 4 0']);
});

test.each([
  ['USE orders\nERASE orders.dbf', 'is open already'],
  ['USE orders\nCOPY TO orders', 'is open already'],
  ['USE orders\nCOPY TO rep', 'SET SAFETY OFF'],
  ['USE orders\nZAP', 'SET SAFETY OFF'],
  ['SET ALTERNATE TO rep.dbf', "named like a table's file"],
  ['RENAME rep.dbf TO ORDERS.DBF', 'exists already'],
  ['ERASE a:rep.dbf', 'There is no drive a:'],
  ['USE rep NOUPDATE\nDELETE', 'NOUPDATE'],
  ['USE rep\nGO 9', 'There is no record 9'],
  ['USE rep\nSEEK 1', 'has no order'],
  ['USE rep\nREPLACE repno WITH "1"', 'REPNO holds a number, but this is text'],
])('%j is refused, and changes nothing', async (source, message) => {
  const { error, folder } = await attemptProgram(source);
  expect(error).toContain(message);
  for (const name of ['rep.dbf', 'orders.dbf'])
    expect(readFileSync(join(folder, name))).toEqual(readFileSync(join(shop(), name)));
});

test.each([
  'REPLACE repno WITH 5',
  'APPEND BLANK',
  'DELETE ALL',
  'PACK',
  'INDEX ON repno TO x',
  'COPY TO x',
  'COPY TO x SDF',
  'SAVE TO x',
  'ERASE main.prg',
  'SET ALTERNATE TO x',
  'LIST TO FILE x',
  'COPY FILE main.prg TO x',
])('under --restricted, %s writes nothing', async (command) => {
  const { error, folder } = await attemptProgram(`USE rep\n${command}`, { isRestricted: true });
  expect(error).toMatch(/--read-only|--restricted/);
  expect(readdirSync(folder).sort()).toEqual(['customer.dbf', 'main.prg', 'orders.dbf', 'rep.dbf']);
});

test('DOS paths are found in any letter case, and a program keeps one backup of a table that it packs often', async () => {
  const files = { 'Data/T.DBF': tableBytes('N N1', [[1], [2], [3]]) };
  const { error, folder } = await attemptProgram(
    'SET DEFAULT TO C\nUSE c:\\DATA\\t\nDELETE\nPACK\nDELETE\nPACK\nUSE\nRENAME data\\t.dbf TO u.dbf',
    { files },
  );
  expect(error).toBeUndefined();
  expect(readdirSync(join(folder, 'Data'))).toEqual(['T.bak1.DBF']);
  expect(existsSync(join(folder, 'u.dbf'))).toBe(true);
});

test('REPORT FORM prints a design for the records in range', async () => {
  const files = {
    'items.report':
      '[report]\nversion=1\n[column]\nexpression=ITEM\n[column]\nexpression=QTY\n[total]\nexpression=SUM(QTY)\n',
  };
  const text = (
    await words('USE orders\nleast = 7\nREPORT FORM items FOR qty >= least HEADING "Large"', { files })
  ).join('\n');
  expect(text).toMatch(/Large[^]*Fins 10\nMask 7\n[^]*17/);
});
