// GET puts an entry field, or one of the controls of FoxPro, on the screen.
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { APPEARANCE, firstColor, ignoredWords, type Colors } from '../clauses/appearance.ts';
import { buttonsOf } from '../console/buttons.ts';
import type { Get, ListBox } from '../console/entries.ts';
import type { Choice } from '../console/menus.ts';
import { optionalText, optionalValue, valuesOf } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { drawGets, refreshList } from '../input/draw-gets.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, type Read, type Reader } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asTagged, asText, asWhole, needs, plainText } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { firstColumn } from './array-menus.ts';
import { pictureOf } from './printing.ts';

/** The clauses of @ SAY, which a GET takes too. */
export const SAY = { ...APPEARANCE, PICTURE: FORMULA, FUNCTION: FORMULA, SIZE: FORMULAS };
/** The clauses that let the cursor into a GET, or keep it out. */
export const STATE = { ENABLE: FLAG, DISABLE: FLAG };
const GET = {
  ...SAY,
  ...STATE,
  RANGE: (reader: Reader) =>
    reader.list(() => (/^(,|$|VALID|WHEN|PICT)/i.test(reader.ahead) ? undefined : reader.formula())),
  VALID: (reader: Reader) => (reader.word('REQUIRED'), reader.formula()),
  WHEN: FORMULA,
  ERROR: FORMULA,
  MESSAGE: FORMULA,
  DEFAULT: FORMULA,
  FROM: FORMULA,
  POPUP: NAMED,
  SPINNER: FORMULAS,
  WINDOW: NAMED,
  NOMODIFY: FLAG,
  ...ignoredWords('SCROLL TAB OPEN'),
};

type GetClauses = Read<typeof GET>;

/** Makes the list of a GET, from an array or a popup. RANGE gives the first element and their number. */
function* listOf(machine: Machine, { FROM, POPUP, RANGE }: GetClauses, picture: string): Steps<ListBox> {
  const popup = POPUP && machine.menus.named('POPUP', yield* POPUP());
  if (!popup && !FROM)
    throw new UserError('A list needs its items. Add FROM and an array, or POPUP and a name.');
  function* read(): Steps<Choice[]> {
    if (popup) return popup.list ? (popup.choices = yield* popup.list()) : popup.choices;
    const [first, count] = [yield* optionalValue(RANGE?.[0]), yield* optionalValue(RANGE?.[1])];
    const array = yield* FROM!.steps();
    const columns = (array instanceof List && array.columns) || 1;
    const start = first ? Math.max(0, asWhole(first) - 1) : 0;
    if (!(array instanceof List)) throw needs('An array', array);
    return array.items
      .filter((_, index) => index >= start && (index - start) % columns === 0)
      .slice(0, count ? asWhole(count) : undefined)
      .map((item, index) => ({ id: index + 1, text: plainText(item, machine.settings) }));
  }
  const ends = /^@\S*T/i.test(picture);
  return {
    read,
    items: [],
    index: 0,
    first: 0,
    ends,
    isMultiple: popup?.isMultiple === true,
    isOfRecords: popup?.isOfRecords === true,
  };
}

/** Turns a plain GET into the controls that its picture and its clauses ask for. */
function* controlsOf(machine: Machine, get: Get, clauses: GetClauses, isEditBox: boolean): Steps<Get[]> {
  const { dialect, output } = machine;
  const numbers = (yield* valuesOf(clauses.SIZE ?? [])).map(asNumber);
  const [height, width, limit] = numbers.map((number) => Math.min(Math.round(number), 65_535));
  const sized = (rows: number, columns: number): Get['size'] => ({
    height: Math.min(height ?? rows, 25),
    width: Math.min(width ?? columns, 255),
  });
  const { picture, holder } = get;
  const field = holder.source?.field;
  if (isEditBox) {
    if (width === undefined) throw new UserError('@ EDIT needs its size. Add SIZE rows, columns.');
    const editBox = {
      isReadOnly: Boolean(clauses.NOMODIFY),
      limit: limit || (field && !field.kind.isMemo ? field.length : Infinity),
    };
    output.drawn();
    return [{ ...get, size: sized(1, 1), editBox }];
  }
  if (field?.kind.isMemo && (clauses.WINDOW ?? dialect.name))
    return [{ ...get, memo: { window: clauses.WINDOW && output.desktop.window(yield* clauses.WINDOW()) } }];
  if (picture.startsWith('@&') || clauses.POPUP || (clauses.FROM && !picture.startsWith('@^'))) {
    const list = yield* listOf(machine, clauses, picture);
    yield* refreshList({ ...get, list });
    const widest = list.items.reduce((most, { text }) => Math.max(most, text.length), 1);
    return [{ ...get, list, size: sized(Math.min(list.items.length, 10) + 2, widest + 3) }];
  }
  if (/^@[*^]/.test(picture))
    return buttonsOf(get, numbers, clauses.FROM && (yield* firstColumn(machine, clauses.FROM)));
  const values = dialect.picturesListChoices
    ? /^@\S*M\S* (.*)$/is
        .exec(picture)?.[1]
        ?.split(',')
        .map((one) => one.trim())
    : undefined;
  if (values) {
    if (!values.includes(asText(holder.get()).trim())) yield* store(holder, values[0]);
    return [{ ...get, values, picture: 'X'.repeat(Math.max(...values.map((one) => one.length))) }];
  }
  const [step, ...ends] = (yield* valuesOf(clauses.SPINNER ?? [])).map(asTagged);
  const size = dialect.drawsAsFoxPro && width ? sized(1, 1) : undefined;
  return [{ ...get, size, step: step && asNumber(step), range: ends.length > 0 ? ends : get.range }];
}

function* colorOfGet({ dialect }: Machine, colors: Colors | undefined): Steps<string | undefined> {
  const second = colors && dialect.getsTakeSecondColor ? (yield* colors()).split(',')[1]?.trim() : undefined;
  return second || (yield* firstColor(colors));
}

/** Reads a GET. As in the old programs, its VALID, WHEN and ERROR are evaluated later, in the area that is selected then. */
export function readGet(reader: Reader, machine: Machine, isEditBox = false): (gap: number) => Steps {
  const target = reader.target();
  const clauses = reader.clauses(GET);
  const { tree } = target;
  const variable =
    tree.kind === 'name' && (tree.alias ?? 'M').toUpperCase() === 'M' && tree.name.toUpperCase();
  return function* (gap) {
    const { entries, output } = machine;
    const { screen } = output;
    if (output.saysToPrinter) return;
    const isDelimited = machine.switches.get('DELIMITERS')! && !isEditBox;
    const [row, column] = [screen.row, screen.column + gap + Number(isDelimited)];
    if (clauses.DEFAULT && variable && machine.calls.variable(variable) === undefined)
      yield* store(target, yield* clauses.DEFAULT.steps());
    const range: (Tagged | undefined)[] = [];
    for (const end of clauses.RANGE ?? []) range.push(end && asTagged(yield* end.steps()));
    const get: Get = {
      screen,
      row,
      column,
      holder: yield* target.holder(true),
      picture: yield* pictureOf(clauses),
      color:
        (yield* colorOfGet(machine, clauses.COLOR)) ??
        (machine.switches.get('INTENSITY') ? screen.enhanced : screen.standard),
      range,
      valid: clauses.VALID,
      when: clauses.WHEN,
      error: clauses.ERROR,
      message: machine.dialect.readsAsFoxPro ? clauses.MESSAGE : yield* optionalText(clauses.MESSAGE),
      isDisabled: Boolean(clauses.DISABLE),
    };
    const made = yield* controlsOf(machine, get, clauses, isEditBox);
    const isCovered = (old: Get): boolean =>
      made.some(({ row, column }) => old.screen === screen && old.row === row && old.column === column);
    entries.gets = [...entries.gets.filter((old) => !isCovered(old)), ...made];
    const [before = ':', after = before] = entries.delimiters;
    const isEnclosed = isDelimited && made.every(({ button, list }) => !button && !list);
    if (isEnclosed) output.sayAt(row, column - 1, before);
    drawGets(machine, made, true);
    if (isEnclosed) output.sayAt(row, screen.column, after);
  };
}
