import { basename } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { PARTS, type SectionName } from '../../reports/design-keys.ts';
import { EXTENSIONS, keysOf, type Part } from '../../reports/design.ts';
import { askNameToSave } from '../choosers/ask-file-name.ts';
import type { Action } from '../session/action.ts';
import { askKey } from './ask-key.ts';
import type { LayoutDraft } from './layout-draft.ts';
import { askParameters, requestOf } from './report-run.ts';
import { showReport } from './viewer-window.ts';

/** These are the names by which the report designer shows the parts of a design. */
export const PART_TITLES: Readonly<Record<SectionName, string>> = {
  report: 'Page',
  label: 'Sheet',
  column: 'Column',
  group: 'Group',
  total: 'Total',
  line: 'Line',
  question: 'Question',
};
const PART_HELP: Readonly<Partial<Record<SectionName, string>>> = {
  column: 'A field or an expression',
  group: 'Rows that belong together, inside the groups above',
  total: 'A sum, a count, an average or the like',
  line: 'A field or an expression',
  question: 'A value that is asked for each time',
};

/** Asks for a new part, and puts it after the last of its kind. */
async function add(draft: LayoutDraft): Promise<void> {
  const kinds = PARTS[draft.kind];
  const items = kinds.map((name) => ({ label: PART_TITLES[name], detail: PART_HELP[name], value: name }));
  const name = await draft.desk.session.pickFrom('Add what?', items, {
    help: 'Enter on the new line then sets the rest.',
    placement: draft.placement,
  });
  if (!name) return;
  const values: Record<string, string> = {};
  for (const [key, about] of keysOf(name).slice(0, name === 'question' ? 2 : 1)) {
    const value = await askKey(draft, about, undefined, true);
    if (!value) return;
    values[key] = value;
  }
  const place = draft.parts.findLastIndex((part) => kinds.indexOf(part.name) <= kinds.indexOf(name)) + 1;
  draft.change(draft.parts.toSpliced(place, 0, { name, values }), place);
}

async function change(draft: LayoutDraft): Promise<void> {
  const { index } = draft.scroller;
  for (let last: number | undefined; ;) {
    const { name, values } = draft.parts[index]!;
    const keys = keysOf(name);
    const items = keys.map(([key, { title, help, takes }], value) => ({
      label: title,
      detail: values[key] ?? (takes === 'flag' ? 'off' : ' '),
      note: help,
      value,
    }));
    last = await draft.desk.session.pickFrom(PART_TITLES[name], items, {
      help: 'Enter changes a line. Esc goes back to the design.',
      placement: draft.placement,
      current: last,
      enterHint: 'Change',
    });
    if (last === undefined) return;
    const [key, about] = keys[last]!;
    const value = await askKey(draft, about, values[key], index > 0 && (last === 0 || name === 'question'));
    if (value !== undefined)
      draft.change(draft.parts.with(index, { name, values: { ...values, [key]: value || undefined } }));
  }
}

async function move(draft: LayoutDraft): Promise<void> {
  const [before, start] = [draft.parts, draft.scroller.index];
  const by = (step: number): { run: () => void } => ({
    run() {
      const { parts, scroller } = draft;
      const [own, other]: (Part | undefined)[] = [parts[scroller.index], parts[scroller.index + step]];
      if (own!.name === other?.name)
        draft.change(
          parts.with(scroller.index, other).with(scroller.index + step, own!),
          scroller.index + step,
        );
    },
  });
  const handlers = { 'move.up': by(-1), 'move.down': { ...by(1), hint: 'Move' } };
  const text = 'Up and Down move it among those of its kind.';
  if (!(await draft.desk.session.holdMode({ title: 'Moving', text, handlers }))) draft.change(before, start);
}

async function view(draft: LayoutDraft): Promise<void> {
  const { desk, design } = draft;
  const variables = await askParameters(desk, design);
  if (variables) await showReport(desk, requestOf(desk.shown, design, variables));
}

async function save(draft: LayoutDraft): Promise<void> {
  const { session, workspace } = draft.desk;
  workspace.access.check('saveOwnFiles', 'The design cannot be saved');
  if (draft.fault) throw new UserError(draft.fault);
  const [extension, help] = [EXTENSIONS[draft.kind], '"dbfdesk report TABLE --form NAME" runs it.'];
  const named = draft.path ? undefined : await askNameToSave(draft.desk, 'design', extension, help);
  const path = draft.path ? (findFile(draft.path) ?? draft.path) : named?.path;
  if (!path) return;
  const shown = named ? named.name + extension : basename(draft.path!);
  await workspace.access.files.saveText(path, () => draft.text);
  draft.markSaved(path);
  session.notify(`${shown} is saved.`);
}

function quit({ hasChanges, desk, close }: LayoutDraft): Promise<void> {
  const loss = hasChanges && 'Your changes are not saved, and will be lost.';
  return desk.session.closeIfAgreed('designer', loss, close);
}

function needsPart({ scroller }: LayoutDraft): string | undefined {
  return scroller.index === 0 ? 'The first line is always there. Go to another.' : undefined;
}

/** These are the actions of the report designer. */
export const LAYOUT_MENU: readonly Action<LayoutDraft>[] = [
  { id: 'layout.add', title: 'Add', help: 'Add a column, a group, a total, a line or a question', run: add },
  { id: 'layout.change', title: 'Change', help: 'Change what stands on this line', run: change },
  { id: 'layout.move', title: 'Move', help: 'Move this line up or down', whyNot: needsPart, run: move },
  {
    id: 'layout.delete',
    title: 'Delete',
    help: 'Remove this line',
    whyNot: needsPart,
    run: (draft) => draft.change(draft.parts.toSpliced(draft.scroller.index, 1)),
  },
  {
    id: 'layout.view',
    title: 'View',
    help: 'Run the design on all the rows',
    whyNot: ({ fault }) => fault,
    run: view,
  },
  { id: 'layout.save', title: 'Save', help: 'Save the design beside the table', run: save },
  { id: 'layout.quit', title: 'Quit', help: 'Leave the designer', run: quit },
];
