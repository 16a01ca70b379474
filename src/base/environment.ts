// The variables of the environment that dbfdesk reads for itself. A program's GETENV() asks `Access` instead.
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Gives the folder of the user's own settings, keymap and recent tables. */
export function userFolder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  return join(XDG_CONFIG_HOME || APPDATA || join(homedir(), '.config'), 'dbfdesk');
}

/** Gives the variables that say what the terminal can draw. */
export function terminalVariables(): NodeJS.ProcessEnv {
  const { TERM, COLORTERM, NO_COLOR, LC_ALL, LC_CTYPE, LANG } = process.env;
  return { TERM, COLORTERM, NO_COLOR, LC_ALL, LC_CTYPE, LANG };
}
