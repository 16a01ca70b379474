// This file lets the user pick a block of earlier commands at the dot prompt, to run it again or to keep it.
import { UserError } from '../../base/user-error.ts';
import type { Desk } from '../desk/desk.ts';

const HELP =
  'The block is the two commands that you pick and all between them. The latest command is at the bottom.';

/** Asks for the first and the last command of a block, and gives its commands. `verb` says what will be done with it. */
export async function pickBlock({ session, commands }: Desk, verb: string): Promise<string[] | undefined> {
  const lines = commands.withRepeats;
  if (lines.length === 0) throw new UserError('There are no earlier commands yet. Type some first.');
  const items = lines.map((label, value) => ({ label, note: label, value }));
  const options = { help: HELP, current: lines.length - 1 };
  const first = await session.pickFrom(`${verb} from which command?`, items, options);
  if (first === undefined) return undefined;
  const last = await session.pickFrom('Up to which command?', items.slice(first), options);
  return last === undefined ? undefined : lines.slice(first, last + 1);
}

/** Asks for a block and a name, and saves the block as a program in a folder. */
export async function saveBlock(desk: Desk, folder: string): Promise<void> {
  desk.workspace.access.check('writeFiles');
  const lines = await pickBlock(desk, 'Save');
  if (!lines) return;
  const { saveAsProgram } = await import('../source/save-source.ts');
  // A number alone goes to that record only at the dot prompt.
  const program = lines.map((line) => line.replace(/^\d+$/, 'GO $&'));
  await saveAsProgram(desk, program, folder);
}
