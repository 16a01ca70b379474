import type { Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';

function needsFiles({ workspace }: Desk): string | undefined {
  return workspace.access.whyNot('writeFiles');
}

/** The Folder menu works on all the tables of a folder at once. No table need be open. */
export const FOLDER_MENU: Menu<Desk> = {
  title: 'Folder',
  help: 'Survey, check, search, compare or copy all the tables of a folder',
  items: [
    {
      id: 'folder.overview',
      title: 'Overview',
      words: 'info survey list tables sizes',
      help: 'List the tables with their sizes, dialects, code pages and indexes',
      details:
        'Only the headers and a few records are read. Enter on a row opens its table, and Esc comes back.',
      run: async (desk) => (await import('./show-overview.ts')).showOverview(desk),
    },
    {
      id: 'folder.links',
      title: 'Links',
      words: 'relations foreign keys schema',
      help: 'List how the tables are linked, and where each link was learnt',
      details:
        'A link comes from a database (.dbc), from rules or from a view, or is guessed from names and values.',
      run: async (desk) => (await import('./show-overview.ts')).showLinks(desk),
    },
    {
      id: 'folder.dictionary',
      title: 'Write',
      words: 'data dictionary document diagram schema html markdown',
      help: 'Write a data dictionary, with a diagram of the links',
      whyNot: needsFiles,
      run: async (desk) => (await import('./show-overview.ts')).saveDictionary(desk),
    },
    {
      id: 'folder.health',
      title: 'Health',
      words: 'check verify damage corrupt duplicates orphans',
      help: 'Check every table, and list the problems, worst first',
      details:
        'It reads every record, memo and index, and looks for broken rules, duplicate keys and records with no parent.',
      run: async (desk) => (await import('./show-health.ts')).showHealth(desk),
    },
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
    {
      id: 'folder.snapshot',
      title: 'Snapshot',
      words: 'backup copy zip archive',
      help: 'Copy the tables to a zip file or a folder, even while they are in use',
      details:
        'Each table is locked while it is copied with its memos and indexes, so that they agree in the copy.',
      whyNot: needsFiles,
      run: async (desk) => (await import('./snapshot.ts')).snapshotFolder(desk),
    },
  ],
};
