// This file lists the navigator's actions. The navigator itself uses the other actions, and so lies above this folder.
import type { Action, MenuItems } from '../session/action.ts';

/** Names what can be done with a file. */
export type FileVerb = 'run' | 'edit' | 'design' | 'debug';

/** Names what can be done with the project that is open. */
export type ProjectVerb = 'add' | 'remove' | 'main' | 'settings' | 'check' | 'build' | 'execute' | 'close';

/** Is what the navigator's actions work on. The file that they mean is the one under the cursor. */
export interface NavigatorHost {
  /** Does the usual thing for the entry under the cursor. */
  open(): Promise<void>;
  useFile(verb: FileVerb): Promise<void>;
  whyNotFile(verb: FileVerb): string | undefined;
  useProject(verb: ProjectVerb): Promise<void>;
  whyNotProject(verb: ProjectVerb): string | undefined;
  makeNew(): Promise<void>;
  lookIn(): Promise<void>;
  find(): Promise<void>;
  close(): void;
}

function onFile(verb: FileVerb, title: string, help: string): Action<NavigatorHost> {
  return {
    id: `navigator.${verb}`,
    title,
    help,
    whyNot: (host) => host.whyNotFile(verb),
    run: (host) => host.useFile(verb),
  };
}

function onProject(verb: ProjectVerb, title: string, help: string): Action<NavigatorHost> {
  return {
    id: `project.${verb}`,
    title,
    help,
    whyNot: (host) => host.whyNotProject(verb),
    run: (host) => host.useProject(verb),
  };
}

/** This is the menu of the navigator. */
export const NAVIGATOR_MENU: MenuItems<NavigatorHost> = [
  {
    id: 'navigator.open',
    title: 'Open',
    help: 'Do the usual thing with this file, which the lower line names',
    run: (host) => host.open(),
  },
  onFile('run', 'Run', 'Run this program, form, report or SQL, or browse this table'),
  onFile('edit', 'Edit', "Open this file's text in the source editor"),
  onFile('design', 'Design', 'Open this table, report, label or SQL in its designer'),
  onFile('debug', 'Trace', 'Debug this program or form, a line at a time'),
  {
    id: 'navigator.new',
    title: 'New',
    help: 'Make a new file of the kind on this page',
    run: (host) => host.makeNew(),
  },
  {
    id: 'navigator.look',
    title: 'Look',
    help: 'Look in another folder, or in the open project',
    run: (host) => host.lookIn(),
  },
  {
    id: 'navigator.find',
    title: 'Find',
    help: 'Go to a file by typing a part of its name',
    run: (host) => host.find(),
  },
  {
    title: 'Project',
    help: 'Change, check, build or run the open project',
    items: [
      onProject('add', 'Add', 'Add files to the project'),
      onProject('remove', 'Remove', 'Take this file off the list; it stays on the disk'),
      onProject('main', 'Main', 'Make this file the main program'),
      onProject(
        'settings',
        'Settings',
        "Change the project's name, parameters, log file, author or description",
      ),
      onProject('check', 'Verify', 'Check every file of the project, and list the faults'),
      onProject('build', 'Build', 'Check the project, and make a folder or a zip file with a start script'),
      onProject('execute', 'Execute', "Run the project's main program"),
      onProject('close', 'Close', 'Close the project, so that new files no longer join it'),
    ],
  },
  { id: 'navigator.quit', title: 'Quit', help: 'Leave the navigator', run: (host) => host.close() },
];
