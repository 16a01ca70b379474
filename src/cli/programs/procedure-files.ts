import { UserError } from '../../base/user-error.ts';
import type { Stage } from '../../language/console/stage.ts';
import { loadProcedures, newMachine } from '../../language/run.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { printMessage } from '../output.ts';

const refuse = (): never => {
  throw new UserError(
    'A function that is used here cannot ask or show anything. Use it in a program, with "dbfdesk do".',
  );
};

/** Makes the functions in the files of --procedure known to every expression. What they print goes to standard error. */
export function loadProcedureFiles(workspace: Workspace, folder: string, names: readonly string[]): void {
  const print = (text: string): void => (text.trim() === '' ? undefined : printMessage(text));
  const stage: Stage = {
    print,
    printOut: refuse,
    draw: () => false,
    key: refuse,
    pendingKey: () => undefined,
    screens: refuse,
    turn: () => Promise.resolve(),
  };
  const machine = newMachine(workspace, stage, '.');
  machine.folders.besides.push(folder);
  loadProcedures(machine, names);
}
