import { dirname } from 'node:path';
import type { GivenValues } from '../../workspace/variables.ts';
import { openApplication } from '../application/open-application.ts';
import type { Machine } from '../machine.ts';
import { admitProgram, runProgram } from '../run.ts';
import { PROJECT_EXTENSION } from './project-file.ts';
import { isSource, Project } from './project.ts';

/** Lets a machine find a project's files by their bare names, and applies the main program's INI file. A check only reads that. */
export function enterProject(machine: Machine, project: Project, isOnlyRead = false): void {
  const { main } = project;
  machine.folders.besides.push(...project.places);
  if (main !== undefined) openApplication(machine, main, { isProject: true, isOnlyRead });
}

/** Reads a project that was named on the command line, and lets a restricted user run its programs wherever they lie. */
export function startedProject(machine: Machine, name: string): Project {
  machine.workspace.access.admit(dirname(name), [PROJECT_EXTENSION]);
  const project = Project.named(machine.workspace, name);
  for (const path of project.paths.filter(isSource)) admitProgram(machine, path);
  return project;
}

/**
 * Runs the main program of the named project, as `runProgram` does, on a machine that starts in the project's folder.
 * Arguments take the place of the project's own parameters.
 */
export function runProject(
  machine: Machine,
  name: string,
  args: readonly string[],
  given: GivenValues,
): Promise<boolean> {
  const project = startedProject(machine, name);
  const main = project.existingMain();
  enterProject(machine, project);
  return runProgram(machine, main, args.length > 0 ? args : project.parameters, given);
}
