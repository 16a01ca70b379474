// This file asks which file the source editor is to open, and how it is to be read.
import { extname, join, relative, resolve } from 'node:path';
import { findFile, isFile } from '../../base/files/find-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { isDataFile } from '../../exchange/export/target.ts';
import { withExtension } from '../../language/files/folders.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { SOURCE_EXTENSIONS } from './source-document.ts';
import type { SourceEditor } from './source-editor.ts';

const OTHER_TEXTS = ['.txt', '.ini', '.sql', '.keys', '.prj'];
const CODE_PAGES = {
  cp437: 'DOS, United States', cp850: 'DOS, Western Europe', cp852: 'DOS, Central Europe', cp866: 'DOS, Russian',
  cp1250: 'Windows, Central Europe', cp1251: 'Windows, Russian', cp1252: 'Windows, Western Europe',
}; // prettier-ignore

/** Asks for a file, and opens it. */
export async function openFile(editor: SourceEditor, lead?: string): Promise<void> {
  const { desk, folder, session } = editor;
  const items = desk.workspace.access.files
    .namesIn(folder)
    .filter((name) => [...SOURCE_EXTENSIONS, ...OTHER_TEXTS].includes(extname(name).toLowerCase()))
    .map((name) => ({ label: name, value: join(folder, name) }));
  const fallback = (typed: string): Item<string> | undefined => {
    const path = resolve(folder, withExtension(typed.trim(), '.prg'));
    if (!/[^\s/.]$/.test(typed.trim()) || !desk.workspace.access.maySee(path)) return undefined;
    const found = findFile(path);
    return {
      label: relative(folder, found ?? path),
      detail: found ? '' : 'A new file',
      value: found ?? path,
    };
  };
  const help = 'Pick a file, or type a path. The files that are open stay open.';
  const path = await session.pickUnderMenu('Open which file?', items, { help, lead, fallback });
  if (path !== undefined) await editor.open(path);
}

/** Lists what may be a file's name at the caret: the marked text, the text in quotes, or the word. */
function namesAtCursor({ area }: SourceEditor): string[] {
  if (area.block) return [area.textOf(area.block).trim()];
  const { line, index } = area.cursor;
  return [/"([^"]+)"|'([^']+)'/g, /([\p{L}\p{N}_$~.:\\/-]+)/gu].flatMap((pattern) => {
    const found = [...area.lines[line]!.matchAll(pattern)].find(
      (one) => one.index <= index && index <= one.index + one[0].length,
    );
    return found?.[1] ?? found?.[2] ?? [];
  });
}

/** Opens the file that is named at the caret. If there is none, it asks for a file. */
export async function openFileAtCursor(editor: SourceEditor): Promise<void> {
  const names = namesAtCursor(editor);
  const finder = editor.fileFinder();
  const found = names
    .map((name) => ifPossible(() => finder.find(name, SOURCE_EXTENSIONS)))
    .find((path) => path !== undefined && isFile(path) && !isDataFile(path));
  if (found !== undefined) return editor.open(found);
  return openFile(
    editor,
    names[0] ? `No text file is named ${names[0]}.` : 'The cursor is not on the name of a file.',
  );
}

/** Reads the file again, after asking if that would lose changes. */
export async function reload({ document, session }: SourceEditor): Promise<void> {
  const question = 'The file takes the place of your changes. Undo brings them back.';
  if (!document.isChanged || (await session.confirm(`Read ${document.title} again?`, question)))
    document.reload();
}

/** Asks for a code page, and reads the file again in it. */
export async function chooseCodePage({ document, session }: SourceEditor): Promise<void> {
  const items = Object.entries(CODE_PAGES).map(([label, detail]) => ({ label, detail, value: label }));
  const name = await session.pickUnderMenu('Read the file in which code page?', items, {
    help: 'Choose another if accented letters look wrong. You can type the name of any page. The file is not changed.',
    current: document.format.split(' ')[0],
    fallback: (typed) => ({ label: typed, value: typed }),
  });
  if (name === undefined) return;
  document.reload(name);
  session.notify(`${document.title} is read as ${document.format.split(' ')[0]}.`);
}
