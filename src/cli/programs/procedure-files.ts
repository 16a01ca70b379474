import { stageWithoutUser } from '../../language/console/stage.ts';
import { loadProcedures, newMachine } from '../../language/run.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { printMessage } from '../output.ts';

/** Makes the functions in the files of --procedure known to every expression. What they print goes to standard error. */
export function loadProcedureFiles(workspace: Workspace, folder: string, names: readonly string[]): void {
  const machine = newMachine(workspace, stageWithoutUser(printMessage), '.');
  machine.folders.besides.push(folder);
  loadProcedures(machine, names);
}
