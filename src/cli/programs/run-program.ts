import { dirname } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { formClasses } from '../../forms/form-classes.ts';
import { checkProgram } from '../../language/check.ts';
import type { Machine } from '../../language/machine.ts';
import { admitProgram, loadProcedures, newMachine, runProgram } from '../../language/run.ts';
import { openTables } from '../open-tables.ts';
import { print } from '../output.ts';
import { stoppable } from '../stop-signal.ts';
import { fillViewTotals } from '../view-totals.ts';
import { ConsoleStage } from './console-stage.ts';
import { inDialect, type ProgramOptions } from './program-options.ts';

/** The options that `dbfdesk do` takes. */
export interface DoOptions extends ProgramOptions {
  readonly check?: boolean;
}

function check(machine: Machine, name: string): void {
  admitProgram(machine, name);
  const { faults, fileCount, unreadCount } = checkProgram(machine, name);
  const unread =
    unreadCount > 0 ? ` ${counted(unreadCount, 'line')} with macros can be read only when run.` : '';
  faults.forEach(print);
  if (faults.length > 0)
    throw new UserError(`${counted(faults.length, 'fault')} in ${counted(fileCount, 'file')}.${unread}`);
  print(`Every line of ${counted(fileCount, 'file')} is understood.${unread}`);
}

/** Runs the named program, or with --check only reports the lines that it could not run. */
export async function runOrCheck(name: string, args: readonly string[], options: DoOptions): Promise<void> {
  const { workspace, ...opened } = await openTables([], {
    ...inDialect(dirname(name), options),
    procedure: undefined,
  });
  const stage = new ConsoleStage(workspace, opened);
  const machine = newMachine(
    workspace,
    stage,
    '.',
    formClasses(() => stage.forForms().formScreen),
  );
  stage.showsCursor = () => machine.switches.get('CURSOR')!;
  loadProcedures(machine, options.procedure ?? []);
  if (options.check) return check(machine, name);
  await fillViewTotals({ workspace, ...opened });
  await stoppable('The program was stopped here.', (signal) =>
    stage.play(() => runProgram(machine, name, args, opened.given), signal, machine.output.desktop),
  );
}
