import { expect, test } from 'vitest';
import { failure, programStory } from '../support/program.ts';

test('a window takes the output, counts from its own corner, and leaves the screen as it was', async () => {
  const user = await programStory(`@ 3, 0 SAY REPLICATE("x", 30)
DEFINE WINDOW ask FROM 2, 4 TO 5, 25 TITLE "Who" DOUBLE SHADOW NOCLOSE COLOR W+/B, N/W
ACTIVATE WINDOW ask
who = SPACE(5)
@ 0, 1 SAY "Name" GET who MESSAGE "Five letters"
? WROWS(), WCOLS() PICTURE "99" AT 12
READ
facts = WOUTPUT() + " " + WONTOP()
RELEASE WINDOW ask
@ 10, 0 SAY who + facts + IIF(WEXIST("ask"), " stays", " is gone")`);
  user.sees('╔════════Who═════════╗', 'xxxx║ Name ║xxxx', '║ 2 20 ║', 'Five letters');
  await user.keys('Ann{Enter}');
  user.sees('x'.repeat(30), 'Ann ASK ASK is gone');
  user.seesNo('║');
});

test('a window scrolls by itself, and keeps what it holds while it is hidden or moved', async () => {
  const user = await programStory(`DEFINE WINDOW one FROM 0, 0 TO 3, 9
DEFINE WINDOW two AT 10, 0 SIZE 1, 6 NONE
ACTIVATE WINDOW one
? "first"
? "second"
? "third"
ACTIVATE WINDOW two
?? "other"
HIDE WINDOW one
= INKEY(0)
DEACTIVATE WINDOW two
?? "!"
MOVE WINDOW one TO 0, 3
SHOW WINDOW one`);
  user.sees('other');
  user.seesNo('third');
  await user.keys('x');
  user.sees('│second │', '│third! │');
  user.seesNo('first');
  user.seesNo('other');
});

test('a popup runs its command for each pick, passes over what is skipped, and ends on Esc or DEACTIVATE', async () => {
  const user = await programStory(`log = ""
DEFINE POPUP main FROM 1, 1 TITLE "Shop" MARGIN COLOR SCHEME 4
DEFINE BAR 4 OF main PROMPT "E\\<xit"
DEFINE BAR 1 OF main PROMPT "Add" MESSAGE "Adds one"
DEFINE BAR 2 OF main PROMPT "\\-"
DEFINE BAR 3 OF main PROMPT "Undo" SKIP FOR log == ""
ON SELECTION POPUP main DO chosen WITH BAR(), PROMPT()
ON SELECTION BAR 4 OF main DEACTIVATE POPUP
ACTIVATE POPUP main
@ 10, 0 SAY log + STR(BAR(), 1)
ACTIVATE POPUP main BAR 1
@ 11, 0 SAY "Left " + STR(BAR(), 1) + STR(LASTKEY(), 3)
PROCEDURE chosen
PARAMETERS number, text
log = log + POPUP() + STR(number, 1) + text + " "`);
  user.sees('┌Shop┐', '│Add │', '│────│', '│Exit│', 'Adds one');
  await user.keys('u{Down}{Down}{Enter}{Down}{Enter}x');
  user.sees('MAIN1Add MAIN3Undo 4');
  await user.keys('{Esc}');
  user.sees('Left 0 27');
  user.seesNo('Shop');
});

test("a menu bar drops its pads' popups, and a popup of records goes to the one that is picked", async () => {
  const user = await programStory(`USE rep
DEFINE MENU top
DEFINE PAD pick OF top PROMPT "Regions"
DEFINE PAD done OF top PROMPT "Done" AT 0, 20
DEFINE POPUP regions PROMPT FIELD region
ON PAD pick OF top ACTIVATE POPUP regions
ON SELECTION POPUP regions @ 15, 0 SAY MENU() + " " + PAD() + " " + STR(RECNO(), 1) + " " + PROMPT()
ON SELECTION PAD done OF top DEACTIVATE MENU
ACTIVATE MENU top
@ 16, 0 SAY "After " + PAD()`);
  user.sees('Regions Done', '│East');
  await user.keys('{Down}{Enter}');
  user.sees('TOP PICK 2 West');
  await user.keys('{Right}');
  user.seesNo('│East');
  await user.keys('{Enter}');
  user.sees('After DONE');
});

test('READ CYCLE goes round its fields and buttons until a push button ends it', async () => {
  const user = await programStory(`DIMENSION ways(2)
ways(1) = "Post"
ways(2) = "Van"
@ 0, 0 GET code DEFAULT "  " SIZE 1, 2 FONT "FoxFont", 9
@ 1, 0 GET rush DEFAULT .F. PICTURE "@*C \\<Rush"
@ 2, 0 GET size DEFAULT 1 FUNCTION "*RH Small;Large"
@ 3, 0 GET way DEFAULT "Post" PICTURE "@^" FROM ways
@ 5, 0 GET answer DEFAULT 0 PICTURE "@*HT \\!OK;\\?Cancel" SIZE 1, 10, 2
READ CYCLE MODAL
? code, rush, size, way, answer`);
  user.sees('[ ] Rush', '(•) Small ( ) Large', '[Post ▼]', '< OK > < Cancel >');
  await user.keys('{Up}rab{Up}{Up}{Enter}');
  user.sees('[X] Rush');
  user.sees('ab .T. 1 Post 2');
});

test('radio buttons and a popup keep the type of their variables, and Esc presses the button that is marked for it', async () => {
  const user = await programStory(`size = "Small"
STORE 1 TO way, answer
@ 0, 0 GET size PICTURE "@*R Small;Large"
@ 3, 0 GET way PICTURE "@^ Post;Van"
@ 5, 0 GET answer PICTURE "@*H OK;\\?Cancel"
READ
? size, way, answer`);
  await user.keys('{Down} {Enter}');
  user.sees('(•) Large', '│Van │');
  await user.keys('v');
  user.sees('[Van ▼]');
  await user.keys('{Esc}');
  user.sees('Large 2 2');
});

test('a VALID can send the cursor, disable a field and redraw, and READ VALID can refuse to end', async () => {
  const user = await programStory(`STORE " " TO a, b, c
shows = 0
@ 0, 0 GET a VALID jump()
@ 1, 0 GET b
@ 2, 0 GET c
READ VALID c = "z" SHOW counted()
? "[" + a + b + c + "]", shows, TYPE("_CUROBJ")
FUNCTION jump
b = "-"
SHOW GET a DISABLE
SHOW GETS
_CUROBJ = OBJNUM(c)
FUNCTION counted
shows = shows + 1`);
  await user.keys('12{Enter}z');
  user.sees('[1-z] 2 U');
});

test('PUSH KEY CLEAR turns hot keys off until POP KEY', async () => {
  const user = await programStory(`n = 0
ON KEY LABEL F2 n = n + 1
ON KEY LABEL LEFTMOUSE n = 9
x = " "
PUSH KEY CLEAR
@ 0, 0 GET x
READ
POP KEY
@ 0, 0 GET x
READ
? "Count", n`);
  await user.keys('{F2}{Enter}{F2}{Enter}');
  user.sees('Count 1');
});

test.each([
  ['ACTIVATE WINDOW none', 'There is no window NONE. Make it with DEFINE WINDOW first.'],
  ['DEFINE BAR 1 OF none PROMPT "x"', 'There is no popup none. Make it with DEFINE POPUP first.'],
  ['DEFINE POPUP p\nON SELECTION BAR 2 OF p QUIT', 'P has no bar 2. Make it with DEFINE BAR first.'],
  ['n = 1\n@ 1, 1 GET n PICTURE "@&"', 'A list needs its items.'],
])('%s is refused', async (source, message) => expect(await failure(source)).toContain(message));

test('WAIT WINDOW is a box over the screen, which with NOWAIT stays until the next key', async () => {
  const user = await programStory(`@ 2, 0 SAY REPLICATE("x", 80)
WAIT WINDOW "No rows." + CHR(13) + "Add one?" TO answer
WAIT "Added " + answer WINDOW NOWAIT
=INKEY(0)
WAIT WINDOW "Unseen" NOWAIT
WAIT CLEAR
=INKEY(0)`);
  user.sees('x│No rows.│', '│Add one?│');
  await user.keys('y');
  user.sees('x│Added y│');
  await user.keys('z');
  user.sees('x'.repeat(80));
  user.seesNo('Unseen');
});
