import { basename, dirname } from 'node:path';
import { isFolder } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { STARTUP_FILES } from '../engine/access.ts';
import { findMacro, parseMacro, type Macro } from '../macros/parse-macro.ts';
import { playMacro, unattendedDesk } from '../macros/play-macro.ts';
import type { Desk } from '../screens/desk/desk.ts';
import type { DeskStart } from '../screens/open-desk.ts';
import type { Size } from '../widgets/canvas.ts';
import { parseAssignments } from '../workspace/variables.ts';
import { accessFor, openTables } from './open-tables.ts';
import { printWarning } from './output.ts';
import { inDialect, type ProgramOptions } from './programs/program-options.ts';
import { ProgramOutput } from './programs/program-output.ts';
import { ProgressMeter, recordsOf } from './progress/progress-meter.ts';
import { stoppable } from './stop-signal.ts';
import { fillViewTotals } from './view-totals.ts';

/** The values of the flags of "dbfdesk run". */
export interface RunOptions extends ProgramOptions {
  readonly size: Size;
  readonly do?: string;
  readonly watch?: boolean;
  readonly step?: boolean;
}

/**
 * Plays a macro with a progress line. A long step shows its own progress, since the macro's lines say little about how
 * long it will take.
 */
async function playWithProgress(macro: Macro, desk: Desk, signal: AbortSignal): Promise<void> {
  const { session } = desk;
  const meter = new ProgressMeter();
  const steps = { title: basename(macro.path), total: macro.steps.length, unit: 'steps' };
  session.onChange = () => {
    const [{ longStep }, table] = [session, desk.workspace.current?.table];
    if (longStep && table) meter.report(recordsOf(longStep.title, table), longStep.task.progress);
  };
  await playMacro(macro, desk, {
    signal,
    before: (_, index) => meter.report(steps, index / steps.total),
  }).finally(() => meter.close());
}

async function programOf(
  { do: name }: RunOptions,
  print: (text: string) => void,
): Promise<DeskStart['program']> {
  if (name === undefined) return undefined;
  const { runOnDesk } = await import('../screens/program/desk-program.ts');
  return (desk) => runOnDesk(desk, name, print);
}

async function watch(macro: Macro, tables: readonly string[], options: RunOptions): Promise<void> {
  const [{ findTerminal }, { watchMacro }] = await Promise.all([
    import('./full-screen.ts'),
    import('../macros/watch-macro.ts'),
  ]);
  const terminal = findTerminal();
  if (!terminal) throw new UserError('Watching a run needs a terminal. Leave out --watch and --step.');
  const warnings: string[] = [];
  try {
    const { workspace, ...opened } = await openTables(tables, options, (warning) => warnings.push(warning));
    const desk = unattendedDesk(macro, workspace, {
      ...opened,
      size: options.size,
      program: await programOf(options, () => undefined),
    });
    await watchMacro(macro, desk, terminal, options.step ?? false);
  } finally {
    warnings.forEach(printWarning);
  }
}

/** Opens the tables and plays a macro on them, unattended or while the user watches. */
export async function runMacro(name: string, tables: readonly string[], given: RunOptions): Promise<void> {
  const options = given.do === undefined ? given : inDialect(dirname(given.do), given);
  const path = findMacro(name);
  // The macro is checked before any table is opened. It may include those beside it, and those in the data folder.
  const [first = '.'] = tables;
  const access = accessFor(isFolder(first) ? first : dirname(first), options);
  access.admit(dirname(path), ['.keys']);
  const text = STARTUP_FILES.readText(path, printWarning);
  const macro = parseMacro(access.files, path, text, parseAssignments(options.var ?? []));
  if (options.watch || options.step) return watch(macro, tables, options);
  const { workspace, ...opened } = await openTables(tables, options);
  // The browse window works out a view's totals by itself, but a program runs in its place.
  if (options.do !== undefined) await fillViewTotals({ workspace, ...opened });
  const output = new ProgramOutput();
  const desk = unattendedDesk(macro, workspace, {
    ...opened,
    size: options.size,
    program: await programOf(options, output.print),
  });
  await stoppable('Stopped by a signal. No change was left half made.', (signal) =>
    playWithProgress(macro, desk, signal),
  ).finally(() => output.end());
}
