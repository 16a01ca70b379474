// This file decides which form the Record menu opens.
import { extname, join } from 'node:path';
import { findFile, isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { needsColumn, needsFile, needsTable, type Desk, type FormStart } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import type { Menu } from '../session/action.ts';

const EXTENSION = '.wfm';

async function useForm({ session, workspace, folder, area }: Desk): Promise<void> {
  const items = workspace.access.files
    .namesIn(folder)
    .filter((name) => extname(name).toLowerCase() === EXTENSION)
    .sort()
    .map((label) => ({ label, value: label }));
  if (items.length === 0)
    throw new UserError(`There is no ${EXTENSION} file beside this table. Record, Layout, Write makes one.`);
  const help = 'A form file is a program. It runs whenever you change or add a record in a form.';
  const name = await session.pickUnderMenu('Form file', items, { help });
  if (name === undefined) return;
  area.layout = { ...area.layout, form: join(folder, name) };
  session.notify(`Record, Form and Record, Append now use ${name}.`);
}

async function writeForm(desk: Desk): Promise<void> {
  const { session, workspace, folder, area } = desk;
  const prompt = {
    title: 'Write the form as',
    help: 'The file is made beside the table. At the dot prompt, MODIFY COMMAND edits it and DO runs it.',
    proposed: area.alias.toLowerCase() + EXTENSION,
  };
  const name = await session.askUnderMenu(prompt, (text) => {
    if (/^[^/\\]+$/.test(text.trim())) return text.trim().replace(/(\.wfm)?$/i, EXTENSION);
    throw new UserError('Type a name, with no folder.');
  });
  if (name === undefined) return;
  const path = findFile(join(folder, name)) ?? join(folder, name);
  if (!(await mayWrite(desk, name, isFile(path)))) return;
  const { formSource } = await import('../entry/form-source.ts');
  await workspace.access.files.saveText(
    path,
    () => formSource(area.table, area.alias, workspace),
    area.table.path,
  );
  session.notify(`${name} is written. Record, Layout, Use puts it to use.`);
}

/** Opens a record in the table's form file if it has been given one, and otherwise in the generated form. With the cursor
 * in the lower window, a new record is a child of the row in the upper one. */
export async function showRecord(desk: Desk, start: FormStart): Promise<void> {
  const { form } = desk.area.layout;
  if (typeof start !== 'number' && desk.open.children?.hasFocus)
    return (await import('../entry/line-form.ts')).addToLowerWindow(desk);
  if (form === undefined) return (await import('../entry/generated-form.ts')).showForm(desk, start);
  return (await desk.programs()).showFormFile(form, start);
}

/** The Record, Layout menu chooses between the generated form and a form file. */
export const FORM_LAYOUT_MENU: Menu<Desk> = {
  title: 'Layout',
  help: 'Use a form of your own',
  items: [
    {
      id: 'form.use',
      title: 'Use',
      help: 'Use a form file in place of the generated form',
      whyNot: needsFile,
      run: useForm,
    },
    {
      id: 'form.write',
      title: 'Write',
      help: 'Write the generated form as a .wfm file, to start from',
      whyNot: (desk) =>
        needsColumn(desk) ??
        needsFile(desk) ??
        desk.workspace.access.whyNot('saveOwnFiles', 'No form can be saved'),
      run: writeForm,
    },
    {
      id: 'form.generated',
      title: 'Generated',
      help: 'Go back to the generated form',
      whyNot: (desk) =>
        needsTable(desk) ??
        (desk.area.layout.form === undefined ? 'The generated form is in use already.' : undefined),
      run: ({ area }) => void (area.layout = { ...area.layout, form: undefined }),
    },
  ],
};
