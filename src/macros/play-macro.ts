import { writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { fileError, messageOf, UserError } from '../data/user-error.ts';
import { openDesk, type DeskStart } from '../screens/open-desk.ts';
import type { Session } from '../screens/session.ts';
import type { Workspace } from '../workspace/workspace.ts';
import type { Macro, Step } from './parse-macro.ts';

/** A slip in a macro must not write a screen over live data. */
const DATA_FILES = /^\.(dbf|dbt|fpt|dbc|dct|qdb|[cmni]dx|ntx|cpg|keys|view|popup|ini)$/i;

function screenOf(session: Session): string {
  return `${session.draw().lines().join('\n')}\n`;
}

/** A count must not match the end of a larger one: 23 rows is not 223 rows. */
function shows(screen: string, text: string): boolean {
  for (let at = screen.indexOf(text); at >= 0; at = screen.indexOf(text, at + 1)) {
    const isInsideNumber = /^\d.* rows?$/.test(text) && /\d,?$/.test(screen.slice(Math.max(0, at - 2), at));
    if (!isInsideNumber) return true;
  }
  return false;
}

function saveScreen(file: string, screen: string): void {
  if (DATA_FILES.test(extname(file)))
    throw new UserError(`A screen may not be saved as ${file}. Use a name that ends in .txt.`);
  try {
    writeFileSync(file, screen);
  } catch (error) {
    throw fileError(error, 'write', file);
  }
}

async function settle(session: Session): Promise<void> {
  await session.idle();
  if (session.problem !== undefined) throw new UserError(session.problem);
}

async function play(step: Step, session: Session): Promise<void> {
  if (session.isEnded)
    throw new UserError('The program was left before this line. Remove the line, or the keys that leave.');
  if (step.kind === 'screen') return saveScreen(step.file, screenOf(session));
  if (step.kind !== 'input') {
    const isWanted = step.kind === 'expect';
    if (shows(screenOf(session), step.text) === isWanted) return;
    throw new UserError(`The screen ${isWanted ? 'does not show' : 'shows'} "${step.text}".`);
  }
  for (let left = step.times; left > 0; left--) {
    // Drawing is what a person would see before each key. It also retires the notices that have been seen.
    session.draw();
    session.send(step.input);
    await settle(session);
  }
}

/** Plays a macro on the real screens, with no terminal. Returns the last screen, or throws with it. */
export async function playMacro(
  macro: Macro,
  workspace: Workspace,
  start: Omit<DeskStart, 'isUnattended' | 'keymap'>,
): Promise<string> {
  const desk = openDesk(workspace, { ...start, isUnattended: true, keymap: macro.keymap });
  const { session } = desk;
  let line = macro.steps[0]?.line ?? 1;
  try {
    await settle(session);
    for (const step of macro.steps) {
      line = step.line;
      await play(step, session);
    }
    const unsaved = session.layers.find((layer) => layer.unsaved)?.unsaved;
    if (unsaved) throw new UserError(`The macro ends before ${unsaved} is saved. Add {Ctrl+W} to save it.`);
    return screenOf(session);
  } catch (error) {
    throw new UserError(`${macro.path}:${line}: ${messageOf(error)}\n\n${screenOf(session).trimEnd()}`);
  } finally {
    session.end();
    desk.workspace.closeAll();
  }
}
