import { afterEach, expect, test } from 'vitest';
import { filesIn } from '../support/edits.ts';
import { attemptProgram, checked, failure, words } from '../support/program.ts';
import { removeScratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

afterEach(removeScratch);

const TWO_TABLES = `USE rep IN 2
USE orders
INDEX ON ITEM TAG ITEM
BEGIN TRANSACTION
REPLACE ITEM WITH "Zip"
APPEND BLANK
REPLACE ITEM WITH "Anchor"
REPLACE rep.REGION WITH "North"
? SEEK("Anchor"), SEEK("Zip"), RECNO(), RECCOUNT(), TXNLEVEL()`;
const LOOK = '? ITEM, rep.REGION, RECCOUNT(), TXNLEVEL(), SEEK("Anchor")';

test.each([
  ['END TRANSACTION', 'Zip North 8 0 .T.'],
  ['ROLLBACK', 'Fins East 7 0 .F.'],
])('after %s, the pointers and the index show the right records', async (end, wanted) => {
  expect(await words(`${TWO_TABLES}\n${end}\n${LOOK}`)).toEqual(['.T. .T. 2 8 1', wanted]);
});

test('a pointer on a record that is rolled back is at end of file, and a related one follows its parent', async () => {
  const program = `USE rep IN 2
USE customer
SET RELATION TO REPNO INTO rep
BEGIN TRANSACTION
REPLACE REPNO WITH 1
GO 1
? rep.REGION
ROLLBACK
? rep.REGION
BEGIN TRANSACTION
APPEND BLANK
ROLLBACK
? EOF(), RECNO()`;
  expect(await words(program)).toEqual(['East', 'West', '.T. 4']);
});

test('a table can be locked, unlocked, closed and opened again inside a transaction', async () => {
  const program = `USE rep
? RLOCK()
BEGIN TRANSACTION
REPLACE REGION WITH "North"
UNLOCK
USE
USE rep
? REGION, FLOCK()
REPLACE ALL REPNO WITH REPNO + 10
END TRANSACTION
GO 1
REPLACE REPNO WITH REPNO + 10
? REPNO, REGION`;
  expect(await words(program)).toEqual(['.T.', 'North .T.', '21 North']);
});

test('transactions nest five deep, and END TRANSACTION closes no block', async () => {
  const program = `USE rep
BEGIN TRANS
FOR i = 1 TO 3
  BEGIN TRANSACTION
  REPLACE REPNO WITH REPNO + 10 * i
  IF i = 2
    ROLLBACK
  ELSE
    END TRANSACTION
  ENDIF
ENDFOR
END TRANS
? REPNO`;
  expect([await words(program), checked(program).faults]).toEqual([['41'], []]);
  expect(await failure('BEGIN TRANSACTION\n'.repeat(6))).toContain('At most 5 transactions');
  expect(await failure('ROLLBACK')).toContain('No transaction is open');
});

test.each([
  ['', /^A transaction was still open, so it was rolled back/],
  ['QUIT', /^A transaction was still open/],
  ['? nothing', /NOTHING[^]*\nA transaction was still open/i],
  ['PACK', /cannot be part of a transaction[^]*rolled back/],
])(
  'a program that ends with "%s" in an open transaction changes nothing, and says so',
  async (end, message) => {
    const folder = shop();
    const before = filesIn(folder, /dbf/);
    const { error } = await attemptProgram(`USE rep\nBEGIN TRANSACTION\nDELETE ALL\nAPPEND BLANK\n${end}`, {
      folder,
    });
    expect(error).toMatch(message);
    expect(filesIn(folder, /dbf/)).toEqual(before);
  },
);

test("a program's own routines, variables and remarks keep their meaning", async () => {
  const program = `rollback = 1
begin = 2
DIMENSION roll(2)
roll(1) = 3
rollback()
rollback (4)
IF .T.
END transactions
IF .F.
  ? "never"
END trans
? rollback, begin, roll(1), txnlevel()
FUNCTION txnlevel
RETURN "mine"`;
  const files = { 'rollback.prg': 'PARAMETERS n\n? "called"' };
  expect(await words(program, { files })).toEqual(['called', 'called', '1 2 3 mine']);
});

const ROWSET = `db = new Database()
db.active = true
q = new Query()
q.database = db
q.sql = "select * from rep order by region"
q.active = true
r = q.rowset
db.beginTrans()
r.fields["region"].value = "Zeeland"
r.beginAppend()
r.fields["region"].value = "Alps"
r.save()
r.fields["repno"].value = 9`;

test.each([
  ['commit', '9 Alps 3 1'],
  ['rollback', '1 East 2 1'],
])("after a Database's %s(), a rowset shows the right rows", async (method, wanted) => {
  const look = '? r.fields["repno"].value, r.fields["region"].value, r.count(), r.state';
  expect(await words(`${ROWSET}\n? db.${method}()\n${look}`)).toEqual(['.T.', wanted]);
});

test('at the dot prompt, a transaction lasts from line to line, and leaving the prompt rolls it back', async () => {
  const folder = shop({ 'half.prg': 'BEGIN TRANSACTION\nREPLACE ITEM WITH "Half"' });
  const before = filesIn(folder, /dbf/);
  const user = await story({ folder, args: ['orders'] });
  await user.keys('/DBEGIN TRANSACTION{Enter}REPLACE ITEM WITH "Rope"{Enter}DO half{Enter}');
  user.sees('was rolled back');
  await user.keys('? TRIM(ITEM) + STR(TXNLEVEL(), 2){Enter}');
  user.sees('Rope 1');
  await user.keys('{Esc}');
  user.sees('A transaction was still open');
  expect(filesIn(folder, /dbf/)).toEqual(before);
});
