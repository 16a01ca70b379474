import { dirname } from 'node:path';
import { formClasses } from '../../forms/form-classes.ts';
import type { Machine } from '../../language/machine.ts';
import { isProjectName } from '../../language/projects/project-file.ts';
import { loadProcedures, newMachine, runProgram } from '../../language/run.ts';
import type { Desk } from '../desk/desk.ts';
import { DeskStage } from './desk-stage.ts';
import { ProgramWindow } from './program-window.ts';

/** Holds the machine that runs programs on a desk, and the stage on which they show. */
export interface DeskProgram {
  readonly stage: DeskStage;
  readonly machine: Machine;
}

/** Makes a machine on the desk's workspace, with the form classes and the procedure files loaded. */
export function newDeskProgram(desk: Desk, folder = desk.folder): DeskProgram {
  const stage = new DeskStage(desk);
  const machine = newMachine(
    desk.workspace,
    stage,
    folder,
    formClasses(() => stage.formScreen),
  );
  stage.showsCursor = () => machine.switches.get('CURSOR')!;
  loadProcedures(machine, desk.workspace.options.procedures ?? []);

  return { stage, machine };
}

/** Runs a program for `run --do`. Its last screen stays, so that the macro can still test it. */
export async function runOnDesk(desk: Desk, name: string, print: (text: string) => void): Promise<void> {
  const isProject = isProjectName(name);
  const run = isProject ? (await import('../../language/projects/run-project.ts')).runProject : runProgram;
  const { stage, machine } = newDeskProgram(desk, isProject ? dirname(name) : desk.folder);
  stage.print = print;
  stage.printOut = (text) => Promise.resolve(print(text));
  const { desktop } = machine.output;
  stage.draw(desktop);
  await run(machine, name, [], desk.options.given);
  await desk.session.show(
    () =>
      new ProgramWindow(
        desktop,
        () => false,
        () => (desktop.problem = 'The program has ended, so it takes no more keys.'),
      ),
  );
}
