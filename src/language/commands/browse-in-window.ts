// This file reads FoxPro's BROWSE, with the options of its columns, and opens its window.
import { UserError } from '../../base/user-error.ts';
import { fullName } from '../../data/field.ts';
import type { Tagged } from '../../query/operands.ts';
import { PRECEDENCE } from '../../query/syntax/tree.ts';
import { APPEARANCE, ignoredWords, setColors } from '../clauses/appearance.ts';
import { workWindow } from '../console/work-window.ts';
import { optionalText, valuesOf, type Formula } from '../expressions/formula.ts';
import { Target } from '../expressions/target.ts';
import { BrowseGrid, type BrowseColumn } from '../input/browse-grid.ts';
import { BrowseRows } from '../input/browse-rows.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, FORMULAS, NAMED, optionalName, Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asTagged } from '../values/datum.ts';
import { shownValue } from './printing.ts';
import { readParent } from './windows.ts';

/** A column as it is written. Its options are kept by their letters, each with its expressions. */
interface WrittenColumn {
  readonly name: string | undefined;
  readonly value: Formula;
  readonly target: Target | undefined;
  readonly options: Partial<Record<string, (Formula | undefined)[]>>;
  width?: number;
}

const WIDEST = 254;
/** FoxPro colours a BROWSE by this scheme, unless it takes after a window or names other colours. */
const BROWSE_SCHEME = 10;

function readColumn(reader: Reader): WrittenColumn {
  const name = reader
    .match(/^\w+\s*=(?!=)/)
    ?.slice(0, -1)
    .trim();
  const value = reader.formula(name === undefined ? PRECEDENCE['='] : undefined);
  const isField = name === undefined && value.tree.kind === 'name';
  const column: WrittenColumn = {
    name,
    value,
    target: isField ? new Target(reader.machine, reader.text, value.tree) : undefined,
    options: {},
  };
  for (
    let option;
    (option = reader
      .match(/^:\s*(\d+|[BEFHPRVW]\b)/i)
      ?.slice(1)
      .trim()
      .toUpperCase());
  ) {
    if (/\d/.test(option)) column.width = Number(option);
    const values = reader.sign('=') ? [reader.ahead.startsWith(',') ? undefined : reader.formula()] : [];
    if (option === 'B' && reader.sign(','))
      values.push(/^([:,]|$)/.test(reader.ahead) ? undefined : reader.formula());
    column.options[option] = values;
  }
  return column;
}

const BROWSE = {
  ...ignoredWords(
    'NOCLEAR NOLGRID NORGRID NOLINK NOOPTIMIZE NOREFRESH NORMAL LAST LEDIT REDIT LPARTITION REST NOMENU SAVE',
  ),
  ...APPEARANCE,
  FIELDS: (reader: Reader) => reader.list(readColumn),
  FOR: FORMULA,
  KEY: FORMULAS,
  FREEZE: NAMED,
  LOCK: FORMULA,
  WIDTH: FORMULA,
  TITLE: FORMULA,
  TIMEOUT: FORMULA,
  ...ignoredWords('PARTITION', FORMULA),
  ...ignoredWords('PREFERENCE', NAMED),
  WHEN: FORMULA,
  VALID: (reader: Reader) => ({
    isForced: reader.match(/^:\s*F\b/i) !== undefined,
    condition: reader.formula(),
  }),
  ERROR: FORMULA,
  WINDOW: NAMED,
  IN: readParent,
  NOEDIT: FLAG,
  NOMODIFY: FLAG,
  NOAPPEND: FLAG,
  NODELETE: FLAG,
  NOWAIT: FLAG,
};

function* columnOf(
  machine: Machine,
  written: WrittenColumn,
  isReadOnly: boolean,
  widest: number,
): Steps<BrowseColumn> {
  const { value, target, options } = written;
  const place = target && (yield* target.holder(true));
  const holder = place?.source ? place : undefined;
  const field = holder?.source?.field;
  const picture = (yield* optionalText(options.P?.[0])) ?? '';
  const name = written.name ?? (field ? fullName(field) : value.text);
  const heading =
    (yield* optionalText(options.H?.[0])) ?? name.charAt(0).toUpperCase() + name.slice(1).toLowerCase();
  function* shown(): Steps<{ text: string; isNumber: boolean }> {
    const datum = yield* value.steps();
    const text = field?.kind.isMemo ? (datum?.value ? 'Memo' : 'memo') : shownValue(machine, datum, picture);
    return { text, isNumber: datum?.type === 'N' };
  }
  const natural = Math.max(
    (yield* shown()).text.length,
    heading.length,
    field?.type === 'C' && !picture ? field.length : 1,
  );
  const width = Math.max(1, Math.min(written.width ?? Math.min(natural, widest), WIDEST));
  const range: (Tagged | undefined)[] = [];
  for (const end of options.B ?? []) range.push(end && asTagged(yield* end.steps()));
  function* text(): Steps<string> {
    const cell = yield* shown();
    if (!cell.isNumber) return cell.text;
    // A number that is cut would read as another number.
    return cell.text.trim().length > width ? '*'.repeat(width) : cell.text.trim().padStart(width);
  }
  return {
    name: name.toUpperCase(),
    heading,
    width,
    text,
    holder,
    picture,
    range,
    valid: options.V?.[0],
    when: options.W?.[0],
    error: options.E?.[0],
    isForced: 'F' in options,
    isReadOnly: isReadOnly || 'R' in options || holder?.source?.pointer.isReadOnly === true,
  };
}

/** Reads a BROWSE that is drawn in the program's own screen. */
export function readBrowseInWindow(reader: Reader, machine: Machine): Statement {
  const clauses = reader.clauses(BROWSE);
  const { FIELDS, WINDOW, IN, COLOR, VALID, TIMEOUT, LOCK, WIDTH } = clauses;
  return function* () {
    const { desktop } = machine.output;
    const pointer = machine.areas.here;
    const { isReadOnly, alias } = pointer;
    const keys = (yield* valuesOf(clauses.KEY ?? [])).map(asTagged);
    const rows = new BrowseRows(machine, pointer, clauses.FOR, keys);
    yield* rows.settle();
    const all = (): WrittenColumn[] =>
      pointer.table.fields.map((field) => readColumn(new Reader(machine, reader.line, fullName(field))));
    const [columns, widest] = [[] as BrowseColumn[], WIDTH ? yield* WIDTH.asWhole() : WIDEST];
    for (const written of FIELDS ?? all())
      columns.push(yield* columnOf(machine, written, Boolean(clauses.NOEDIT ?? clauses.NOMODIFY), widest));
    const frozenName = (yield* optionalName(clauses.FREEZE))?.toUpperCase().replace(/^.*(\.|->)/, '');
    const frozen = columns.findIndex(({ name }) => name === frozenName);
    if (frozenName && frozen < 0)
      throw new UserError(`FREEZE names ${frozenName}, which is not among the columns.`);
    const modelName = yield* optionalName(WINDOW ?? IN);
    const model =
      modelName === undefined
        ? (clauses.IN ?? 'NORMAL' in clauses)
          ? undefined
          : desktop.currentWindow
        : desktop.window(modelName);
    const given = yield* optionalText(clauses.TITLE);
    const name = (/\w+/.exec(given ?? model?.trim.title ?? '')?.[0] ?? alias).toUpperCase();
    const forbids = {
      append: isReadOnly || Boolean(clauses.NOAPPEND),
      delete: isReadOnly || Boolean(clauses.NODELETE),
    };
    const options = {
      columns,
      forbids,
      frozen,
      locked: LOCK ? Math.max(0, yield* LOCK.asWhole()) : 0,
      when: clauses.WHEN,
      valid: VALID?.condition,
      error: clauses.ERROR,
      isForced: VALID?.isForced === true,
      seconds: TIMEOUT ? Math.max(0.01, asNumber(yield* TIMEOUT.steps())) : Infinity,
    };
    const usual = model || machine.settings.display === 'mono' ? '' : desktop.schemes.get(BROWSE_SCHEME);
    const colors = COLOR ? yield* COLOR() : usual;
    for (const old of desktop.browses) if (old.pane.name === name) desktop.closeBrowse(old);
    const footer = ` ${forbids.append ? '' : 'Ctrl+N adds   '}${forbids.delete ? '' : 'Ctrl+T deletes   '}Esc closes `;
    const pane = workWindow(desktop, name, model, { given, usual: alias, footer });
    if (colors) setColors(pane.inside, colors);
    const names = [name, alias, given?.trim() ?? name, modelName ?? name].map((one) => one.toUpperCase());
    const grid = new BrowseGrid(machine, pane, names, rows, options);
    desktop.browses.push(grid);
    machine.output.drawn();
    yield* clauses.NOWAIT ? grid.refresh() : grid.run();
  };
}
