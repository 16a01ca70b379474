// The variables of the environment that dbfdesk reads for itself. A program's GETENV() asks `Access` instead.
import { availableParallelism, homedir } from 'node:os';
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

/** Gives the most threads that a job may use, which is DBFDESK_THREADS, or else the number of processors. */
export function threadLimit(): number {
  const chosen = Math.floor(Number(process.env.DBFDESK_THREADS));
  return chosen >= 1 ? chosen : availableParallelism();
}
