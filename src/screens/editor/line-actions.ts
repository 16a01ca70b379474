// This file changes the lines of a condition. The query editor and the SQL designer share it.
import { UserError } from '../../base/user-error.ts';
import {
  canNest,
  deleteLine,
  hasNest,
  insertLine,
  nestsOf,
  replaceLine,
  swapLines,
  toggleNest,
  withConnector,
} from '../../query/conditions/lines.ts';
import type { Connector } from '../../query/conditions/notation.ts';
import type { OutlineRow } from '../../query/conditions/outline.ts';
import type { Builder } from '../choosers/builder.ts';
import { chooseConnector, FINISH } from '../choosers/compose-term.ts';
import type { ComposedTest } from '../choosers/compose-test.ts';
import type { EditedLines, PendingLine } from './edited-lines.ts';

/** Says where a line is being built. */
export interface LinePlace {
  /** This is the row that is being changed, if it is not a new one. */
  readonly present?: OutlineRow | undefined;
  /** The line speaks of one record of each of these tables at a time. */
  readonly inHand: readonly string[];
  /** For a line that is added at the end, this is the outermost line before it. */
  readonly previous?: OutlineRow | undefined;
  /** This shows the parts that have been picked so far. */
  readonly show: (parts: Pick<PendingLine, 'left' | 'comparison'>) => void;
}

/** Is what the actions on lines need of their window. */
export interface LineEditing {
  readonly builder: Builder;
  readonly edited: EditedLines;
  /** This builds one line from popups. */
  readonly compose: (place: LinePlace) => Promise<ComposedTest | undefined>;
  /** Ctrl+W in a popup runs this, and the bottom line names it by `finishHint`. */
  readonly finish: () => Promise<void>;
  readonly finishHint: string;
}

/** Returns the reason why an action cannot run if there is no line. */
export function needsLine({ edited }: LineEditing): string | undefined {
  return edited.rows.length === 0 ? 'The query has no lines yet. Add one first.' : undefined;
}

/** Returns the reason why an action cannot run if the line under the cursor has no neighbour. */
export function needsTwoLines({ edited }: LineEditing): string | undefined {
  return edited.level.lines.length < 2 ? 'This needs at least two lines. Add another first.' : undefined;
}

/** Builds a line in a row. Returns undefined if the user backs out, or has asked for the rows, which are then shown. */
async function composeIn(
  editing: LineEditing,
  row: number,
  place: Omit<LinePlace, 'show'>,
): Promise<ComposedTest | undefined> {
  const { edited } = editing;
  const show: LinePlace['show'] = (parts) => {
    edited.pending = { row, isNew: !place.present, ...parts };
    edited.scroller.moveTo(row);
  };
  const test = await editing.compose({ ...place, show }).finally(() => (edited.pending = undefined));
  if (test?.text !== FINISH) return test;
  await editing.finish();
  return undefined;
}

/** Adds lines at the end, until the user is done. */
export async function addLines(editing: LineEditing): Promise<void> {
  const { builder, edited, finishHint } = editing;
  edited.scroller.moveTo(Infinity);
  let next: Connector | typeof FINISH | undefined =
    edited.lines.length === 0 ? '.AND.' : await chooseConnector(builder, 'Join the new line with');
  while (next === '.AND.' || next === '.OR.') {
    const last = edited.lines.length - 1;
    // The connector shows on the line above while the new line is put together.
    edited.show(withConnector(edited.lines, last, next));
    const previous = edited.rows.findLast(({ path }) => path.length === 1);
    const test = await composeIn(editing, edited.rows.length, { inHand: [], previous });
    if (!test) return;
    const { under, lines } = edited.levelOf(test.isSame ? [last, 0] : [0]);
    edited.change({
      under,
      lines: insertLine(lines, lines.length, test.text, next, edited.notation),
      index: Infinity,
    });
    next = await chooseConnector(builder, 'Then', { finishHint });
  }
  if (next === FINISH) await editing.finish();
}

/** Puts other text in place of the line under the cursor. */
export function replaceThisLine(
  edited: EditedLines,
  text: string,
  { under, lines, index } = edited.level,
): void {
  edited.change({ under, lines: replaceLine(lines, index, text, edited.notation), index });
}

/** Builds the line under the cursor anew, starting from what it holds. */
export async function changeLine(editing: LineEditing): Promise<void> {
  const { edited } = editing;
  const { row: present, level } = edited;
  if (!present) return addLines(editing);
  const test = await composeIn(editing, edited.scroller.index, { present, inHand: present.inHand });
  if (test) replaceThisLine(edited, test.text, level);
}

/** Inserts a line above the one under the cursor, and beside it in the outline. */
export async function insertBefore(editing: LineEditing): Promise<void> {
  const { builder, edited } = editing;
  const { level, row } = edited;
  const test = await composeIn(editing, edited.scroller.index, { inHand: row!.inHand });
  if (!test) return;
  const lines = insertLine(level.lines, level.index, test.text, '.AND.', edited.notation);
  edited.change({ ...level, lines });
  if ((await chooseConnector(builder, 'Join it to the next line with')) === '.OR.')
    edited.change({ ...level, lines: withConnector(lines, level.index, '.OR.') });
}

/** Deletes the line under the cursor, with any that it holds. */
export function deleteThisLine({ edited }: LineEditing): void {
  const { level } = edited;
  const lines = deleteLine(level.lines, level.index);
  edited.change({ ...level, lines, index: Math.min(level.index, lines.length - 1) });
}

/** Lets Up and Down move the line under the cursor among its neighbours. */
export async function moveLine({ builder, edited }: LineEditing): Promise<void> {
  const before = edited.level;
  const by = (step: number) => (): void => {
    const { under, lines, index } = edited.level;
    if (lines[index + step])
      edited.change({ under, lines: swapLines(lines, index, index + step), index: index + step });
  };
  const handlers = {
    'move.up': { run: by(-1), hint: 'Move up' },
    'move.down': { run: by(1), hint: 'Move down' },
  };
  const text = 'Up and Down move the test on this line. The parentheses and connectors stay where they are.';
  if (!(await builder.desk.session.holdMode({ title: 'Moving the line', text, handlers })))
    edited.change(before);
}

/**
 * Lets the user mark lines to nest. If parentheses open or close here, their lines start out marked, so that Enter
 * alone removes them.
 */
export async function nestLines({ builder, edited }: LineEditing): Promise<void> {
  const { under, lines, index } = edited.level;
  const [first, last] = nestsOf(lines).find((nest) => nest.includes(index)) ?? [index, index];
  let end = first === last ? index + (index + 1 < lines.length ? 1 : 0) : first + last - index;
  const mark = (step: number) => (): void => {
    end = Math.max(0, Math.min(end + step, lines.length - 1));
    edited.marked = [Math.min(index, end), Math.max(index, end)];
    edited.goTo([...under, end]);
  };
  mark(0)();
  const handlers = {
    'move.up': { run: mark(-1), hint: 'Mark' },
    'move.down': { run: mark(1), hint: 'Mark' },
  };
  const text =
    'Mark lines with Up and Down. Enter puts parentheses around them, or takes away those that they have.';
  const isAccepted = await builder.desk.session.holdMode({ title: 'Mark the lines to nest', text, handlers });
  const nest = edited.marked!;
  edited.marked = undefined;
  if (!isAccepted) return;
  if (!hasNest(lines, nest) && !canNest(lines, nest))
    throw new UserError(
      'These parentheses would cross others. Mark lines that lie wholly inside or around the others.',
    );
  edited.change({ under, lines: toggleNest(lines, nest), index });
}

/** Gives the connector that ends the cursor's row, or else the nearest one after or before it. */
function nearestConnector({ rows, scroller }: EditedLines): OutlineRow['end'] {
  return (rows.slice(scroller.index).find(({ end }) => end) ?? rows.findLast(({ end }) => end))?.end;
}

/** Returns the reason why an action cannot run if no two lines are joined. */
export function needsConnector({ edited }: LineEditing): string | undefined {
  return nearestConnector(edited) ? undefined : 'This needs at least two lines. Add another first.';
}

/** Switches the connector at the cursor between And and Or. */
export function switchConnector({ edited }: LineEditing): void {
  const { connector, path } = nearestConnector(edited)!;
  const [level, row] = [edited.levelOf(path), edited.scroller.index];
  edited.change({
    ...level,
    lines: withConnector(level.lines, level.index, connector === '.AND.' ? '.OR.' : '.AND.'),
  });
  edited.scroller.moveTo(row);
}
