// This file runs a program file for the editor, the navigator or any other screen.
import { basename, dirname, resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { admitProgram, runProgram } from '../../language/run.ts';
import { PROGRAM_EXTENSIONS } from '../../language/runtime/loader.ts';
import { Workspace } from '../../workspace/workspace.ts';
import type { Desk, RunOptions } from '../desk/desk.ts';
import { newDeskProgram, type DeskProgram } from '../program/desk-program.ts';
import { ProgramWindow } from '../program/program-window.ts';
import { DeskHost, type DebugHooks, type DebugState } from './desk-host.ts';

/** Holds the arguments with which the editor is sent to a line. */
type Fix = Parameters<DebugHooks['onFix']>;

/** Of a long output, only so many characters at its end are kept. */
const MOST_KEPT = 1_000_000;

/** Shows what a program has left: all that it printed if some has scrolled away, and else its last screen. */
async function showOutcome(
  { session }: Desk,
  { machine }: DeskProgram,
  path: string,
  printed: string,
): Promise<void> {
  const { desktop } = machine.output;
  const text = printed.replace(/^\n+/, '').replaceAll('\f', '\n');
  if (text.split('\n').length >= session.size.height)
    return session.tell({ title: `${basename(path)} has ended, and printed this`, text });
  if (desktop.picture().text.trim() === '') return session.notify(`${basename(path)} has ended.`);
  await session.show<void>((close) =>
    Object.assign(
      new ProgramWindow(
        desktop,
        () => false,
        () => close(),
      ),
      {
        hint: 'The program has ended. Press a key.',
      },
    ),
  );
}

/** Runs the program in the desk's present workspace. Gives the line that the user has asked to edit, if any. */
async function runHere(
  desk: Desk,
  state: DebugState,
  path: string,
  { isDebugged, args = [], folder = dirname(path), prepare }: RunOptions,
): Promise<Fix | undefined> {
  const program = newDeskProgram(desk, folder);
  const { machine, stage } = program;
  let fix: Fix | undefined;
  let printed = '';
  const host = new DeskHost(desk, machine, state, {
    onResume: () => stage.resume(),
    onFix: (...place) => void (fix = place),
  });
  stage.print = (text) => {
    printed += text;
    if (printed.length > 2 * MOST_KEPT) printed = printed.slice(-MOST_KEPT);
  };
  stage.draw(machine.output.desktop);
  try {
    prepare?.(machine);
    if (isDebugged) stopAtStart(host, path);
    await runProgram(machine, path, args, desk.options.given);
    if (!fix && !desk.session.isEnded) await showOutcome(desk, program, path, printed);
  } catch (error) {
    if (!host.seen || error !== host.seen) throw error;
  } finally {
    stage.hide();
    for (const pointer of [...machine.areas.open, ...machine.areas.apart]) machine.areas.close(pointer);
  }
  return fix;
}

/** Has a program stop before its own first line, and not in whatever its dialect runs ahead of that. */
function stopAtStart({ debug }: DeskHost, path: string): void {
  const { machine } = debug;
  admitProgram(machine, path);
  const [first] = machine.loader.entryOf(machine.loader.load(path, PROGRAM_EXTENSIONS)).lines;
  if (first) debug.stopAt(first);
}

/**
 * Runs a program as `dbfdesk do` would, in a workspace of its own, so that each run starts afresh and the user's
 * tables stay as they are. Gives the line that the user has asked to edit, if any.
 */
export async function runFile(
  desk: Desk,
  state: DebugState,
  path: string,
  options: RunOptions,
): Promise<Fix | undefined> {
  const { workspace: before, shown, sheet, session } = desk;
  const { access, settings, onWarning } = before;
  if (options.isDebugged) access.check('debugPrograms');
  if (before.transaction.isOpen)
    throw new UserError('A transaction is open. End it or roll it back before you run a program from here.');
  const own = new Workspace({ ...before.options, access, settings, onWarning });
  shown.release();
  shown.workspace = own;
  try {
    return await runHere(desk, state, resolve(path), options);
  } finally {
    own.closeAll();
    shown.workspace = before;
    if (sheet && !session.isEnded) await shown.refresh();
  }
}
