// This file has the menu of the source editor. Keymaps need it at start-up, so the larger parts are loaded on first use.
import type { ActionInfo, Menu, MenuItems } from '../session/action.ts';
import { comment, cut, indent, markAll, outdent, uncomment } from './blocks.ts';
import { find, findAgain, goToLine, replace } from './searching.ts';
import type { SourceEditor } from './source-editor.ts';

const RUNNABLE = /\.(prg|wfm|mnu|rep|lab|dmd|spr|mpr|qpr|qbe)$/i;

const files = (): Promise<typeof import('./source-files.ts')> => import('./source-files.ts');

function needsFile({ document }: SourceEditor): string | undefined {
  return document.path === undefined ? 'This text is in no file yet.' : undefined;
}

function needsProgram({ document: { path, held, title } }: SourceEditor): string | undefined {
  if (held) return 'This text cannot be run from here.';
  return path === undefined || RUNNABLE.test(path)
    ? undefined
    : `${title} is not a program that runs by itself.`;
}

function sayIfSaved({ session, document }: SourceEditor, isSaved: boolean): void {
  if (isSaved) session.notify(`${document.title} is saved.`);
}

const FILE_MENU: Menu<SourceEditor> = {
  title: 'File',
  help: 'Open, save and close files',
  items: [
    {
      id: 'source.new',
      title: 'New',
      help: 'Start a new program',
      run: (editor) => void editor.turnTo(undefined),
    },
    {
      id: 'source.open',
      title: 'Open',
      help: 'Open another file',
      run: async (editor) => (await files()).openFile(editor),
    },
    {
      id: 'source.follow',
      title: 'Follow',
      help: 'Open the file whose name is under the cursor',
      run: async (editor) => (await files()).openFileAtCursor(editor),
    },
    {
      id: 'source.switch',
      title: 'Turn',
      help: 'Turn to the next open file',
      run: (editor) => editor.turnToNext(),
    },
    {
      id: 'source.save',
      title: 'Save',
      help: 'Save this file',
      run: async (editor) => sayIfSaved(editor, await editor.save()),
    },
    {
      id: 'source.saveas',
      title: 'As',
      help: 'Save this file under another name',
      whyNot: ({ document }) => document.held && 'This text is saved with the design that it belongs to.',
      run: async (editor) => sayIfSaved(editor, await editor.saveAs()),
    },
    {
      id: 'source.reload',
      title: 'Reload',
      help: 'Read this file from the disk again',
      whyNot: needsFile,
      run: async (editor) => (await files()).reload(editor),
    },
    {
      id: 'source.encoding',
      title: 'Encoding',
      help: 'Read this file in another code page, if its letters look wrong',
      whyNot: (editor) =>
        needsFile(editor) ?? (editor.document.isChanged ? 'Save or undo your changes first.' : undefined),
      run: async (editor) => (await files()).chooseCodePage(editor),
    },
    { id: 'source.close', title: 'Close', help: 'Close this file', run: (editor) => editor.closeDocument() },
    {
      id: 'source.finish',
      title: 'Done',
      help: 'Save all files, and leave the editor',
      run: async (editor) => ((await editor.saveAll()) ? editor.close() : undefined),
    },
  ],
};

const EDIT_MENU: Menu<SourceEditor> = {
  title: 'Edit',
  help: 'Undo, redo, copy, cut and paste',
  items: [
    {
      id: 'source.undo',
      title: 'Undo',
      help: 'Take back the last change',
      run: ({ area, session }) => (area.canUndo ? area.undo() : session.notify('There is nothing to undo.')),
    },
    {
      id: 'source.redo',
      title: 'Redo',
      help: 'Make the change again that was taken back',
      run: ({ area, session }) => (area.canRedo ? area.redo() : session.notify('There is nothing to redo.')),
    },
    {
      id: 'source.copy',
      title: 'Copy',
      help: 'Copy the marked block',
      whyNot: ({ area }) =>
        area.block ? undefined : 'Mark a block first, with Block, Mark or with Shift and the arrows.',
      run: ({ area, desk, session }) => {
        desk.clipboard = area.textOf(area.block!);
        area.unmark();
        session.notify('The block is copied.');
      },
    },
    {
      id: 'source.cut',
      title: 'Move',
      help: 'Cut the marked block or this line, to paste it elsewhere',
      run: ({ area, desk }) => void (desk.clipboard = cut(area) || desk.clipboard),
    },
    {
      id: 'source.paste',
      title: 'Paste',
      help: 'Insert what was last cut or copied',
      whyNot: ({ desk }) => (desk.clipboard === '' ? 'Nothing has been cut or copied yet.' : undefined),
      run: ({ area, desk }) => area.insert(desk.clipboard),
    },
  ],
};

const BLOCK_MENU: Menu<SourceEditor> = {
  title: 'Block',
  help: 'Mark lines, indent them, and make them comments',
  items: [
    {
      id: 'source.mark',
      title: 'Mark',
      help: 'Start a block here, or drop the mark',
      run: ({ area }) => (area.isMarking ? area.unmark() : area.startMark()),
    },
    { id: 'source.all', title: 'All', help: 'Mark the whole text', run: ({ area }) => markAll(area) },
    {
      id: 'source.indent',
      title: 'Indent',
      help: 'Move the block or this line to the right',
      run: ({ area, document }) => indent(area, document.indentStep),
    },
    {
      id: 'source.outdent',
      title: 'Outdent',
      help: 'Move the block or this line to the left',
      run: ({ area, document }) => outdent(area, document.indentStep),
    },
    {
      id: 'source.comment',
      title: 'Comment',
      help: 'Make the block or this line a comment',
      run: ({ area }) => comment(area),
    },
    {
      id: 'source.uncomment',
      title: 'Uncomment',
      help: 'Make the block or this line code again',
      run: ({ area }) => uncomment(area),
    },
  ],
};

const SEARCH_MENU: Menu<SourceEditor> = {
  title: 'Search',
  help: 'Find and replace text, or go to a line',
  items: [
    { id: 'source.find', title: 'Find', help: 'Find a text', run: find },
    {
      id: 'source.next',
      title: 'Next',
      help: 'Find the next place',
      run: (editor) => findAgain(editor, false),
    },
    {
      id: 'source.previous',
      title: 'Previous',
      help: 'Find the place before',
      run: (editor) => findAgain(editor, true),
    },
    {
      id: 'source.replace',
      title: 'Replace',
      help: 'Replace a text, in the file or in the marked block',
      run: replace,
    },
    { id: 'source.goto', title: 'Line', help: 'Go to a line by its number', run: goToLine },
  ],
};

/** This is the menu of the source editor. */
export const SOURCE_MENU: MenuItems<SourceEditor> = [
  FILE_MENU,
  EDIT_MENU,
  BLOCK_MENU,
  SEARCH_MENU,
  {
    id: 'source.outline',
    title: 'Outline',
    help: 'Go to a procedure, a class, a method or an object',
    run: async (editor) => (await import('./outline.ts')).showOutline(editor),
  },
  {
    id: 'source.run',
    title: 'Run',
    help: 'Save, and run this program',
    whyNot: needsProgram,
    run: (editor) => editor.run('run'),
  },
  {
    id: 'source.debug',
    title: 'Debug',
    help: 'Save, and step through this program',
    whyNot: (editor) => editor.desk.workspace.access.whyNot('debugPrograms') ?? needsProgram(editor),
    run: (editor) => editor.run('debug'),
  },
  {
    id: 'source.quit',
    title: 'Quit',
    help: 'Leave the editor without saving',
    run: (editor) => editor.leave(),
  },
];

/** The source editor's window carries out these actions itself. They are in no menu. */
export const SOURCE_KEY_ACTIONS: readonly ActionInfo[] = [
  { id: 'source.tab', title: 'Tab', help: 'Indent at the cursor, or indent the marked block' },
  {
    id: 'source.assist',
    title: 'Assist',
    help: 'In a macro, indent and move as the editor does at the keyboard',
  },
  { id: 'move.wordleft', title: 'Word left', help: 'Go to the word before' },
  { id: 'move.wordright', title: 'Word right', help: 'Go to the next word' },
  ...Object.entries({
    left: 'to the left',
    right: 'to the right',
    up: 'up a line',
    down: 'down a line',
    start: "to the line's start",
    end: "to the line's end",
    pageup: 'up a page',
    pagedown: 'down a page',
  }).map(([name, words]) => ({
    id: `move.mark${name}`,
    title: `Mark ${words}`,
    help: `Extend the block ${words}`,
  })),
];
