// These commands open a project in the navigator.
import { commandTable, type Command } from '../command.ts';
import { withExtension } from '../files/folders.ts';
import { orNewTable } from './creating.ts';

function openingProject(isNew: boolean): Command['read'] {
  return (reader, machine) => {
    const named = reader.isDone || reader.sign('?') ? undefined : reader.named();
    return function* () {
      const { folders, user } = machine;
      const name = named && (yield* named());
      const path =
        name === undefined
          ? undefined
          : (folders.find(name, ['.prj']) ?? folders.pathOf(withExtension(name, '.prj')));
      const request = { folder: folders.current, path, isNew };
      yield* user.onScreens(`${isNew ? 'CREATE' : 'MODIFY'} PROJECT`, (screens) => screens.project(request));
    };
  };
}

/** The commands that make and open a project. */
export const PROJECTS = commandTable({
  'CREATE PROJECT': {
    usage: '[name]',
    help: 'Makes a project, and opens it in the navigator',
    example: ['CREATE PROJECT shop; ? FILE("shop.prj")', '.T.', '{Esc}'],
    read: orNewTable('PROJECT', openingProject(true)),
  },
  'MODIFY PROJECT': {
    usage: '[name]',
    help: 'Opens a project in the navigator. Without a name, it lists the projects',
    example: ['CREATE PROJECT shop; MODIFY PROJECT shop; ? "Back"', 'Back', '{Esc}{Esc}'],
    read: openingProject(false),
  },
});
