import type { Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';

/** The Folder menu works on all the tables of a folder at once. No table need be open. */
export const FOLDER_MENU: Menu<Desk> = {
  title: 'Folder',
  help: 'Survey, check, search, compare or copy all the tables of a folder',
  items: [
    {
      id: 'folder.find',
      title: 'Find',
      words: 'search grep everywhere anywhere all tables',
      help: 'Look for a text, a number or a date in every table',
      details:
        'Every field and memo is searched. Enter on a row of the result opens its record, and Esc comes back.',
      run: async (desk) => (await import('./find-in-folder.ts')).findInFolder(desk),
    },
    {
      id: 'folder.diff',
      title: 'Diff',
      words: 'compare differences changes backup',
      help: 'List what has changed since an older copy of the folder or the table',
      details:
        'It lists the fields and records that were added or removed, and each changed value with the old one.',
      run: async (desk) => (await import('./compare.ts')).compare(desk),
    },
  ],
};
