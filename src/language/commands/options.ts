// SET changes the settings that the screens share, and the switches that only programs have.
import { stepless } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Example } from '../../query/functions/entry.ts';
import { DATE_STYLES } from '../../query/rules.ts';
import { DEFAULT_SETTINGS, SETTINGS, withSetting, type SettingName } from '../../workspace/settings.ts';
import { commandTable, ignored, type Command, type CommandEntry } from '../command.ts';
import { optionalValue } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { isKeyword } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { ACTIVE_SWITCHES, usualSwitches } from '../switches.ts';
import { asText, asWhole, isTrue } from '../values/datum.ts';

function readOnOrOff(reader: Reader): () => Steps<boolean> {
  const word = reader.word('ON', 'OFF');
  if (!word && !reader.ahead.startsWith('(')) throw reader.missing('ON or OFF');
  const formula = word ? undefined : reader.formula();
  return function* () {
    const value = yield* optionalValue(formula);
    return value === undefined
      ? word === 'ON'
      : value?.type === 'C'
        ? /^\s*ON/i.test(asText(value))
        : isTrue(value);
  };
}

/** Throws if SET DESIGN OFF has closed the designers to the user. */
export function checkMayDesign({ switches }: Machine): void {
  if (!switches.get('DESIGN'))
    throw new UserError('SET DESIGN is OFF, so no designer opens. SET DESIGN ON allows it.');
}

/** Makes the reader of a SET command that turns a switch on or off. */
export function setSwitch(name: string): Command['read'] {
  return (reader, machine) => {
    if (!(name in ACTIVE_SWITCHES) && !/^(ON|OFF)$/i.test(reader.ahead)) return ignored(reader, machine);
    if (!(name in ACTIVE_SWITCHES) && name !== 'CARRY') reader.noEffect(`SET ${name}`);
    const state = reader.word('WINDOW', 'NOWINDOW')
      ? () => stepless(() => machine.switches.get(name)!)
      : readOnOrOff(reader);
    return function* () {
      machine.switches.set(name, yield* state());
    };
  };
}

function change(machine: Machine, name: SettingName, text: string | undefined): void {
  const { settings } = machine;
  machine.changeSettings(
    text === undefined ? { ...settings, [name]: DEFAULT_SETTINGS[name] } : withSetting(settings, name, text),
  );
}

function sharedSwitch(name: SettingName, example: Example): CommandEntry {
  const read: Command['read'] = (reader, machine) => {
    const state = readOnOrOff(reader);
    return function* () {
      change(machine, name, (yield* state()) ? 'on' : 'off');
    };
  };
  return { example, usage: 'ON | OFF', help: SETTINGS[name].help, read };
}

function sharedValue(name: SettingName, usage: string, example: Example): CommandEntry {
  const read: Command['read'] = (reader, machine) => {
    const side = name === 'currency' && reader.word('LEFT', 'RIGHT');
    if (side) return () => change(machine, 'currencyside', side);
    reader.expect('TO');
    const value = reader.isDone || reader.word('AUTOMATIC') ? undefined : reader.formula();
    const isSeconds = reader.word('SECONDS');
    return function* () {
      const given = yield* optionalValue(value);
      const text =
        given?.type === 'N'
          ? String(Math.max(0, asWhole(given)) * (isSeconds ? 10 : 1))
          : given && `"${asText(given)}"`;
      change(machine, name, text ?? undefined);
    };
  };
  return { example, usage: `TO [${usage}]`, help: SETTINGS[name].help, read };
}

/** Clipper's SET DATE FORMAT gives the order, the mark and the century in one. */
function readSetDate(reader: Reader, machine: Machine): Statement {
  const isFormat = reader.word('FORMAT');
  reader.word('TO');
  const style = reader.named();
  const settingOf = (written: string): string => {
    if (isFormat) return written.replace(/[^DMY]|(.)(?=\1)/g, '');
    const names = Object.keys(DATE_STYLES).map((name) => name.toUpperCase());
    return names.find((name) => isKeyword(written, name) || written === `${name}ESE`) ?? written;
  };
  const known = style.written?.toUpperCase();
  if (known !== undefined && !isFormat)
    reader.checks.push(() => void withSetting(machine.settings, 'date', settingOf(known)));
  return function* () {
    const written = (yield* style()).toUpperCase();
    change(machine, 'date', settingOf(written));
    if (!isFormat) return;
    change(machine, 'mark', /[/.-]/.exec(written)?.[0]);
    change(machine, 'century', written.includes('YYYY') ? 'on' : 'off');
  };
}

/** A bare word is a variable if there is one of that name, since programs keep the old collation in one to restore it. */
function readSetCollate(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const word = reader.match(/^\w+(?=\s*$)/);
  const formula = word === undefined && !reader.isDone ? reader.formula() : undefined;
  return function* () {
    const value =
      word === undefined ? yield* optionalValue(formula) : machine.calls.variable(word.toUpperCase());
    change(machine, 'collate', value === undefined ? word : asText(value).trim());
  };
}

/** Reads the folders of SET PATH or SET DEFAULT, which run to the end of the line. */
function readFolders(reader: Reader): Named | undefined {
  reader.word('TO');
  if (reader.isDone) return undefined;
  const written = /^[("']/.test(reader.ahead) ? undefined : reader.rest();
  return written === undefined ? reader.named() : () => stepless(() => written);
}

function readSetPath(reader: Reader, machine: Machine): Statement {
  const list = readFolders(reader);
  return function* () {
    const names = ((yield* optionalName(list)) ?? '').split(/[;,]/).filter((name) => name.trim() !== '');
    const path = names
      .map((name) => attempt(() => machine.folders.pathOf(name)))
      .filter((one) => typeof one === 'string');
    machine.changeSettings({ ...machine.settings, path });
  };
}

function readSetDefault(reader: Reader, { folders }: Machine): Statement {
  const folder = readFolders(reader);
  return function* () {
    const name = (yield* optionalName(folder)) ?? '';
    if (name === '') folders.current = folders.home;
    else folders.changeTo(/^[a-z]$/i.test(name) ? `${name}:` : name);
  };
}

/** These options have nothing to act on here, and ignoring them changes no answer. */
const IGNORED_OPTIONS =
  'DISPLAY ODOMETER REFRESH TYPEAHEAD BLOCKSIZE MESSAGES HOURS TOPIC MACKEY PALETTE KEYCOMP MBLOCK IBLOCK HELPFILTER PDSETUP DBTYPE PRECISION WINDOW'.split(
    ' ',
  );

/** The help and the example of each switch that has no other clauses than ON and OFF. */
const PLAIN_SWITCHES: Readonly<Record<string, Omit<CommandEntry, 'read'>>> = {
  ANSI: {
    help: 'In SQL, = compares the whole of two texts, and does not stop at the end of the shorter',
    example: ['SET ANSI ON; SELECT * FROM stock WHERE ITEM = "Ma" INTO CURSOR c; ? _TALLY', '0'],
  },
  CONFIRM: {
    help: 'A full entry field waits for Enter',
    example: ['SET CONFIRM ON; @ 0, 0 GET BIN; READ; ? LASTKEY()', 'C 13', 'C{Enter}'],
  },
  CONSOLE: {
    help: 'Show the output',
    example: ['SET CONSOLE OFF; ? "hidden"; SET CONSOLE ON; ? "shown"', 'shown'],
  },
  CURSOR: { help: 'Show the cursor', example: ['SET CURSOR OFF; ? SET("CURSOR")', 'OFF'] },
  DESIGN: {
    help: 'Let CREATE and MODIFY open the designers',
    example: ['SET DESIGN OFF; TRY; MODIFY STRUCTURE; CATCH; ? "refused"; ENDTRY', 'refused'],
  },
  ESCAPE: {
    help: 'Esc stops a program that is busy. Ctrl+C always does',
    example: [
      'SET ESCAPE OFF; t = SECONDS(); DO WHILE ABS(SECONDS() - t) < 0.1; ENDDO; ? "went on"',
      'went on',
      '{Esc}',
    ],
  },
  FIXED: {
    help: 'Print every number with the decimals of SET DECIMALS',
    example: ['SET FIXED ON; ? QTY', '2.00'],
  },
  FULLPATH: {
    help: 'DBF(), NDX() and CDX() give whole paths. With OFF they leave out the folder, if the file is found without it',
    example: ['SET FULLPATH OFF; ? DBF()', 'stock.dbf'],
  },
  LDCHECK: {
    help: "Warn of a table whose language driver is not the program's",
    example: ['SET LDCHECK ON; ? SET("LDCHECK")', 'ON'],
  },
  MULTILOCKS: {
    help: 'RLOCK() keeps the locks on other records',
    example: ['SET MULTILOCKS ON; =RLOCK(); SKIP; =RLOCK(); ? ISRLOCKED(1)', '.T.'],
  },
  NEAR: {
    synonyms: ['SET SOFTSEEK'],
    help: 'A SEEK that fails stays on the next key; also SOFTSEEK',
    example: ['SET NEAR ON; SET ORDER TO ITEM; SEEK "R"; ? FOUND(), ITEM', '.F. Tank'],
  },
  SAFETY: {
    help: 'Ask before ZAP, and before writing over a table or a copy',
    example: ['SET SAFETY ON; ZAP; ? RECCOUNT()', '3', '{Enter}'],
  },
  SPACE: { help: 'Put a blank between the values of a ?', example: ['SET SPACE OFF; ? "a", "b"', 'ab'] },
  TALK: {
    help: 'Tell what a command at the dot prompt did',
    example: ['SET TALK OFF; ? SET("TALK")', 'OFF'],
  },
  UNIQUE: {
    help: 'New indexes list each key once',
    example: ['SET UNIQUE ON; INDEX ON BIN TAG BIN; LIST OFF BIN', 'BIN A B'],
  },
  WRAP: {
    help: 'The bar of MENU TO goes round from the last prompt to the first',
    example: [
      'SET WRAP OFF; @ 0, 0 PROMPT "a"; @ 1, 0 PROMPT "b"; MENU TO n; CLEAR; ? n',
      '1',
      '{Up}{Enter}',
    ],
  },
};

/** The SET commands that change a setting or a switch. */
export const OPTIONS = commandTable({
  'SET EXACT': sharedSwitch('exact', ['? "ab" = "a"; SET EXACT ON; ? "ab" = "a"', '.T. .F.']),
  'SET DELETED': sharedSwitch('deleted', ['DELETE; SET DELETED OFF; LIST OFF ITEM', 'ITEM *Mask Fins Tank']),
  'SET CENTURY': sharedSwitch('century', ['SET CENTURY OFF; ? {^1991-08-01}', '08/01/91']),
  'SET HEADINGS': sharedSwitch('headings', ['SET HEADINGS OFF; DISPLAY OFF ITEM', 'Mask']),
  'SET DATE': {
    usage: '[TO] style',
    help: SETTINGS.date.help,
    example: ['SET DATE TO GERMAN; ? {^1991-08-01}', '01.08.1991'],
    read: readSetDate,
  },
  'SET COLLATE': {
    usage: 'TO [collation]',
    help: 'Chooses the order of text, for sorting, new indexes and comparisons',
    example: ['? "a" < "B"; SET COLLATE TO GENERAL; ? "a" < "B"', '.F. .T.'],
    read: readSetCollate,
  },
  'SET MARK': sharedValue('mark', 'character', ['SET MARK TO "-"; ? {^1991-08-01}', '08-01-1991']),
  'SET EPOCH': sharedValue('epoch', 'year', ['SET EPOCH TO 2000; ? YEAR(CTOD("8/1/91"))', '2091']),
  'SET DECIMALS': sharedValue('decimals', 'count', ['SET DECIMALS TO 4; ? 1 / 3', '0.3333']),
  'SET POINT': sharedValue('point', 'character', ['SET POINT TO ","; ? 1.5', '1,5']),
  'SET SEPARATOR': sharedValue('separator', 'character', [
    'SET SEPARATOR TO " "; ? 1234 PICTURE "9,999"',
    '1 234',
  ]),
  'SET CURRENCY': {
    ...sharedValue('currency', 'sign', ['SET CURRENCY TO "£"; ? 5 PICTURE "@$ 99"', '£5']),
    usage: 'TO [sign] | LEFT | RIGHT',
  },
  'SET REPROCESS': sharedValue('reprocess', 'tries', ['SET REPROCESS TO 3; ? SET("REPROCESS")', '3']),
  'SET PATH': {
    usage: 'TO [folder; ...]',
    help: 'Names more folders to look in for files',
    example: ['? FILE("past.txt")\nSET PATH TO old\n? FILE("past.txt")', '.F. .T.'],
    read: readSetPath,
  },
  'SET DEFAULT': {
    synonyms: ['SET DIRECTORY', 'CD'],
    usage: 'TO [folder]',
    help: 'Changes the folder of the files that are named without one',
    example: ['SET DEFAULT TO old; DIR *.txt', 'past.txt 4 bytes 1 file'],
    read: readSetDefault,
  },
  'SET MEMOWIDTH': {
    usage: 'TO columns',
    help: 'Sets where MLINE() and MEMLINES() wrap text',
    example: ['SET MEMOWIDTH TO 8; ? MEMLINES("call at back door")', '3'],
    read: (reader, machine) => (
      reader.expect('TO'),
      reader.formula().into((width) => void (machine.memoWidth = asWhole(width)))
    ),
  },
  ...Object.fromEntries(
    Object.entries(PLAIN_SWITCHES).map(([name, entry]) => [
      `SET ${name}`,
      { ...entry, usage: 'ON | OFF', read: setSwitch(name) },
    ]),
  ),
});

/** The SET commands that have no effect, except that SET() reports the state of those that are switches. */
export const IGNORED_SET_COMMANDS: readonly Command[] = [
  ...[...usualSwitches().keys()].flatMap((name) =>
    name in ACTIVE_SWITCHES ? [] : { name: `SET ${name}`, help: '', read: setSwitch(name) },
  ),
  ...IGNORED_OPTIONS.map((name) => ({ name: `SET ${name}`, help: '', read: ignored })),
];
