// Runs programs: with no screen, or on the real screens.
import { join } from 'node:path';
import { Access } from '../../src/engine/access.ts';
import { checkProgram } from '../../src/language/check.ts';
import type { Stage } from '../../src/language/console/stage.ts';
import { newMachine, runProgram } from '../../src/language/run.ts';
import { runOnDesk } from '../../src/screens/program/desk-program.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { addFiles } from './scratch.ts';
import { shop } from './shop.ts';
import { story, type StoryOptions } from './story.ts';

export interface ProgramOptions {
  folder?: string;
  files?: Record<string, string | Uint8Array>;
  args?: string[];
  settings?: Partial<Settings>;
  isReadOnly?: boolean;
  isRestricted?: boolean;
  /** Called with each piece of output, while the program stands still. */
  onPrint?: (text: string) => void;
  /** Stands in for the keyboard's turn while the program is busy. */
  turn?: Stage['turn'];
}

function prepared(
  source: string | Uint8Array,
  { folder = shop(), files, settings, onPrint, turn = async () => undefined, ...options }: ProgramOptions,
) {
  addFiles(folder, { 'main.prg': source, ...files });
  const state = { printed: '', warnings: [] as string[] };
  const workspace = new Workspace({
    access: new Access(options.isRestricted ? 'restricted' : options.isReadOnly ? 'read-only' : 'full'),
    settings: { ...DEFAULT_SETTINGS, ...settings },
    onWarning: (warning) => state.warnings.push(warning),
  });
  workspace.access.admit(folder);
  const print = (text: string) => void ((state.printed += text), onPrint?.(text));
  const refuse = () => Promise.reject(new Error('no screen'));
  const stage: Stage = {
    print,
    printOut: async (text) => print(text),
    draw: () => false,
    key: refuse,
    pendingKey: () => undefined,
    screens: refuse,
    turn,
  };
  return { folder, state, workspace, machine: newMachine(workspace, stage, folder) };
}

/** Paths in the error are given from the program's folder. */
export async function attemptProgram(source: string | Uint8Array, options: ProgramOptions = {}) {
  const { folder, state, workspace, machine } = prepared(source, options);
  const error = await Promise.resolve()
    .then(() => runProgram(machine, 'main', options.args ?? [], new Map()))
    .then(
      () => undefined,
      (failure: Error) => failure.message.replace(/\S*dbfdesk-test-\w+\//g, ''),
    );
  for (const pointer of [...machine.areas.open, ...machine.areas.apart]) machine.areas.close(pointer);
  workspace.closeAll();
  return {
    folder,
    error,
    warnings: state.warnings,
    screen: machine.output.desktop.picture().text,
    lines: state.printed
      .replace(/^\n/, '')
      .split('\n')
      .map((line) => line.trimEnd()),
  };
}

/** The lines that it prints. */
export async function printed(source: string | Uint8Array, options: ProgramOptions = {}) {
  const { error, lines } = await attemptProgram(source, options);
  if (error) throw new Error(error);
  return lines;
}

/** The same, with each run of blanks as one. */
export async function words(source: string | Uint8Array, options: ProgramOptions = {}) {
  return (await printed(source, options)).map((line) => line.trim().replace(/ +/g, ' '));
}

export async function failure(source: string | Uint8Array, options: ProgramOptions = {}) {
  return (await attemptProgram(source, options)).error ?? 'The program did not fail.';
}

export function checked(source: string, files?: ProgramOptions['files'], options: ProgramOptions = {}) {
  const { faults, fileCount, unreadCount } = checkProgram(
    prepared(source, { files, ...options }).machine,
    'main',
  );
  return {
    fileCount,
    unreadCount,
    faults: faults.map((fault) => fault.replace(/^\S*\//, '').split('\n')[0]),
  };
}

/** A story of a program on screen. */
export function programStory(
  source: string,
  {
    files,
    name = 'main.prg',
    folder = shop(),
    ...options
  }: StoryOptions & Pick<ProgramOptions, 'files'> & { name?: string } = {},
) {
  addFiles(folder, { [name]: source, ...files });
  return story({
    folder,
    hasNoTable: true,
    program: (desk) => runOnDesk(desk, join(folder, name), () => undefined),
    ...options,
  });
}

/** The options under which a program runs as Clipper 5's. */
export const CLIPPER = {
  settings: { dialect: 'clipper5', century: false, deleted: false, epoch: 1900 },
} as const;
