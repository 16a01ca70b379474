// These SET commands choose how boxes and entry fields look when their own commands do not say, and show the clock.
import { attempt, UserError } from '../../base/user-error.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { BORDER, edgesOf } from '../clauses/appearance.ts';
import { blockMark, commandTable, ignored, type Command } from '../command.ts';
import { EDGES } from '../console/screen.ts';
import type { Machine } from '../machine.ts';
import { FLAG, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { asText, asWhole } from '../values/datum.ts';
import { setSwitch } from './options.ts';

const USUAL_DELIMITERS = '::';

function readSetBorder(reader: Reader, machine: Machine): Statement {
  if (!reader.word('TO')) return ignored(reader, machine);
  // The old products also take the characters by their codes, and let some be left out. Such a list is passed over.
  if (/^[\d,]|,\s*(,|$)/.test(reader.ahead)) {
    reader.noEffect('SET BORDER TO a list with codes or gaps');
    return blockMark(reader, machine);
  }
  const clauses = reader.clauses({ ...BORDER, SINGLE: FLAG });
  return function* () {
    machine.output.desktop.base.usualEdges = yield* edgesOf(clauses, EDGES.single);
  };
}

function readSetDelimiters(reader: Reader, machine: Machine): Statement {
  if (!reader.word('TO')) return setSwitch('DELIMITERS')(reader, machine);
  const { entries } = machine;
  if (reader.isDone || reader.word('DEFAULT')) return () => void (entries.delimiters = USUAL_DELIMITERS);
  return reader.formula().into((text) => void (entries.delimiters = asText(text) || USUAL_DELIMITERS));
}

/** Reads SET CLOCK. The clock is an ornament, so a place that cannot be worked out never stops a program. */
function readSetClock(reader: Reader, machine: Machine): Statement {
  const { clock } = machine.output.desktop;
  if (/^(ON|OFF)$/i.test(reader.ahead)) {
    const isOn = reader.expect('ON', 'OFF') === 'ON';
    return () => void machine.switches.set('CLOCK', (clock.isOn = isOn));
  }
  if (!reader.word('TO')) return ignored(reader, machine);
  const texts = reader.isDone ? [] : splitList(reader.rest());
  return () => {
    const numbers = attempt(() => texts.map((text) => asWhole(machine.formula(text).now())));
    const [row, column] = numbers instanceof UserError ? [] : numbers;
    clock.place = row === undefined || column === undefined ? undefined : { row, column };
  };
}

/** Clipper's GETs are objects that draw themselves, and heed none of these options. */
function unlessClipper(read: Command['read']): Command['read'] {
  return (reader, machine) => {
    if (machine.dialect.isClipper) reader.noEffect();
    return read(reader, machine);
  };
}

/** The SET commands for borders, entry fields and the clock. */
export const DRAWING_OPTIONS = commandTable({
  'SET BORDER': {
    usage: 'TO [SINGLE | DOUBLE | PANEL | NONE | character, ...]',
    help: 'Chooses the border of the boxes, windows and popups that name none',
    example: ['SET BORDER TO DOUBLE; @ 0, 0 TO 1, 2', '╔═╗ ╚═╝'],
    read: readSetBorder,
  },
  'SET CLOCK': {
    usage: 'ON | OFF | TO [row, column]',
    help: "Shows the time on the program's screen, by default in the top right corner. A macro does not see it",
    example: ['SET CLOCK TO 1, 0; SET CLOCK ON; was = SET("CLOCK"); SET CLOCK OFF; ? was', 'ON'],
    read: readSetClock,
  },
  'SET DELIMITERS': {
    usage: 'ON | OFF | TO [characters | DEFAULT]',
    help: 'Puts a character before and after each entry field, which is a colon unless others are given',
    example: ['SET DELIMITERS TO "[]"; SET DELIMITERS ON; @ 0, 0 GET BIN', '[A]'],
    read: unlessClipper(readSetDelimiters),
  },
  'SET INTENSITY': {
    usage: 'ON | OFF',
    help: 'Shows entry fields in their own colour, and not in that of the text',
    example: ['SET INTENSITY OFF; ? SET("INTENSITY")', 'OFF'],
    read: unlessClipper(setSwitch('INTENSITY')),
  },
});
