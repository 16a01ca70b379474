// The headers that came with Clipper's compiler, which applications name but seldom carry.

/** Defines names that count up or down from a number. A dash passes a number over. */
function counting(prefix: string, first: number, names: string, step = 1): string[] {
  return names
    .split(' ')
    .flatMap((name, index) => (name === '-' ? [] : `#define ${prefix}${name} ${first + step * index}`));
}

/** Defines names from a list such as `UP=5 DOWN=24`. */
function valued(prefix: string, pairs: string): string[] {
  return pairs.split(' ').map((pair) => `#define ${prefix}${pair.replace('=', ' ')}`);
}

const FUNCTION_KEYS = 'F1 F2 F3 F4 F5 F6 F7 F8 F9 F10';

/** The lines of inkey.ch, which also say what number each key has. */
export function keyConstants(): string[] {
  return [
    ...valued(
      'K_',
      'UP=5 DOWN=24 LEFT=19 RIGHT=4 HOME=1 END=6 PGUP=18 PGDN=3 ENTER=13 RETURN=13 SPACE=32 ESC=27',
    ),
    ...valued('K_', 'INS=22 DEL=7 BS=8 TAB=9 SH_TAB=271 F1=28 F11=-40 F12=-41'),
    ...valued(
      'K_CTRL_',
      'UP=397 DOWN=401 LEFT=26 RIGHT=2 HOME=29 END=23 PGUP=31 PGDN=30 ENTER=10 RETURN=10 RET=10',
    ),
    ...valued('K_CTRL_', 'PRTSCR=379 QUESTION=309 INS=402 DEL=403 BS=127 TAB=404 F11=-44 F12=-45'),
    ...valued(
      'K_ALT_',
      'UP=408 DOWN=416 LEFT=411 RIGHT=413 HOME=407 END=415 PGUP=409 PGDN=417 ENTER=284 RETURN=284',
    ),
    ...valued('K_ALT_', 'EQUALS=387 ESC=257 INS=418 DEL=419 BS=270 TAB=421 F11=-46 F12=-47'),
    ...counting('K_CTRL_', 1, 'A B C D E F G H I J K L M N O P Q R S T U V W X Y Z'),
    ...counting('K_ALT_', 272, 'Q W E R T Y U I O P - - - - A S D F G H J K L - - - - - Z X C V B N M'),
    ...counting('K_ALT_', 376, '1 2 3 4 5 6 7 8 9 0'),
    ...counting('K_', -1, FUNCTION_KEYS.slice(3), -1),
    ...counting('K_SH_', -10, FUNCTION_KEYS, -1),
    ...valued('K_SH_', 'F11=-42 F12=-43'),
    ...counting('K_CTRL_', -20, FUNCTION_KEYS, -1),
    ...counting('K_ALT_', -30, FUNCTION_KEYS, -1),
    ...counting('K_', 1001, 'MOUSEMOVE LBUTTONDOWN LBUTTONUP RBUTTONDOWN RBUTTONUP LDBLCLK RDBLCLK'),
    ...valued('INKEY_', 'MOVE=1 LDOWN=2 LUP=4 RDOWN=8 RUP=16 KEYBOARD=128 ALL=159'),
  ];
}

/** The options of SET(), in the order of their numbers from 1. */
export const SET_OPTIONS =
  'EXACT FIXED DECIMALS DATEFORMAT EPOCH PATH DEFAULT EXCLUSIVE SOFTSEEK UNIQUE DELETED CANCEL DEBUG TYPEAHEAD COLOR ' +
  'CURSOR CONSOLE ALTERNATE ALTFILE DEVICE EXTRA EXTRAFILE PRINTER PRINTFILE MARGIN BELL CONFIRM ESCAPE INSERT EXIT ' +
  'INTENSITY SCOREBOARD DELIMITERS DELIMCHARS WRAP MESSAGE MCENTER SCROLLBREAK EVENTMASK';

const TYPE_TESTS = {
  ARRAY: 'A',
  BLOCK: 'B',
  CHARACTER: 'C',
  DATE: 'D',
  LOGICAL: 'L',
  MEMO: 'M',
  NUMBER: 'N',
  OBJECT: 'O',
};

const HEADERS: Readonly<Record<string, () => string[]>> = {
  inkey: keyConstants,
  set: () => [...counting('_SET_', 1, SET_OPTIONS), '#define _SET_COUNT 39'],
  setcurs: () => counting('SC_', 0, 'NONE NORMAL INSERT SPECIAL1 SPECIAL2'),
  achoice: () => [
    ...counting('AC_', 0, 'IDLE HITTOP HITBOTTOM EXCEPT NOITEM'),
    ...counting('AC_', 0, 'ABORT SELECT CONT GOTO REDRAW'),
  ],
  dbedit: () => [
    ...counting('DE_', 0, 'IDLE HITTOP HITBOTTOM EMPTY EXCEPT'),
    ...counting('DE_', 0, 'ABORT CONT REFRESH APPEND'),
  ],
  memoedit: () =>
    valued(
      'ME_',
      'IDLE=0 UNKEY=1 UNKEYX=2 INIT=3 DEFAULT=0 IGNORE=32 DATA=33 TOGGLEWRAP=34 TOGGLESCROLL=35 WORDRIGHT=100 BOTTOMRIGHT=101',
    ),
  dbstruct: () => [...counting('DBS_', 1, 'NAME TYPE LEN DEC'), '#define DBS_ALEN 4'],
  directry: () => [...counting('F_', 1, 'NAME SIZE DATE TIME ATTR'), '#define F_LEN 5'],
  color: () => counting('CLR_', 0, 'STANDARD ENHANCED BORDER BACKGROUND UNSELECTED'),
  getexit: () => counting('GE_', 0, 'NOEXIT UP DOWN TOP BOTTOM ENTER WRITE ESCAPE WHEN'),
  box: () =>
    valued('B_', 'SINGLE="┌─┐│┘─└│" DOUBLE="╔═╗║╝═╚║" SINGLE_DOUBLE="╓─╖║╜─╙║" DOUBLE_SINGLE="╒═╕│╛═╘│"'),
  fileio: () => [
    '#define F_ERROR (-1)',
    ...counting('FS_', 0, 'SET RELATIVE END'),
    ...valued(
      'FO_',
      'READ=0 WRITE=1 READWRITE=2 COMPAT=0 EXCLUSIVE=16 DENYWRITE=32 DENYREAD=48 DENYNONE=64 SHARED=64',
    ),
    ...valued('FC_', 'NORMAL=0 READONLY=1 HIDDEN=2 SYSTEM=4'),
  ],
  error: () => [
    ...counting('ES_', 0, 'WHOCARES WARNING ERROR CATASTROPHIC'),
    ...counting(
      'EG_',
      1,
      'ARG BOUND STROVERFLOW NUMOVERFLOW ZERODIV NUMERR SYNTAX COMPLEXITY - - MEM NOFUNC NOMETHOD NOVAR NOALIAS NOVARMETHOD BADALIAS DUPALIAS',
    ),
    ...counting('EG_', 20, 'CREATE OPEN CLOSE READ WRITE PRINT'),
    ...counting(
      'EG_',
      30,
      'UNSUPPORTED LIMIT CORRUPTION DATATYPE DATAWIDTH NOTABLE NOORDER SHARED UNLOCKED READONLY APPENDLOCK LOCK',
    ),
  ],
  common: () => [
    ...valued('', 'TRUE=.T. FALSE=.F. YES=.T. NO=.F.'),
    '#translate ISNIL(<value>) => (<value> == NIL)',
    ...Object.entries(TYPE_TESTS).map(
      ([name, letter]) => `#translate IS${name}(<value>) => (VALTYPE(<value>) == "${letter}")`,
    ),
    '#xcommand DEFAULT <name> TO <value> [, <next> TO <other>] => IIF(<name> == NIL, <name> := <value>, NIL) [; IIF(<next> == NIL, <next> := <other>, NIL)]',
    '#command UPDATE <name> IF <condition> TO <value> => IIF(<condition>, <name> := <value>, NIL)',
  ],
  simpleio: () => [],
  std: () => [],
  ord: () => [],
};

/** Gives the lines of a standard header, or undefined if the file's name is not that of one. */
export function standardHeader(name: string): string[] | undefined {
  const stem = /(\w+)\.ch$/i.exec(name)?.[1]?.toLowerCase() ?? '';
  return Object.hasOwn(HEADERS, stem) ? HEADERS[stem]!() : undefined;
}
