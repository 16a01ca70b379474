// These functions take over a part of the screen and the keyboard, or make the objects that do.
import { functionTable } from '../../../query/functions/entry.ts';
import { asTagged, asWhole } from '../../values/datum.ts';
import { asList } from '../../values/list.ts';
import { keystrokeWith } from '../keys.ts';
import { placeBlock, PlaceReference, variablePlace } from '../places.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { newColumn } from '../screens/browser.ts';
import { alert, pickItem } from '../screens/choices.ts';
import { Get } from '../screens/get.ts';
import { editMemo } from '../screens/memo-editor.ts';
import { applyKey, asGet, mayEnter, mayLeave, readModal, readOne } from '../screens/read.ts';
import { editTable, newBrowser, skipRecords } from '../screens/table-browser.ts';
import { itemsOf, textOr, wholeOr, type Argument } from '../values.ts';
import { commanding } from './areas.ts';
import { regionAt } from './console.ts';

function getAtCursor(runtime: Runtime, ...[place, name, picture, postBlock, preBlock]: Argument[]): Get {
  const { row, column } = runtime.machine.output.screen;
  const holder =
    place instanceof PlaceReference ? place.holder : variablePlace(runtime, textOr(name, '').toUpperCase());
  const get = new Get(runtime).put({
    row,
    col: column,
    block: placeBlock(() => holder),
    name: textOr(name, '').replace(/\s*\[.*/, ''),
    picture,
    postBlock,
    preBlock,
  });
  get.holder = holder;
  return get;
}

function addGet(
  runtime: Runtime,
  ...[list, given, row, col, colorSpec, least, most, message]: Argument[]
): void {
  const get = asGet(given).put({ row, col, message, ...(colorSpec && { colorSpec }) });
  get.range = [least, most].map((end) => end && asTagged(end));
  asList(list).add(get);
  get.display();
}

function region({ machine }: Runtime, corners: readonly Argument[]): ReturnType<typeof regionAt> {
  return regionAt(machine.output.screen, corners);
}

const WITH_GET = 'n := 1; @ 0, 0 GET n; g := GetList[1]';

/** Clipper's functions for lists, browsers, editors and entry fields. */
export const SCREEN_FUNCTIONS = functionTable<ClipperBody>({
  'ALERT(message, [answers], [colors])': {
    help: "Shows a message, and gives the answer's number, or 0 for Esc",
    example: ['KEYBOARD "n"; ? ALERT("Go on?", {"Yes", "No"})', '2'],
    steps: (runtime, message, answers, colors) => alert(runtime, message, answers, colors),
  },
  'ACHOICE(top, left, bottom, right, items, [allowed], [function], [item], [row])': {
    help: 'Lets the user pick from a list, and gives the number, or 0',
    example: ['KEYBOARD "p" + CHR(13); ?? ACHOICE(0, 0, 0, 4, {"fig", "plum"}, .T.)', '2'],
    steps: (runtime, ...args) => pickItem(runtime, region(runtime, args), args.slice(4)),
  },
  'DBEDIT([top], [left], [bottom], [right], [columns], [function], [pictures], [headings], ...)': {
    help: 'Shows the table in columns. The function decides what other keys than those that move do',
    example: ['KEYBOARD CHR(24) + CHR(13); DBEDIT(0, 0, 5, 20, {"ITEM"}); CLS; ? ITEM', 'Fins'],
    steps: (runtime, ...args) => editTable(runtime, region(runtime, args), args.slice(4)),
  },
  'BROWSE([top], [left], [bottom], [right])': {
    help: "Opens dbfdesk's browse window on the table, on the whole screen",
    example: ['BROWSE(); ? ITEM; INKEY(0)', 'Fins', '{Down}{Esc}'],
    steps: commanding('BROWSE'),
  },
  'MEMOEDIT([text], [top], [left], [bottom], [right], [edits], [function], [width], ...)': {
    help: 'Shows or edits text. Ctrl+W keeps the changes, and Esc drops them',
    example: ['KEYBOARD "B" + CHR(23); t := MEMOEDIT("fig"); CLS; ? t', 'Big'],
    steps: (runtime, text, ...args) =>
      editMemo(runtime, textOr(text, ''), region(runtime, args), args.slice(4)),
  },
  'TBROWSENEW([top], [left], [bottom], [right])': {
    help: 'A TBrowse object',
    example: ['? TBROWSENEW(0, 0, 4, 20):rowCount', '5'],
    run: (runtime, ...corners) => newBrowser(runtime, region(runtime, corners), false),
  },
  'TBROWSEDB([top], [left], [bottom], [right])': {
    help: 'A TBrowse object that moves through the selected table',
    example: ['b := TBROWSEDB(0, 0, 4, 20); b:down(); b:forceStable(); ? ITEM', 'Fins'],
    run: (runtime, ...corners) => newBrowser(runtime, region(runtime, corners), true),
  },
  'TBCOLUMNNEW(heading, block)': {
    help: 'A TBColumn object',
    example: ['? EVAL(TBCOLUMNNEW("Item", {|| ITEM}):block)', 'Mask'],
    run: (_, heading, block) => newColumn(heading, block),
  },
  'DBSKIPPER(count)': {
    synonyms: ['__DBSKIPPER'],
    help: 'Skips for a TBrowse, and gives the number of records skipped',
    example: ['? DBSKIPPER(9)', '2'],
    run: ({ machine }, count) => skipRecords(machine.areas.here, asWhole(count)),
  },
  'GETNEW([row], [column], [block], [name], [picture], [colors])': {
    help: 'A Get object',
    example: ['? GETNEW(0, 0, {|| 7}, "n"):varGet()', '7'],
    run: (runtime, row, col, block, name, picture, colorSpec) =>
      new Get(runtime).put({ row, col, block, name, picture, ...(colorSpec && { colorSpec }) }),
  },
  '_GET_(variable, name, [picture], [valid], [when])': {
    help: 'A Get object at the cursor, for commands that a program defines',
    example: ['n := 7; g := _GET_(n, "n", "9"); CLS; ? g:varGet()', '7'],
    run: getAtCursor,
  },
  '__ADDGET(list, get, row, column, [colors], [least], [most], [message])': {
    help: 'Draws a Get and adds it to a list, as @ GET does',
    example: ['n := 7; __ADDGET(GetList, _GET_(n, "n"), 0, 0); ? LEN(GetList)', '7 1'],
    run: addGet,
  },
  'READMODAL(gets, [first])': {
    help: 'Lets the user fill in the Gets, and tells whether any was changed',
    example: [`${WITH_GET}; KEYBOARD "7" + CHR(13); ? READMODAL(GetList)`, '7 .T.'],
    steps: (runtime, gets, first) =>
      readModal(runtime, itemsOf(gets).map(asGet), Math.max(1, wholeOr(first, 1)) - 1),
  },
  'GETREADER(get)': {
    help: 'Does so for one Get',
    example: [`${WITH_GET}; KEYBOARD "7" + CHR(13); GETREADER(g)`, '7'],
    steps: (runtime, get) => readOne(runtime, asGet(get)),
  },
  'GETPREVALIDATE(get)': {
    help: 'Whether its WHEN lets the cursor in',
    example: [`${WITH_GET}; ? GETPREVALIDATE(g)`, '1 .T.'],
    steps: (runtime, get) => mayEnter(runtime, asGet(get)),
  },
  'GETPOSTVALIDATE(get)': {
    help: 'Stores its value, and tells whether that is valid',
    example: [`${WITH_GET}; ? GETPOSTVALIDATE(g)`, '1 .T.'],
    steps: (runtime, get) => mayLeave(runtime, asGet(get)),
  },
  'GETAPPLYKEY(get, key)': {
    help: 'Applies a key to it',
    example: [`${WITH_GET}; g:setFocus(); GETAPPLYKEY(g, 55)`, '7'],
    *steps(runtime, get, key) {
      const block = runtime.keyBlocks.get(asWhole(key));
      if (block) yield* runtime.invoke(block, '', 0, runtime.machine.entries.reading);
      else yield* applyKey(runtime, asGet(get), keystrokeWith(runtime.machine, asWhole(key)));
    },
  },
  'GETACTIVE([get])': {
    help: 'The Get that is being read',
    example: ['? GETACTIVE()', 'NIL'],
    run: ({ read }, get) => [read.get, get && (read.get = asGet(get))][0],
  },
  'READVAR([name])': {
    help: 'The name of its variable',
    example: ['READVAR("N"); ? READVAR()', 'N'],
    run: ({ machine: { entries } }, name) =>
      [entries.reading, (entries.reading = textOr(name, entries.reading))][0],
  },
  'READKILL([state])': {
    synonyms: ['__KILLREAD'],
    help: 'Ends the READ that is running',
    example: ['n := 1; @ 0, 0 GET n WHEN READKILL(.T.); READ; ? "over"', '1 over'],
    run: ({ read }, state) => [read.isKilled, (read.isKilled = state?.value !== false)][0],
  },
});
