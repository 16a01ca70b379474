import { formClasses } from '../../forms/form-classes.ts';
import type { Machine } from '../../language/machine.ts';
import { loadProcedures, newMachine } from '../../language/run.ts';
import { openTables, type Opened } from '../open-tables.ts';
import { ConsoleStage } from './console-stage.ts';
import { inDialect, type ProgramOptions } from './program-options.ts';

/** Holds a machine that runs on the console, with what the command line opened for it. */
export interface OpenedMachine extends Opened {
  readonly machine: Machine;
  readonly stage: ConsoleStage;
}

/**
 * Makes the machine for a program that lies in `folder`. A plain program starts in the current folder. A project starts in its
 * own, under that folder's settings, so that it runs alike from anywhere.
 */
export async function openMachine(
  folder: string,
  options: ProgramOptions,
  isProject: boolean,
): Promise<OpenedMachine> {
  const { workspace, ...opened } = await openTables(isProject ? [`${folder}/`] : [], {
    ...inDialect(folder, options, isProject ? folder : '.'),
    procedure: undefined,
  });
  const stage = new ConsoleStage(workspace, opened);
  const machine = newMachine(
    workspace,
    stage,
    isProject ? folder : '.',
    formClasses(() => stage.forForms().formScreen),
  );
  stage.showsCursor = () => machine.switches.get('CURSOR')!;
  loadProcedures(machine, options.procedure ?? []);
  return { ...opened, workspace, machine, stage };
}
