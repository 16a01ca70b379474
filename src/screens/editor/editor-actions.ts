import { attempt, UserError } from '../../base/user-error.ts';
import type { Filter } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import {
  canNest,
  deleteLine,
  hasNest,
  insertLine,
  linesOf,
  nestsOf,
  replaceLine,
  swapLines,
  toggleNest,
  withConnector,
  type Connector,
} from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { withCaseSwitched, writeTerm } from '../../query/conditions/write-term.ts';
import { faultOfQuery } from '../../workspace/queries.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import type { Action } from '../session/action.ts';
import { askCondition, chooseConnector, composeLine, FINISH } from './compose-line.ts';
import type { Draft } from './draft.ts';
import { saveDraft } from './save-draft.ts';

/** Is what the actions of the query editor work on. */
export interface Editor {
  readonly draft: Draft;
  /** This leaves the editor, and is given the filter to use if there is one. */
  readonly close: (filter?: Filter) => void;
}

function needsLine({ draft }: Editor): string | undefined {
  return draft.lines.length === 0 ? 'The query has no lines yet. Add one first.' : undefined;
}

function needsTwoLines({ draft }: Editor): string | undefined {
  return draft.lines.length < 2 ? 'This needs at least two lines. Add another first.' : undefined;
}

async function use({ draft, close }: Editor): Promise<void> {
  const { workspace, area } = draft.desk;
  const isSaved = !area.isResult;
  if (isSaved && !(await saveDraft(draft))) return;
  const query = isSaved ? draft.query : draft.queryWith(draft.condition);
  const fault = isSaved ? undefined : faultOfQuery(workspace, area, { ...query, relations: [] }, 'keep');
  if (fault) throw fault;
  const variables = await askAnswers(draft.desk, query, draft.answers);
  if (variables) close({ query, variables, isSaved });
}

async function addLines(editor: Editor): Promise<void> {
  const { draft } = editor;
  draft.scroller.moveTo(Infinity);
  let next: Connector | typeof FINISH | undefined =
    draft.lines.length === 0 ? '.AND.' : await chooseConnector(draft, 'Join the new line with', false);
  while (next === '.AND.' || next === '.OR.') {
    const index = draft.lines.length;
    // The connector shows on the line above while the new line is put together.
    draft.lines = withConnector(draft.lines, index - 1, next);
    const text = await composeLine(draft, { index, isNew: true });
    if (text === undefined || text === FINISH) return text === FINISH ? use(editor) : undefined;
    draft.change(insertLine(draft.lines, index, text, next), index);
    next = await chooseConnector(draft, 'Then', true);
  }
  if (next === FINISH) await use(editor);
}

async function changeLine(editor: Editor): Promise<void> {
  const { draft } = editor;
  const { index } = draft;
  if (draft.lines.length === 0) return addLines(editor);
  const present = draft.lines[index]!.text;
  const term = readTerm(present);
  const text = await (term
    ? composeLine(draft, { index, isNew: false }, term)
    : askCondition(draft, `Line ${index + 1} as xBase text`, present));
  if (text === FINISH) await use(editor);
  else if (text !== undefined) draft.change(replaceLine(draft.lines, index, text));
}

async function insertBefore(editor: Editor): Promise<void> {
  const { draft } = editor;
  const { index } = draft;
  const text = await composeLine(draft, { index, isNew: true });
  if (text === undefined || text === FINISH) return text === FINISH ? use(editor) : undefined;
  const lines = insertLine(draft.lines, index, text, '.AND.');
  draft.change(lines, index);
  if ((await chooseConnector(draft, 'Join it to the next line with', false)) === '.OR.')
    draft.change(withConnector(lines, index, '.OR.'));
}

async function moveLine({ draft }: Editor): Promise<void> {
  const { lines, index } = draft;
  const by = (step: number) => (): void => {
    if (draft.lines[draft.index + step])
      draft.change(swapLines(draft.lines, draft.index, draft.index + step), draft.index + step);
  };
  const handlers = {
    'move.up': { run: by(-1), hint: 'Move up' },
    'move.down': { run: by(1), hint: 'Move down' },
  };
  const text = 'Up and Down move the test on this line. The parentheses and connectors stay where they are.';
  if (!(await draft.desk.session.holdMode({ title: 'Moving the line', text, handlers })))
    draft.change(lines, index);
}

/**
 * Lets the user mark lines to nest. If parentheses open or close here, their lines start out marked, so that Enter
 * alone removes them.
 */
async function nestLines({ draft }: Editor): Promise<void> {
  const { lines, index } = draft;
  const [first, last] = nestsOf(lines).find((nest) => nest.includes(index)) ?? [index, index];
  let end = first === last ? index + (index + 1 < lines.length ? 1 : 0) : first + last - index;
  const mark = (step: number) => (): void => {
    end = Math.max(0, Math.min(end + step, lines.length - 1));
    draft.marked = [Math.min(index, end), Math.max(index, end)];
    draft.scroller.moveTo(end);
  };
  mark(0)();
  const handlers = {
    'move.up': { run: mark(-1), hint: 'Mark' },
    'move.down': { run: mark(1), hint: 'Mark' },
  };
  const text =
    'Mark lines with Up and Down. Enter puts parentheses around them, or takes away those that they have.';
  const isAccepted = await draft.desk.session.holdMode({ title: 'Mark the lines to nest', text, handlers });
  const nest = draft.marked!;
  draft.marked = undefined;
  if (!isAccepted) return;
  if (!hasNest(lines, nest) && !canNest(lines, nest))
    throw new UserError(
      'These parentheses would cross others. Mark lines that lie wholly inside or around the others.',
    );
  draft.change(toggleNest(lines, nest), index);
}

function switchConnector({ draft }: Editor): void {
  const index = Math.min(draft.index, draft.lines.length - 2);
  draft.change(
    withConnector(draft.lines, index, draft.lines[index]!.connector === '.AND.' ? '.OR.' : '.AND.'),
  );
}

function whyNoCase(editor: Editor): string | undefined {
  const { draft } = editor;
  const term = readTerm(draft.lines[draft.index]?.text ?? '');
  const type =
    term && term.values.length > 0 && attempt(() => compileExpression(term.left, draft.scope()).type);
  return (
    needsLine(editor) ?? (type === 'C' ? undefined : 'Only a line that compares text can ignore letter case.')
  );
}

function switchCase({ draft }: Editor): void {
  const term = withCaseSwitched(readTerm(draft.lines[draft.index]!.text)!);
  draft.change(replaceLine(draft.lines, draft.index, writeTerm(term, draft.scope())));
}

async function editText({ draft }: Editor): Promise<void> {
  const condition = await askCondition(draft, 'The whole condition as xBase text', draft.condition);
  if (condition !== undefined) draft.change(linesOf(condition));
}

async function save({ draft }: Editor): Promise<void> {
  if (await saveDraft(draft)) draft.desk.session.notify(`${draft.query.name} is saved.`);
}

async function quit({ draft, close }: Editor): Promise<void> {
  if (!draft.hasChanges || draft.lines.length === 0) return close();
  if (draft.desk.area.isResult)
    return draft.desk.session.closeIfAgreed('editor', 'The changes will be lost.', close);
  const items = [
    { label: 'Save', detail: 'Save the query, then leave', value: 'save' },
    { label: 'Discard', detail: 'Leave, and lose the changes', value: 'discard' },
  ];
  const choice = await draft.desk.session.pickFrom('The changes are not saved', items, {
    help: 'Esc goes back to the editor.',
  });
  if (choice === 'discard' || (choice === 'save' && (await saveDraft(draft)))) close();
}

/** This action adds lines at the end. An empty query starts with it. */
export const ADD_LINES: Action<Editor> = {
  id: 'editor.add',
  title: 'Add',
  help: 'Add lines at the end',
  run: addLines,
};

/** These are the actions of the query editor. */
export const EDITOR_MENU: readonly Action<Editor>[] = [
  ADD_LINES,
  {
    id: 'editor.change',
    title: 'Change',
    help: 'Change the field, comparison or value of this line',
    run: changeLine,
  },
  {
    id: 'editor.insert',
    title: 'Insert',
    help: 'Insert a line above this one',
    whyNot: needsLine,
    run: insertBefore,
  },
  {
    id: 'editor.delete',
    title: 'Delete',
    help: 'Delete this line',
    whyNot: needsLine,
    run: ({ draft }) => draft.change(deleteLine(draft.lines, draft.index)),
  },
  {
    id: 'editor.move',
    title: 'Move',
    help: 'Move this line up or down',
    whyNot: needsTwoLines,
    run: moveLine,
  },
  {
    id: 'editor.nest',
    title: 'Nest',
    help: 'Put parentheses around some lines, or take them away',
    details: 'And is worked out before Or. To ask for "A, and either B or C", nest the lines of B and C.',
    whyNot: needsTwoLines,
    run: nestLines,
  },
  {
    id: 'editor.join',
    title: 'Join',
    help: 'Switch the end of this line between And and Or',
    whyNot: needsTwoLines,
    run: switchConnector,
  },
  {
    id: 'editor.case',
    title: 'Letters',
    help: 'Make this line ignore letter case, or heed it again',
    whyNot: whyNoCase,
    run: switchCase,
  },
  { id: 'editor.text', title: 'Text', help: 'Type or edit the whole condition as xBase text', run: editText },
  {
    id: 'editor.save',
    title: 'Save',
    help: 'Save the query and go on editing',
    whyNot: (editor) =>
      editor.draft.desk.area.isResult
        ? 'A query on a result cannot be saved. Use shows its rows.'
        : needsLine(editor),
    run: save,
  },
  { id: 'editor.use', title: 'Use', help: 'Save the query and show its rows', whyNot: needsLine, run: use },
  { id: 'editor.quit', title: 'Quit', help: 'Leave the editor', run: quit },
];
