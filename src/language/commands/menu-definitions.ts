// This file reads the commands that define popups and menu bars, their choices, and what each choice does.
import { relative } from 'node:path';
import { unquoted } from '../../base/files/ini-file.ts';
import { stepless } from '../../base/job.ts';
import { grouped } from '../../base/wording.ts';
import { LimitError } from '../../query/limits.ts';
import { APPEARANCE, ignoredWords, readPoint } from '../clauses/appearance.ts';
import { eachRecord } from '../clauses/walker.ts';
import type { Command } from '../command.ts';
import { overlaid } from '../console/color-schemes.ts';
import { keyOfLabel } from '../console/key-codes.ts';
import { choiceOf, type Choice, type Menu, type MenuKind } from '../console/menus.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, optionalName, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asWhole, plainText } from '../values/datum.ts';
import { readObject } from './define.ts';
import { readParent } from './windows.ts';

/** FoxPro allows this many bars in a popup. */
const MOST_BARS = 32_767;

/** Evaluates a row and a column, or any other list of whole numbers. */
export function* numbersOf(formulas: readonly Formula[] = []): Steps<number[]> {
  return (yield* valuesOf(formulas)).map(asWhole);
}

/** Lists a popup's choices from the records of the selected area. Picking one moves to its record. */
function* recordChoices(machine: Machine, value: Formula): Steps<Choice[]> {
  const pointer = machine.areas.here;
  const [choices, start] = [[] as Choice[], pointer.recordNumber];
  yield* eachRecord(machine, {}, function* () {
    const recno = pointer.recordNumber;
    if (choices.length >= MOST_BARS)
      throw new LimitError(`A popup holds ${grouped(MOST_BARS)} records at most. Set a filter first.`);
    choices.push({
      id: choices.length + 1,
      text: plainText(yield* value.steps(), machine.settings),
      isCurrent: recno === start,
      onPick: () => pointer.goTo(recno),
    });
  });
  pointer.goTo(start);
  return choices;
}

function readList(reader: Reader): () => Steps<Choice[]> {
  const { machine } = reader;
  const listing = (texts: string[]): Choice[] => texts.map((text, index) => ({ id: index + 1, text }));
  const what = reader.expect('FIELDS', 'FILES', 'STRUCTURE');
  if (what === 'STRUCTURE')
    return () => stepless(() => listing(machine.areas.here.table.fields.map(({ name }) => name)));
  const value = what === 'FIELDS' ? reader.formula() : undefined;
  const pattern = !value && reader.word('LIKE') ? reader.named() : undefined;
  return function* () {
    if (value) {
      // FoxPro lists the table that a field's alias names, whichever area is selected.
      const { areas, dialect } = machine;
      const [selected, alias] = [
        areas.selected,
        dialect.drawsAsFoxPro && /(\w+)(?:\.|->)[a-z_]/i.exec(value.text)?.[1],
      ];
      const own = alias && /^(\w+\(\s*)*\w+(\.|->)/.test(value.text) ? areas.named(alias) : undefined;
      if (own) areas.select(own.number);
      try {
        return yield* recordChoices(machine, value);
      } finally {
        if (own) areas.select(selected);
      }
    }
    const { folders } = machine;
    return listing(
      folders.fitting((yield* optionalName(pattern)) ?? '*').map((path) => relative(folders.current, path)),
    );
  };
}

/** Reads a KEY clause, which is a hot key and perhaps the text that names it. */
function readKey(reader: Reader): () => Steps<Choice['key']> {
  const written = unquoted(reader.match(/^[^\s,]+/) ?? '');
  const label = reader.sign(',') ? reader.formula() : undefined;
  return function* () {
    return { name: keyOfLabel(written), label: (yield* optionalText(label)) ?? written.toUpperCase() };
  };
}

const SHARED = { ...APPEARANCE, MESSAGE: FORMULA, MARK: FORMULA, KEY: readKey };
const MENU = {
  ...ignoredWords('NOMARGIN SCROLL MOVER'),
  ...SHARED,
  MARGIN: FLAG,
  SHADOW: FLAG,
  RELATIVE: FLAG,
  MULTISELECT: FLAG,
  BAR: FLAG,
  FROM: readPoint,
  TO: readPoint,
  AT: (reader: Reader) => (reader.expect('LINE'), [reader.formula()]),
  TITLE: FORMULA,
  FOOTER: FORMULA,
  PROMPT: readList,
  IN: readParent,
};
/** FoxPro colours a popup or a menu bar by this scheme, unless it names another. */
const MENU_SCHEME = 2;

/** Makes the reader of DEFINE POPUP or DEFINE MENU. */
export function defineMenu(kind: MenuKind): Command['read'] {
  return (reader, machine) => {
    // Visual dBASE has classes of these names.
    if (machine.calls.file.isModern || /^\w+\s+OF\s/i.test(reader.ahead))
      return readObject(reader, machine, kind);
    const named = reader.named();
    const isOfRecords = /\bPROM\w*\s+FIEL/i.test(reader.ahead);
    const clauses = reader.clauses(MENU);
    const { AT, FROM = AT, TO, TITLE, MESSAGE, PROMPT, IN, COLOR } = clauses;
    const { desktop } = machine.output;
    return function* () {
      const name = (yield* named()).toUpperCase();
      const { drawsAsFoxPro } = machine.dialect;
      const parent = IN ? desktop.window(yield* IN()) : drawsAsFoxPro ? desktop.currentWindow : undefined;
      const origin = parent ? [parent.top + parent.border, parent.left + parent.border] : [0, 0];
      const placed = (point: number[]): number[] => point.map((number, index) => number + origin[index]!);
      const [[top, left], [bottom, right]] = [placed(yield* numbersOf(FROM)), placed(yield* numbersOf(TO))];
      const [title, message] = [yield* optionalText(TITLE), yield* optionalText(MESSAGE)];
      const looks = drawsAsFoxPro && {
        colors:
          machine.settings.display === 'mono'
            ? undefined
            : overlaid(desktop.schemes.get(MENU_SCHEME), COLOR ? yield* COLOR() : ''),
        footer: yield* optionalText(clauses.FOOTER),
        hasMargin: clauses.MARGIN,
        hasShadow: clauses.SHADOW,
        isRelative: clauses.RELATIVE,
        isBar: clauses.BAR,
      };
      const defined = machine.menus.defined[kind];
      desktop.hide(defined.get(name)?.pane);
      defined.set(name, {
        kind,
        name,
        place: { top, left, bottom, right },
        title,
        message,
        list: PROMPT,
        isOfRecords,
        choices: [],
        index: 0,
        isMultiple: clauses.MULTISELECT,
        mark: (yield* optionalText(clauses.MARK))?.charAt(0),
        ...looks,
      });
    };
  };
}

/** Matches the name of one of FoxPro's own bars, such as _MED_COPY. */
const SYSTEM_BAR = /^_M(ST|FI|ED|DA|RC|PR|WI|BR)_\w+/i;

/** Reads the number of a bar or the name of a pad. One of FoxPro's own bars gets a negative number, as it has there. */
function readChoiceId(reader: Reader, kind: MenuKind): () => Steps<Choice['id']> {
  const own = kind === 'POPUP' ? reader.match(SYSTEM_BAR)?.toUpperCase() : undefined;
  if (own) return () => stepless(() => -Number.parseInt(own.replaceAll('_', '').slice(1, 11), 36));
  const [number, pad] = kind === 'POPUP' ? [reader.formula()] : [undefined, reader.named()];
  return function* () {
    return number ? yield* number.asWhole() : (yield* pad()).toUpperCase();
  };
}

/** Reads the name of a bar or a pad, as in `2 OF files` or `edit OF main`. */
export function readChoiceName(reader: Reader, kind: MenuKind): () => Steps<[Menu, Choice['id']]> {
  const id = readChoiceId(reader, kind);
  reader.expect('OF');
  const owner = reader.named();
  return function* () {
    const found = yield* id();
    return [reader.machine.menus.named(kind, yield* owner()), found];
  };
}

/** Reads what BEFORE or AFTER names. */
function readNeighbour(reader: Reader, kind: MenuKind): () => Steps<Choice['id']> {
  const end = reader.match(/^_M(FIRST|LAST)\b/i)?.toUpperCase();
  return end ? () => stepless(() => end) : readChoiceId(reader, kind);
}

/** Makes the reader of DEFINE BAR or DEFINE PAD. */
export function defineChoice(kind: MenuKind): Command['read'] {
  return (reader) => {
    const own = kind === 'POPUP' ? SYSTEM_BAR.exec(reader.ahead)?.[0].toUpperCase() : undefined;
    const place = readChoiceName(reader, kind);
    const skipping = (): Formula | true => (reader.word('FOR') ? reader.formula() : true);
    const { PROMPT, MESSAGE, AT, SKIP, KEY, MARK, BEFORE, AFTER } = reader.clauses({
      ...SHARED,
      PROMPT: FORMULA,
      AT: readPoint,
      SKIP: skipping,
      BEFORE: () => readNeighbour(reader, kind),
      AFTER: () => readNeighbour(reader, kind),
    });
    if (!PROMPT) throw reader.missing('PROMPT and a text');
    return function* () {
      const [menu, id] = yield* place();
      const choice: Choice = {
        id,
        text: yield* PROMPT.asText(),
        message: yield* optionalText(MESSAGE),
        // Of FoxPro's own bars only Quit does anything here, so the others show as disabled.
        skips: own && own !== '_MFI_QUIT' ? true : SKIP,
        ...(own === '_MFI_QUIT' && { command: 'QUIT' }),
        at: AT && (yield* numbersOf(AT)),
        key: KEY && (yield* KEY()),
        mark: (yield* optionalText(MARK))?.charAt(0),
      };
      const { choices, isRelative } = menu;
      const isPlaced = isRelative ?? (kind === 'MENU' && reader.machine.dialect.drawsAsFoxPro);
      const beside = isPlaced && (BEFORE ?? AFTER) ? yield* (BEFORE ?? AFTER)!() : undefined;
      const neighbour = beside === '_MFIRST' ? 0 : choices.findIndex((one) => one.id === beside);
      const old = choices.find((one) => one.id === id);
      if (old) Object.assign(old, choice);
      else choices.splice(neighbour < 0 ? choices.length : neighbour + (BEFORE ? 0 : 1), 0, choice);
      if (kind === 'POPUP' && !isRelative) choices.sort((a, b) => Number(a.id) - Number(b.id));
    };
  };
}

/** Makes the reader of ON BAR or ON PAD, or with `isCommand` of their ON SELECTION forms. */
export function onChoice(kind: MenuKind, isCommand: boolean): Command['read'] {
  return (reader) => {
    const place = readChoiceName(reader, kind);
    const command = isCommand ? reader.rest() : '';
    const opensKind = reader.isDone ? undefined : (reader.expect('ACTIVATE'), reader.expect('POPUP', 'MENU'));
    const opened = opensKind && reader.named();
    return function* () {
      const choice = choiceOf(...(yield* place()));
      if (isCommand) choice.command = command || undefined;
      else Object.assign(choice, { opens: yield* optionalName(opened), opensKind });
    };
  };
}

/** Makes the reader of ON SELECTION POPUP or ON SELECTION MENU. */
export function onSelection(kind: MenuKind): Command['read'] {
  return (reader, { menus }) => {
    const name = reader.match(/^ALL\b/i) ? undefined : reader.named();
    const isBlanked = reader.word('BLANK') !== undefined;
    const command = reader.rest() || undefined;
    return function* () {
      if (name) Object.assign(menus.named(kind, yield* name()), { command, isBlanked });
      else menus.commands[kind] = command;
    };
  };
}
