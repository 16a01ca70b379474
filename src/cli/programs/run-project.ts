// This file checks and builds a project from the command line.
import { dirname } from 'node:path';
import { finish } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Machine } from '../../language/machine.ts';
import { buildProject, checkedBuildPath, notesOn } from '../../language/projects/build-project.ts';
import { checkProject, verdictOf, type ProjectCheck } from '../../language/projects/check-project.ts';
import { Project } from '../../language/projects/project.ts';
import { startedProject } from '../../language/projects/run-project.ts';
import { folderWork } from '../folder-options.ts';
import { print } from '../output.ts';
import { runJob } from '../progress/progress-meter.ts';
import { stoppable } from '../stop-signal.ts';
import { openMachine } from './open-machine.ts';
import type { ProgramOptions } from './program-options.ts';

/** The options that `dbfdesk build` takes. */
export interface BuildOptions extends ProgramOptions {
  readonly overwrite?: boolean;
  readonly allowFaults?: boolean;
}

function printedCheck(machine: Machine, project: Project): ProjectCheck {
  const check = finish(checkProject(machine, project));
  for (const text of [...check.notes, ...check.faults, ...notesOn(check, project)]) print(text);
  return check;
}

/** Checks all the files of a project. Prints the faults, and throws if there are any. */
export function printProjectCheck(machine: Machine, name: string): void {
  const project = startedProject(machine, name);
  const check = printedCheck(machine, project);
  if (check.faults.length > 0) throw new UserError(verdictOf(check, project));
  print(verdictOf(check, project));
}

/** Checks a project, and builds it unless it has faults that the options do not allow. */
export async function checkAndBuild(name: string, target: string, options: BuildOptions): Promise<void> {
  const { machine } = await openMachine(dirname(name), options, true);
  const { workspace } = machine;
  const project = Project.named(workspace, name);
  const mayOverwrite = Boolean(options.overwrite);
  checkedBuildPath(workspace, target, mayOverwrite);
  project.existingMain();
  const check = printedCheck(machine, project);
  if (check.faults.length > 0 && !options.allowFaults)
    throw new UserError(
      `${verdictOf(check, project)} Nothing was built. Mend the files, or add --allow-faults.`,
    );
  const job = buildProject(workspace, project, check, target, mayOverwrite);
  print(
    await stoppable('Stopped. Nothing was built.', (signal) => runJob(folderWork('Copying'), job, signal)),
  );
}
