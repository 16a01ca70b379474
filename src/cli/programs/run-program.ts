import { dirname } from 'node:path';
import { isFolder } from '../../base/files/find-file.ts';
import { isProjectName } from '../../language/projects/project-file.ts';
import { runProgram } from '../../language/run.ts';
import { stoppable } from '../stop-signal.ts';
import { fillViewTotals } from '../view-totals.ts';
import { openMachine } from './open-machine.ts';
import { printCheck } from './print-check.ts';
import type { ProgramOptions } from './program-options.ts';

/** The options that `dbfdesk do` takes. */
export interface DoOptions extends ProgramOptions {
  readonly check?: boolean;
}

/** Runs the named program or project, or with --check only reports the lines that it could not run. */
export async function runOrCheck(name: string, args: readonly string[], options: DoOptions): Promise<void> {
  const isProject = isProjectName(name) && !isFolder(name);
  const folder = options.check && isFolder(name) ? name : dirname(name);
  const { machine, stage, ...opened } = await openMachine(folder, options, isProject);
  if (options.check && isProject) return (await import('./run-project.ts')).printProjectCheck(machine, name);
  if (options.check) return printCheck(machine, name);
  const run = isProject ? (await import('../../language/projects/run-project.ts')).runProject : runProgram;
  await fillViewTotals(opened);
  await stoppable('The program was stopped here.', (signal) =>
    stage.play(() => run(machine, name, args, opened.given), signal, machine.output.desktop),
  );
}
