import { UserError } from '../../base/user-error.ts';
import type { Filter } from '../../engine/work-area.ts';
import { writeQuantified } from '../../query/conditions/child-test.ts';
import { comparesText } from '../../query/conditions/ignore-case.ts';
import { conditionInWords } from '../../query/conditions/in-words.ts';
import { deleteLine, linesJoinedByAnd } from '../../query/conditions/lines.ts';
import type { OutlineRow } from '../../query/conditions/outline.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { withCaseSwitched, writeTerm } from '../../query/conditions/write-term.ts';
import { faultOfQuery } from '../../workspace/queries.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import { manyAliases } from '../choosers/linked-pages.ts';
import type { Action } from '../session/action.ts';
import { askCondition, composeLine } from './compose-line.ts';
import type { Draft } from './draft.ts';
import {
  addLines,
  changeLine,
  deleteThisLine,
  insertBefore,
  moveLine,
  needsConnector,
  needsLine,
  needsTwoLines,
  nestLines,
  replaceThisLine,
  switchConnector,
  type LineEditing,
} from './line-actions.ts';
import { saveDraft } from './save-draft.ts';

/** Is what the actions of the query editor work on. */
export interface Editor extends LineEditing {
  readonly draft: Draft;
  /** This leaves the editor, and is given the filter to use if there is one. */
  readonly close: (filter?: Filter) => void;
}

/** Tells whether Use saves the query first. Under Ask it does so only once the query has a name. */
function savesOnUse({ desk, isAsked, query }: Draft): boolean {
  return !desk.area.isResult && !(isAsked && query.name === '');
}

async function use({ draft, close }: Pick<Editor, 'draft' | 'close'>): Promise<void> {
  const { workspace, area } = draft.desk;
  const isSaved = savesOnUse(draft);
  if (isSaved && !(await saveDraft(draft))) return;
  const query = isSaved ? draft.query : draft.queryWith(draft.condition);
  const fault = isSaved ? undefined : faultOfQuery(workspace, area, { ...query, relations: [] }, 'keep');
  if (fault) throw fault;
  const variables = await askAnswers(draft.desk, query, draft.answers);
  const title = draft.isAsked ? conditionInWords(query.condition, draft.scope()) : undefined;
  if (variables) close({ query, variables, isSaved, title });
}

/** Joins a draft to the window that edits it. */
export function editorOf(draft: Draft, close: Editor['close']): Editor {
  return {
    draft,
    close,
    builder: draft,
    edited: draft.edited,
    compose: (place) => composeLine(draft, place),
    finish: () => use({ draft, close }),
    get finishHint() {
      return draft.isAsked && !savesOnUse(draft) ? 'Show rows' : 'Save and use';
    },
  };
}

function whyNoCase(editor: Editor): string | undefined {
  const isText = comparesText(editor.edited.row?.text ?? '', editor.draft.scope());
  return needsLine(editor) ?? (isText ? undefined : 'Only a line that compares text can ignore letter case.');
}

function switchCase({ draft, edited }: Editor): void {
  replaceThisLine(edited, writeTerm(withCaseSwitched(readTerm(edited.row!.text)!), draft.scope()));
}

async function testAnyRecord({ draft, edited }: Editor): Promise<void> {
  draft.many = await manyAliases(draft);
  const { row, level } = edited;
  const alias = draft.firstOnlyIn(row!);
  if (!alias) throw new UserError('This line does not test just the first of many related records.');
  // All the lines that spoke of the first record together must go on speaking of one record.
  const rowAt = (index: number): OutlineRow =>
    edited.rows.find(({ path }) => path.join() === [...level.under, index].join())!;
  const [index, ...others] = linesJoinedByAnd(level.lines, level.index).filter(
    (at) => draft.firstOnlyIn(rowAt(at)) === alias,
  ) as [number, ...number[]];
  const text = writeQuantified(
    'any',
    alias,
    [index, ...others].map((at) => level.lines[at]!.text).join(' .AND. '),
  );
  replaceThisLine(edited, text, { ...level, lines: others.reduceRight(deleteLine, level.lines), index });
  edited.goTo([...level.under, index, 0]);
}

async function editText({ draft, edited }: Editor): Promise<void> {
  const condition = await askCondition(draft, 'The whole condition as xBase text', draft.condition);
  if (condition !== undefined) edited.replaceAll(condition);
}

function whyNoSave({ desk }: Draft): string | undefined {
  return desk.area.isResult
    ? 'A query on a result cannot be saved. Use shows its rows.'
    : desk.workspace.libraryOf(desk.area).whyReadOnly;
}

async function save({ draft }: Editor): Promise<void> {
  if (await saveDraft(draft)) draft.desk.session.notify(`${draft.query.name} is saved.`);
}

async function quit({ draft, close }: Editor): Promise<void> {
  if (!draft.hasChanges || draft.condition === '') return close();
  if (whyNoSave(draft)) return draft.desk.session.closeIfAgreed('editor', 'The changes will be lost.', close);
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
    run: deleteThisLine,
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
    whyNot: needsConnector,
    run: switchConnector,
  },
  {
    id: 'editor.case',
    title: 'Letters',
    help: 'Make this line ignore letter case, or heed it again',
    whyNot: whyNoCase,
    run: switchCase,
  },
  {
    id: 'editor.anyrecord',
    title: 'First',
    help: 'Make a line that tests only the first related record test any of them',
    whyNot: needsLine,
    run: testAnyRecord,
  },
  { id: 'editor.text', title: 'Text', help: 'Type or edit the whole condition as xBase text', run: editText },
  {
    id: 'editor.save',
    title: 'Save',
    help: 'Save the query and go on editing',
    whyNot: (editor) => whyNoSave(editor.draft) ?? needsLine(editor),
    run: save,
  },
  {
    id: 'editor.use',
    title: 'Use',
    help: 'Show the rows. Except under Ask, the query is saved first',
    whyNot: needsLine,
    run: use,
  },
  { id: 'editor.quit', title: 'Quit', help: 'Leave the editor', run: quit },
];
