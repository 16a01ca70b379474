// These functions write to the screen and the printer, and read the keyboard.
import { setTimeout } from 'node:timers/promises';
import { stepless } from '../../../base/job.ts';
import { codePageNamed } from '../../../data/code-pages/code-page.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { keystrokeOf } from '../../console/key-codes.ts';
import { EDGES, type Region, type Screen } from '../../console/screen.ts';
import { Debugger } from '../../debug/debugger.ts';
import { nextKey } from '../../input/keyboard.ts';
import { RoutinePointer } from '../../objects/code.ts';
import type { Steps } from '../../steps.ts';
import { asNumber, asText, asWhole, datumOf, decimalsOf, type Plain } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { attributeOf, colorList, colorOf, colorsIn, setColorList } from '../colors.ts';
import { codeOf, keystrokeWith } from '../keys.ts';
import { BuiltInBlock } from '../places.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { sized, textOr, transformed, valueText, wholeOr, type Argument } from '../values.ts';

/** Gives the part of the screen between four corners. One that is left out is the screen's edge. */
export function regionAt({ whole }: Screen, [top, left, bottom, right]: readonly Argument[]): Region {
  return {
    top: Math.max(0, wholeOr(top, 0)),
    left: Math.max(0, wholeOr(left, 0)),
    bottom: Math.min(whole.bottom, wholeOr(bottom, whole.bottom)),
    right: Math.min(whole.right, wholeOr(right, whole.right)),
  };
}

function shown({ machine: { settings, switches } }: Runtime, value: Argument, picture?: Argument): string {
  if (textOr(picture, '') !== '') return transformed(value, asText(picture), settings);
  const isFixed =
    value?.type === 'N' && switches.get('FIXED') && decimalsOf(value, settings) !== settings.decimals;
  return valueText(isFixed ? sized(asNumber(value), settings.decimals) : value, settings);
}

function printing(lead: string): ClipperBody['run'] {
  return (runtime, ...values) =>
    runtime.machine.output.print(lead + values.map((value) => shown(runtime, value)).join(' '));
}

function say(runtime: Runtime, value: Argument, picture: Argument, color: Argument): void {
  const { output } = runtime.machine;
  const { row, column } = output.saysToPrinter ? (runtime.printerPlace ?? output.printer) : output.screen;
  runtime.printerPlace = undefined;
  output.sayAt(row, column, shown(runtime, value, picture), colorsIn(textOr(color, ''))[0]);
}

function drawBox({ machine: { output } }: Runtime, ...args: Argument[]): void {
  const [style, color] = args.slice(4);
  const given = textOr(style, '') || (style?.value === 2 ? EDGES.double : EDGES.single);
  const edges = given.length === 1 ? given.repeat(9) : given.padEnd(8, given.at(-1));
  const [top, left, bottom, right] = args.slice(0, 4).map(asWhole) as [number, number, number, number];
  output.drawn().box({ top, left, bottom, right }, edges, colorsIn(textOr(color, ''))[0]);
}

function scroll({ machine: { output } }: Runtime, ...args: Argument[]): void {
  const screen = output.drawn();
  const [region, rows, columns, before] = [
    regionAt(screen, args),
    wholeOr(args[4], 0),
    wholeOr(args[5], 0),
    screen.saved(),
  ];
  screen.paint(region, (_, row, column) => {
    const [y, x] = [row + rows, column + columns];
    const isInside =
      (rows !== 0 || columns !== 0) &&
      y >= region.top &&
      y <= region.bottom &&
      x >= region.left &&
      x <= region.right;
    return isInside ? before[y]![x]! : { glyph: ' ', color: screen.standard };
  });
}

/** A picture is text with two characters for each cell, since programs change the second, its colour, to draw shadows. */
function savedText({ machine: { output } }: Runtime, ...corners: Argument[]): string {
  const { top, left, bottom, right } = regionAt(output.screen, corners);
  const cells = output.screen.cells.slice(top, bottom + 1).flatMap((row) => row.slice(left, right + 1));
  return cells
    .map(
      ({ glyph, color }) =>
        (glyph.length === 1 ? glyph : '?') +
        codePageNamed('cp437').decode(Buffer.of(attributeOf(color)), 0, 1),
    )
    .join('');
}

function restore({ machine: { output, sourcePage } }: Runtime, ...args: Argument[]): void {
  const [screen, text] = [output.drawn(), textOr(args[4], '')];
  let at = -2;
  screen.paint(regionAt(screen, args), (cell) => {
    const [glyph, color] = [text[(at += 2)], text.charAt(at + 1)];
    const attribute = (codePageNamed('cp437').encode(color) ?? sourcePage.encode(color))?.[0];
    return glyph === undefined
      ? cell
      : { glyph: /\P{C}/u.test(glyph) ? glyph : ' ', color: colorOf(attribute ?? 7) };
  });
}

function setKey(runtime: Runtime, ...args: Argument[]): Plain {
  const { machine, keyBlocks } = runtime;
  const { entries, calls } = machine;
  const [code, block] = [asWhole(args[0]), args[1]];
  const [old, { key }] = [keyBlocks.get(code), keystrokeWith(machine, code)];
  if (block instanceof Callable) {
    keyBlocks.set(code, block);
    entries.hotKeys.set(key, function* () {
      entries.lastKey = code;
      yield* runtime.invoke(block, calls.frame.routine.name, calls.frame.line?.number, entries.reading);
    });
  } else if (args.length > 1 && keyBlocks.delete(code)) entries.hotKeys.delete(key);
  return old;
}

/** Adds keys to those that wait. In text a semicolon stands for Enter. */
function typeAhead({ machine }: Runtime, keys: Argument): void {
  const strokes =
    keys?.type === 'N'
      ? [keystrokeWith(machine, asWhole(keys))]
      : [...textOr(keys, '').replaceAll(';', '\r').replace(/\0.*/s, '')].map((character) =>
          /[\0-\c_\x7f]/.test(character)
            ? keystrokeWith(machine, character.charCodeAt(0))
            : keystrokeOf(character === ' ' ? 'Space' : character),
        );
  machine.entries.typedAhead.push(...strokes);
}

/** A wait of so many seconds at most paces an animation. It takes a key that was pressed, but never asks a macro for one. */
const LONGEST_PAUSE = 0.05;

function* inkey({ machine }: Runtime, seconds?: Argument): Steps<number> {
  const wait = seconds?.type === 'N' ? Math.max(0, asNumber(seconds)) || Infinity : 0;
  const isPause = wait > 0 && wait <= LONGEST_PAUSE && machine.entries.typedAhead.length === 0;
  if (isPause) yield* machine.user.wait(() => setTimeout(1000 * wait));
  const key = yield* nextKey(machine, isPause ? 0 : wait);
  return key ? (machine.entries.lastKey = codeOf(machine, key)) : 0;
}

/** Clipper's functions for the screen, the printer and the keyboard. */
export const CONSOLE_FUNCTIONS = functionTable<ClipperBody>({
  'QOUT(value, ...)': {
    help: 'Prints on a new line, as ? does',
    example: ['QOUT(1.50, NIL)', '1.50 NIL'],
    run: printing('\n'),
  },
  'QQOUT(value, ...)': {
    synonyms: ['OUTSTD', 'OUTERR'],
    help: 'Prints on the same line',
    example: ['QQOUT("a"); QQOUT("b")', 'ab'],
    run: printing(''),
  },
  '__LISTROW(off, value, ...)': {
    help: 'Prints one record of LIST or DISPLAY',
    example: ['__LISTROW(.F., ITEM)', '1 Mask'],
    run(runtime, isOff, ...values) {
      const { areas, output } = runtime.machine;
      const number = isOff?.value ? '' : `${String(areas.here.recordNumber).padStart(7)} `;
      output.printLine(
        number +
          (areas.here.locate().isDeleted ? '*' : ' ') +
          values.map((value) => shown(runtime, value)).join(' '),
      );
    },
  },
  'SETPRC([row], [column])': {
    help: 'Says where the printer stands',
    example: ['SETPRC(3, 4); ? PROW(), PCOL()', '3 4'],
    run: ({ machine }, row, column) =>
      void (
        row &&
        column &&
        Object.assign(machine.output.printer, { row: asWhole(row), column: asWhole(column) })
      ),
  },
  'SETPOS(row, column)': {
    help: 'Moves the cursor',
    example: ['SETPOS(3, 4); ? COL()', '4'],
    run: ({ machine }, row, column) => machine.output.screen.moveTo(wholeOr(row, 0), wholeOr(column, 0)),
  },
  'DEVPOS(row, column)': {
    help: "The same, or under SET DEVICE TO PRINTER the printer's head",
    example: ['DEVPOS(3, 4); ? COL()', '4'],
    run(runtime, row, column) {
      const { output } = runtime.machine;
      if (output.saysToPrinter) runtime.printerPlace = { row: asWhole(row), column: asWhole(column) };
      else output.screen.moveTo(asWhole(row), asWhole(column));
    },
  },
  'DEVOUT(value, [color])': {
    help: 'Writes a value there',
    example: ['DEVOUT("a")', 'a'],
    run: (runtime, value, color) => say(runtime, value, undefined, color),
  },
  'DEVOUTPICT(value, picture, [color])': {
    help: 'The same by a picture',
    example: ['DEVOUTPICT("a", "!")', 'A'],
    run: say,
  },
  'DISPOUT(value, [color])': {
    help: "Writes a value at the screen's cursor",
    example: ['DISPOUT("a")', 'a'],
    run: (runtime, value, color) =>
      runtime.machine.output.drawn().say(shown(runtime, value), colorsIn(textOr(color, ''))[0]),
  },
  'DISPBOX(top, left, bottom, right, [edges], [color])': {
    help: 'Draws a box',
    example: ['DISPBOX(0, 0, 1, 2, 2)', '╔═╗ ╚═╝'],
    run: drawBox,
  },
  'SCROLL([top], [left], [bottom], [right], [rows], [columns])': {
    help: 'Scrolls a part of the screen, or clears it',
    example: ['?? "abc"; SCROLL(0, 0, 0, 2, 0, 1)', 'bc'],
    run: scroll,
  },
  'SAVESCREEN([top], [left], [bottom], [right])': {
    help: 'A picture of a part of the screen, as text',
    example: ['? LEN(SAVESCREEN(0, 0, 1, 1))', '8'],
    run: savedText,
  },
  'RESTSCREEN([top], [left], [bottom], [right], picture)': {
    help: 'Puts it back',
    example: ['?? "ab"; RESTSCREEN(1, 0, 1, 1, SAVESCREEN(0, 0, 0, 1))', 'ab ab'],
    run: restore,
  },
  'SETCOLOR([colors])': {
    help: 'The five colours, before it sets new ones',
    example: ['SETCOLOR("w+/b,n/bg"); ? SETCOLOR()', 'W+/B,N/BG,N/N,N/N,N/BG'],
    run: (runtime, colors) =>
      [colorList(runtime), colors?.type === 'C' && setColorList(runtime, asText(colors))][0],
  },
  'COLORSELECT(number)': {
    help: 'Writes in one of those colours, counted from 0',
    example: ['COLORSELECT(1); ? SETCOLOR()', 'W/N,N/W,N/N,N/N,N/W'],
    run(runtime, number) {
      runtime.selectedFrom = colorList(runtime);
      runtime.machine.output.screen.standard = colorsIn(runtime.selectedFrom)[asWhole(number)] ?? '';
    },
  },
  'SETCURSOR([shape])': {
    help: '0 if the cursor is hidden and else 1, before it sets that',
    example: ['? SETCURSOR(0), SETCURSOR()', '1 0'],
    run: ({ machine: { switches } }, shape) =>
      [Number(switches.get('CURSOR')), shape && switches.set('CURSOR', Boolean(shape.value))][0] as number,
  },
  'TONE([pitch], [length])': {
    synonyms: ['DISPBEGIN', 'DISPEND', 'NOSNOW'],
    help: 'Does nothing: no sound is made, and the screen is always drawn whole',
    example: ['? TONE(200, 1)', 'NIL'],
    run: () => null,
  },
  'ALTD([state])': {
    help: 'With no argument, stops a program that runs under the debugger. Otherwise does nothing',
    example: ['? ALTD()', 'NIL'],
    run: ({ machine: { debugging } }, state) =>
      void (
        debugging instanceof Debugger &&
        debugging.isOn &&
        !debugging.isStanding &&
        !state &&
        debugging.stopNext('ALTD()')
      ),
  },
  'DISPCOUNT()': {
    help: '0, since drawing is never held back',
    example: ['? DISPCOUNT()', '0'],
    run: () => 0,
  },
  'SETMODE(rows, columns)': {
    help: 'Whether the screen has that size. It cannot be changed',
    example: ['? SETMODE(25, 80)', '.T.'],
    run: (_, rows, columns) => wholeOr(rows, 25) === 25 && wholeOr(columns, 80) === 80,
  },
  'INKEY([seconds])': {
    help: "A key's number, or 0 if none comes in that time",
    example: ['KEYBOARD CHR(8); ? INKEY()', '8'],
    steps: inkey,
  },
  'NEXTKEY()': {
    help: 'The number of a key that is waiting, or 0',
    example: ['KEYBOARD "A"; ? NEXTKEY(), INKEY()', '65 65'],
    *steps({ machine }) {
      const { entries } = machine;
      const { lastKey } = entries;
      const key = yield* nextKey(machine, 0);
      if (key) entries.typedAhead.unshift(key);
      entries.lastKey = lastKey;
      return key ? codeOf(machine, key) : 0;
    },
  },
  '__KEYBOARD([keys])': {
    help: 'Types keys in place of those that wait, as KEYBOARD does',
    example: ['__KEYBOARD("A"); __KEYBOARD("B"); ? INKEY()', '66'],
    run(runtime, keys) {
      runtime.machine.entries.typedAhead = [];
      typeAhead(runtime, keys);
    },
  },
  'SETKEY(key, [block])': {
    help: "A key's block, before it sets another",
    example: ['SETKEY(-1, {|| 7}); ? EVAL(SETKEY(-1))', '7'],
    run: setKey,
  },
  '__SETKEY(key, procedure)': {
    help: 'The same for a procedure, as SET KEY does',
    example: ['__SETKEY(-1, "help"); ? VALTYPE(SETKEY(-1))', 'B'],
    run(runtime, key, given) {
      const { machine } = runtime;
      const name = textOr(given, '').replace(/\(.*/, '').trim();
      // A static procedure can be found only from here.
      const routine = machine.calls.file.routines.get(name.toUpperCase());
      const block = routine
        ? new RoutinePointer(machine, routine)
        : new BuiltInBlock((...args) => runtime.invoke(given, ...args));
      return setKey(runtime, key, name === '' ? undefined : block);
    },
  },
  '__SETFUNCTION(number, [keys])': {
    help: 'Makes a function key type text, as SET FUNCTION does',
    example: ['__SETFUNCTION(2, "A"); EVAL(SETKEY(-1)); ? INKEY()', '65'],
    run(runtime, number, keys) {
      const block = new BuiltInBlock(() => stepless(() => datumOf(typeAhead(runtime, keys))));
      setKey(
        runtime,
        sized(asWhole(number) === 1 ? 28 : 1 - asWhole(number), 0),
        textOr(keys, '') ? block : undefined,
      );
    },
  },
});
