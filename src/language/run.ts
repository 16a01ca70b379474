// This file makes a machine, and runs a program or a typed command on it from start to end.
import { dirname, extname } from 'node:path';
import { composed } from '../base/accents.ts';
import { realFileOf } from '../base/files/find-file.ts';
import { messageOf, UserError } from '../base/user-error.ts';
import { parse } from '../query/syntax/parser.ts';
import { OLD_DESIGN_FILES } from '../reports/design.ts';
import type { GivenValues } from '../workspace/variables.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { ApplicationObject } from './application/application-object.ts';
import { reportUncaught } from './application/error-options.ts';
import { openApplication } from './application/open-application.ts';
import { ClipperFrontEnd } from './clipper/front-end.ts';
import { eraseUnsavedTables } from './commands/files.ts';
import { NO_FILE } from './commands/merged-text.ts';
import type { Stage } from './console/stage.ts';
import { ProgramError } from './errors.ts';
import { Formula } from './expressions/formula.ts';
import { sharedNames } from './expressions/shared-names.ts';
import { classLibraryFolder } from './files/class-library.ts';
import { PROGRAM_FUNCTIONS } from './functions/index.ts';
import { serveSystemMenu, systemMenuOf } from './input/system-menu.ts';
import { call, runLines } from './interpreter.ts';
import { Machine, type Language } from './machine.ts';
import { PLAIN_CLASSES } from './objects/classes.ts';
import { DATA_CLASSES } from './rowsets/index.ts';
import { Frame } from './runtime/frame.ts';
import { PROGRAM_EXTENSIONS } from './runtime/loader.ts';
import { linkBlocks } from './source/blocks.ts';
import { logicalLines } from './source/lines.ts';
import { statementOf } from './statements.ts';
import { Halt, runInTurns, type Steps } from './steps.ts';
import { standInFor, STOCK_CLASSES } from './stock/index.ts';
import { datumOf, FALSE, TRUE } from './values/datum.ts';
import { boxed } from './values/instance.ts';

/**
 * Makes a machine with the whole language, and offers its functions to the workspace. `classes` adds those that
 * need a screen.
 */
export function newMachine(
  workspace: Workspace,
  stage: Stage,
  folder: string,
  classes: Language['classes'] = {},
): Machine {
  const language: Language = {
    functions: PROGRAM_FUNCTIONS,
    classes: { ...PLAIN_CLASSES, ...STOCK_CLASSES, ...DATA_CLASSES, ...classes },
    standInFor,
    statementOf,
    formulaOf: (machine, text) => new Formula(machine, text, (machine.frontEnd?.parse ?? parse)(text)),
  };
  const machine = new Machine(workspace, stage, language, folder);
  if (machine.dialect.isClipper) machine.frontEnd = new ClipperFrontEnd(machine);
  machine.calls.memory.provide('_APP', new ApplicationObject(machine));
  machine.calls.memory.provide('_TALLY', datumOf(0));
  machine.calls.memory.provide('_TEXT', datumOf(NO_FILE));
  machine.calls.memory.provide('_PRETEXT', datumOf(''));
  // FoxPro's programs choose their screens by these variables, and the screens for DOS are the ones laid out in cells.
  machine.calls.memory.provide('_DOS', TRUE);
  for (const name of ['_WINDOWS', '_MAC', '_UNIX']) machine.calls.memory.provide(name, FALSE);
  workspace.access.admit(classLibraryFolder(), PROGRAM_EXTENSIONS);
  workspace.program = sharedNames(machine);
  return machine;
}

/** Lets a restricted user run a program that was named on the command line, with the sources and designs beside it. */
export function admitProgram({ folders, workspace }: Machine, name: string): void {
  const path = folders.find(name, PROGRAM_EXTENSIONS);
  if (path === undefined) return;
  workspace.access.admit(path, [extname(realFileOf(path)).toLowerCase()]);
  workspace.access.admit(dirname(path), [
    ...PROGRAM_EXTENSIONS,
    '.h',
    '.ch',
    '.spr',
    '.mpr',
    '.qpr',
    '.fmt',
    '.qbe',
    '.report',
    '.label',
    ...OLD_DESIGN_FILES,
  ]);
}

/** Loads procedure files, ahead of those that are loaded already. */
export function loadProcedures(machine: Machine, names: readonly string[]): void {
  for (const name of names) admitProgram(machine, name);
  machine.loader.setLibraries([
    ...names.map((name) => machine.loader.load(name, PROGRAM_EXTENSIONS)),
    ...machine.loader.libraries,
  ]);
}

/**
 * Commits and prints what is pending. It runs after an error or a stop too, as the old programs would have written
 * those changes.
 */
function* wrapUp(machine: Machine, isOver: boolean): Steps {
  const { areas, output } = machine;
  output.flush();
  areas.commit(!isOver);
  if (!output.printFile && !output.saysToPrinter && !machine.switches.get('PRINTER'))
    yield* output.endPrinting();
  if (!isOver) return;
  machine.files.closeAll();
  eraseUnsavedTables(machine, true);
  output.setAlternate(undefined);
  yield* output.endPrinting();
}

function failureOf(work: Promise<void>): Promise<unknown> {
  return work.catch((error: unknown) => error);
}

/** As in dBASE, a row that is still being changed when the program ends is saved. */
function* saveRowsets(machine: Machine): Steps {
  for (const rowset of machine.areas.unsaved)
    if (!(yield* rowset.save()))
      throw new UserError(
        `The last change to ${rowset.own.table.fileName} is not saved, as canSave forbids it.`,
      );
}

/**
 * Runs `work`, serves any forms that it opens, and cleans up. Gives true if the program asked to QUIT. With
 * `isOver`, the machine will run nothing more.
 */
export async function runWhole(machine: Machine, work: Steps<unknown>, isOver: boolean): Promise<boolean> {
  const { stage, switches } = machine;
  const turn = (): Promise<void> => stage.turn(switches.get('ESCAPE')!);
  function* whole(): Steps {
    try {
      yield* work;
      if (machine.windows) yield* machine.windows.serve();
    } catch (error) {
      if (error instanceof Halt && error.kind === 'quit' && !machine.windows) yield* saveRowsets(machine);
      throw error;
    }
    if (isOver) yield* saveRowsets(machine);
  }
  machine.isRunning = true;
  machine.transactions.startRun();
  const failure = await failureOf(runInTurns(whole(), turn));
  const isQuitting = failure instanceof Halt && failure.kind === 'quit';
  const leftOpen = await failureOf(
    runInTurns(machine.transactions.endRun(isQuitting), () => Promise.resolve()),
  );
  const last = await failureOf(runInTurns(wrapUp(machine, isOver), () => Promise.resolve()));
  machine.windows?.removeAll();
  machine.isRunning = false;
  machine.windows = undefined;
  machine.calls.frame = machine.calls.root;
  machine.errors.tryDepth = 0;
  if (failure instanceof ProgramError) machine.errors.last = failure;
  await machine.debugging?.endRun();
  reportUncaught(machine, failure);
  const fault = failure instanceof Halt ? undefined : failure;
  const [first, ...later] = [fault, leftOpen, last].filter((one) => one !== undefined);
  if (first instanceof UserError && later.length > 0)
    throw new UserError([first, ...later].map(messageOf).join('\n'));
  if (first) throw first as Error;
  return isQuitting;
}

/** Runs a program file, and gives true if it asked to QUIT. The values of --var become public variables that hold text. */
export function runProgram(
  machine: Machine,
  name: string,
  args: readonly string[],
  given: GivenValues,
): Promise<boolean> {
  for (const [variable, text] of given) machine.calls.memory.setPublic(variable, datumOf(composed(text)));
  admitProgram(machine, name);
  openApplication(machine, name);
  const file = machine.loader.load(name, PROGRAM_EXTENSIONS);
  machine.folders.besides.push(dirname(file.path!));
  machine.areas.adopt();
  const boxes = boxed(args.map(composed));
  function* program(): Steps {
    yield* machine.frontEnd?.start(file, boxes) ?? call(machine, machine.loader.entryOf(file), boxes);
    if (!systemMenuOf(machine) && machine.output.desktop.browses.length === 0) return;
    // The menu's commands run as if the program had called them, so they can still find its procedures.
    const frame = new Frame(file.entry, machine.calls.frame, [], undefined);
    yield* machine.calls.inFrame(frame, () => serveSystemMenu(machine));
  }
  return runWhole(machine, program(), true);
}

/** Runs a line from the dot prompt. Semicolons divide several statements, so that a whole loop can be typed. */
export function runTyped(machine: Machine, text: string): Promise<boolean> {
  const texts = logicalLines(undefined, text).map((line) => line.text);
  const { root } = machine.calls;
  root.routine.lines = linkBlocks(
    texts.map((one) => ({ path: undefined, number: 1, text: /^\d+$/.test(one) ? `GO ${one}` : one })),
  );
  root.next = 0;
  return runWhole(machine, runLines(machine, root, 0, texts.length), false);
}
