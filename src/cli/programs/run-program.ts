import { dirname } from 'node:path';
import { isFolder } from '../../base/files/find-file.ts';
import { formClasses } from '../../forms/form-classes.ts';
import { loadProcedures, newMachine, runProgram } from '../../language/run.ts';
import { openTables } from '../open-tables.ts';
import { stoppable } from '../stop-signal.ts';
import { fillViewTotals } from '../view-totals.ts';
import { ConsoleStage } from './console-stage.ts';
import { printCheck } from './print-check.ts';
import { inDialect, type ProgramOptions } from './program-options.ts';

/** The options that `dbfdesk do` takes. */
export interface DoOptions extends ProgramOptions {
  readonly check?: boolean;
}

/** Runs the named program, or with --check only reports the lines that it could not run. */
export async function runOrCheck(name: string, args: readonly string[], options: DoOptions): Promise<void> {
  const { workspace, ...opened } = await openTables([], {
    ...inDialect(options.check && isFolder(name) ? name : dirname(name), options),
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
  if (options.check) return printCheck(machine, name);
  await fillViewTotals({ workspace, ...opened });
  await stoppable('The program was stopped here.', (signal) =>
    stage.play(() => runProgram(machine, name, args, opened.given), signal, machine.output.desktop),
  );
}
