import { openSync } from 'node:fs';
import { isatty, ReadStream, WriteStream } from 'node:tty';
import { UserError } from '../base/user-error.ts';
import { interactiveMacros } from '../macros/interactive-macros.ts';
import { openDesk, type DeskStart } from '../screens/open-desk.ts';
import { runOnTerminal, type Terminal } from '../screens/terminal/on-terminal.ts';
import { rescuedSourcesNotice } from '../workspace/files/rescued-sources.ts';
import { openTables, type OpenOptions } from './open-tables.ts';
import { STDIN, STDOUT } from './output.ts';

/** What a subcommand may add to the full screen. `greeting` is shown as its first notice. */
export interface FullScreenOptions extends Pick<DeskStart, 'onOpen' | 'onUse'> {
  readonly greeting?: string;
  /** True if standard output is for a result, and may be a pipe. The screen is then drawn on the terminal directly. */
  readonly isOutputTaken?: boolean;
}

const NO_TERMINAL =
  'The full screen needs a terminal. Without one, use "dbfdesk list" for rows, or "dbfdesk run" to play a macro. Over SSH, add -t.';

/**
 * Opens /dev/tty, if there is one. Node follows a resize only for its own standard streams, so the terminal is asked
 * for its size anew after each.
 */
function controllingTerminal(): Terminal | undefined {
  const open = (): WriteStream => new WriteStream(openSync('/dev/tty', 'w'));
  try {
    const output = open();
    process.on('SIGWINCH', () => {
      const fresh = open();
      Object.assign(output, { columns: fresh.columns, rows: fresh.rows }).emit('resize');
      fresh.destroy();
    });
    return { input: new ReadStream(openSync('/dev/tty', 'r')), output };
  } catch {
    return undefined;
  }
}

/** Gives the terminal to draw on, or undefined if there is none. */
export function findTerminal(isOutputTaken = false): Terminal | undefined {
  const isStandard = isatty(STDIN) && isatty(STDOUT);
  const terminal = isStandard
    ? { input: process.stdin, output: process.stdout }
    : isOutputTaken && controllingTerminal();
  if (!terminal) return undefined;
  // A serial line, or a terminal that nobody has sized, reports no size.
  terminal.output.columns ||= 80;
  terminal.output.rows ||= 24;
  return terminal;
}

/** Opens the tables, and runs the full screen until the user leaves. */
export async function showFullScreen(
  names: readonly string[],
  options: OpenOptions,
  { greeting, isOutputTaken, ...hooks }: FullScreenOptions = {},
): Promise<void> {
  const warnings: string[] = [];
  const { workspace, ...opened } = await openTables(names, options, (warning) => warnings.push(warning));
  const terminal = findTerminal(isOutputTaken);
  if (!terminal) throw new UserError(NO_TERMINAL);
  const size = { width: terminal.output.columns, height: terminal.output.rows };
  const desk = openDesk(workspace, {
    ...opened,
    ...hooks,
    size,
    warnings: [...warnings],
    isUnattended: false,
    macros: interactiveMacros,
  });
  for (const notice of [greeting, rescuedSourcesNotice(workspace.access)])
    if (notice) desk.session.notify(notice);
  await runOnTerminal(desk, terminal);
}
