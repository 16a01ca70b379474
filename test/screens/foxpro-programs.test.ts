import { expect, test } from 'vitest';
import { programStory, words } from '../support/program.ts';

const settings = { dialect: 'foxpro2' };
const foxStory = (source: string, files?: Record<string, string>) =>
  programStory(source, { settings, files });

const PARTS = `CREATE CURSOR parts (code C(2), qty N(3), note M)
INSERT INTO parts VALUES ("A1", 1, "")
INSERT INTO parts VALUES ("B1", 2, "")
INSERT INTO parts VALUES ("B2", 3, "")
INSERT INTO parts VALUES ("C1", 4, "")
INDEX ON code TAG code
GO TOP
`;

test('a generated menu runs a generated screen under a foundation READ', async () => {
  const user = await foxStory('PUBLIC done\nDO menu.mpr\nREAD VALID done\nSET SYSMENU TO\n? "Ended"', {
    'menu.mpr': `SET SYSMENU TO
DEFINE PAD file OF _MSYSMENU PROMPT "\\<File" KEY ALT+F, ""
ON PAD file OF _MSYSMENU ACTIVATE POPUP file
DEFINE POPUP file MARGIN RELATIVE COLOR SCHEME 4
DEFINE BAR _MED_COPY OF file PROMPT "Copy"
DEFINE BAR 1 OF file PROMPT "Card"
DEFINE BAR 2 OF file PROMPT "Leave" KEY F4, "F4"
ON SELECTION BAR 1 OF file DO card.spr
ON SELECTION BAR 2 OF file DO leave IN LOCFILE("menu", "MPX;MPR|FXP;PRG", "Where?")
PROCEDURE leave
done = .T.`,
    'card.spr': `DIMENSION sizes(2)
sizes(1) = "Small"
sizes(2) = "Large"
@ 2, 0 GET m.who SIZE 1, 6 DEFAULT " "
@ 3, 0 GET m.size PICTURE "@&N" FROM sizes SIZE 4, 10 DEFAULT 1 WHEN moved()
@ 7, 0 EDIT m.note SIZE 2, 10 DEFAULT " "
@ 9, 0 GET m.go PICTURE "@*HT \\!OK;\\?Cancel" DEFAULT 1
READ CYCLE MODAL SHOW shown()
CLEAR
@ 12, 0 SAY TRIM(m.who) + STR(m.size, 2) + " " + STRTRAN(m.note, CHR(13) + CHR(10), "/") + STR(m.go, 2) + STR(READKEY(1), 2)
FUNCTION moved
SHOW GETS
FUNCTION shown
@ 3, 20 SAY "Size " + sizes(m.size) SIZE 1, 12`,
  });
  await user.keys('{Alt+F}');
  user.sees('Copy', 'Leave F4');
  await user.keys('{Enter}Ann{Enter}{Down}');
  user.sees('Size Large');
  await user.keys('{Tab}on{Enter}two{Up}{End}e{Tab}{Enter}');
  user.sees('Ann 2 one/two 1 3');
  await user.keys('{F4}');
  user.sees('Ended');
});

test('the system menu stays after its program, and after a choice has cancelled', async () => {
  const user = await foxStory(`DEFINE PAD a OF _MSYSMENU PROMPT "Stop"
DEFINE PAD b OF _MSYSMENU PROMPT "Greet"
ON SELECTION PAD a OF _MSYSMENU CANCEL
ON SELECTION PAD b OF _MSYSMENU @ 5, 0 SAY "Hello " + PAD()`);
  await user.keys('{F10}{Enter}x');
  user.sees('F10 opens the menu');
  await user.keys('{F10}{Right}{Enter}');
  user.sees('Hello B');
});

test('BROWSE keeps to its KEY, checks a column, and runs the keys of the program', async () => {
  const user = await foxStory(`${PARTS}ON KEY LABEL F2 KEYBOARD CHR(23)
BROWSE KEY "B" FIELDS code :R :H = "Part", qty :V = qty < 50 :E = "Too many", twice = qty * 2 :5 TITLE "Pick"
? "Took", code, qty`);
  user.sees('Pick', 'Part│Qty│Twice', 'B1 │ 2│ 4');
  expect(user.screen()).not.toMatch(/A1|C1/);
  await user.keys('x{Down}{Down}{Tab}60{Enter}');
  user.sees('Too many');
  await user.keys('7{Enter}');
  user.sees('B2 │ 7│ 14');
  await user.keys('{F2}');
  user.sees('Took B2 7');
});

test('BROWSE adds and deletes records unless its clauses forbid that', async () => {
  const user = await foxStory(`${PARTS}BROWSE NOAPPEND NODELETE NOEDIT
BROWSE
SET DELETED OFF
COUNT FOR DELETED() TO gone
GO BOTTOM
? "Left", RECCOUNT(), gone, code`);
  await user.keys('{Ctrl+N}{Ctrl+T}Z{Esc}{Down}{Ctrl+T}{Ctrl+N}D1{Ctrl+W}');
  user.sees('Left 5 1 D1');
});

test('a BROWSE that starts on the last record shows those before it', async () => {
  const user = await foxStory(`${PARTS}GO BOTTOM\nBROWSE FIELDS code`);
  user.sees('A1', '►C1');
});

test('a VALID that gives 0 keeps the cursor, with the value that it stored', async () => {
  const user = await foxStory(`@ 1, 0 GET m.town DEFAULT "    " VALID guess()
READ
? "Is", town
FUNCTION guess
IF town = "r"
  town = "Rome"
  RETURN 0
ENDIF`);
  await user.keys('r{Enter}{Enter}');
  user.sees('Is Rome');
});

test('a spinner and an @M field step through their values', async () => {
  const user = await foxStory(`@ 1, 0 GET n SPINNER 2, 0, 5 DEFAULT 2
@ 2, 0 GET way PICTURE "@M Air,Sea,Rail" DEFAULT ""
READ
? "Is", n, way`);
  await user.keys('{Up}{Up}{Tab}  {Enter}');
  user.sees('Is 5 Rail');
});

test('MODIFY FILE with NOEDIT shows a wide listing, and moves sideways', async () => {
  const user = await foxStory('MODIFY FILE wide.txt NOEDIT\n? "Closed"', {
    'wide.txt': `Start${'.'.repeat(90)}Total`,
  });
  await user.keys('{End}');
  user.sees('..Total');
  await user.keys('{Esc}');
  user.sees('Closed');
});

test('SET SKIP goes through the children, forwards and backwards', async () => {
  const source = `${PARTS}CREATE CURSOR kinds (letter C(1))
INSERT INTO kinds VALUES ("B")
INSERT INTO kinds VALUES ("X")
INSERT INTO kinds VALUES ("C")
SET RELATION TO letter INTO parts
SET SKIP TO parts
SCAN
  ?? letter + TRIM(parts.code), ""
ENDSCAN
SKIP -3
? parts.code
SKIP -1
? parts.code`;
  expect(await words(source, { settings })).toEqual(['BB1 BB2 X CC1', 'B2', 'B1']);
});

test('text merge writes its lines as they stand, and ten letters of a name count', async () => {
  const source = `total_amount = 5
SET TEXTMERGE ON TO out NOSHOW
\\\\a; && <<total_amou>>
\\b
SET TEXTMERGE TO
? STRTRAN(FILETOSTR("out.txt"), CHR(13) + CHR(10), "/")
CREATE CURSOR movements_all (n N(1))
SELECT movements_
DO long_procedure
PROCEDURE long_proce
? "called"`;
  expect(await words(source, { settings })).toEqual(['a; && 5/b', 'called']);
});
