// This file plays a macro with nobody at the keyboard.
import { messageOf, UserError } from '../base/user-error.ts';
import type { Desk } from '../screens/desk/desk.ts';
import { openDesk, type DeskStart } from '../screens/open-desk.ts';
import type { Session } from '../screens/session/session.ts';
import type { Workspace } from '../workspace/workspace.ts';
import type { Macro, Step } from './parse-macro.ts';
import { playSteps, screenOf, type Playing } from './play-steps.ts';

const LOOKS: readonly Step['kind'][] = ['expect', 'refuse', 'screen'];
const ASKING_SCREENS = ['list', 'input', 'menu'];

/**
 * Throws if the macro leaves work unsaved or a question open. It may end on an open list only if its last step looks
 * at the screen.
 */
function checkEnd({ layers, top, isEnded }: Session, last: Step | undefined): void {
  const unsaved = layers.find((layer) => layer.unsaved)?.unsaved;
  if (unsaved) throw new UserError(`The macro ends before ${unsaved} is saved. Add {Ctrl+W} to save it.`);
  if (isEnded || !top || !(ASKING_SCREENS.includes(top.screen) || top.question)) return;
  if (top.isQuestion || !last || !LOOKS.includes(last.kind))
    throw new UserError(
      `The macro ends while "${top.screen === 'menu' ? 'the menu' : (top.question ?? top.help.title)}" waits for an answer. Answer it, or add {Esc}.`,
    );
}

/** Opens the desk on which a macro runs from the command line. */
export function unattendedDesk(
  macro: Macro,
  workspace: Workspace,
  start: Omit<DeskStart, 'isUnattended' | 'keymap'>,
): Desk {
  return openDesk(workspace, { ...start, isUnattended: true, keymap: macro.steps[0]?.keymap ?? 'classic' });
}

/** Plays a macro to its end, and closes the desk. Returns the last screen, or throws an error that includes it. */
export async function playMacro(
  macro: Macro,
  desk: Desk,
  playing: Omit<Playing, 'checkEnd'> = {},
): Promise<string> {
  const { session } = desk;
  try {
    await playSteps(macro, desk, { ...playing, checkEnd });
    return screenOf(session);
  } catch (error) {
    throw new UserError(`${messageOf(error)}\n\n${screenOf(session).trimEnd()}`);
  } finally {
    session.end();
    desk.workspace.closeAll();
  }
}
