// This file opens the source editor. Load it with `await import()`, since it brings the language with it.
import type { Desk } from '../desk/desk.ts';
import { editorSettingsOf } from './editor-settings.ts';
import { offerRescuedSources } from './offer-rescued-source.ts';
import { SOURCE_MENU } from './source-actions.ts';
import { SourceDocument, type HeldText } from './source-document.ts';
import { SourceEditor, type SourceRunner } from './source-editor.ts';
import { SourceWindow } from './source-window.ts';

/** Says where the source editor starts, and how it runs programs. */
export interface SourceOptions {
  /** The cursor starts on this line, counted from 1. */
  readonly line?: number | undefined;
  /** This error is shown under the text until the file is saved. */
  readonly message?: string | undefined;
  /** Run and Debug call this. Without it, the file is run as `dbfdesk do` would run it. */
  readonly runner?: SourceRunner | undefined;
}

async function showEditor(desk: Desk, document: SourceDocument, options: SourceOptions): Promise<void> {
  const editor = new SourceEditor(desk, document, options.runner);
  const window = new SourceWindow(desk.session, SOURCE_MENU, editor);
  document.area.goToLine(options.line ?? 1);
  editor.showFault(options.message);
  const hideBackdrop = desk.session.showBackdrop(window);
  try {
    if (!document.held) await offerRescuedSources(editor, 'all');
  } finally {
    hideBackdrop();
  }
  await desk.session.show<void>((close) => {
    editor.close = close;
    return window;
  });
}

/** Edits a file until the user leaves the editor. The file need not exist, and with no path it is a new program. */
export function editSource(
  desk: Desk,
  options: SourceOptions & { readonly path: string | undefined },
): Promise<void> {
  return showEditor(
    desk,
    new SourceDocument(desk.workspace, options.path, undefined, editorSettingsOf(desk)),
    options,
  );
}

/** Edits a text that is in no file, and passes it to `keep` whenever the user saves it. */
export function editSourceText(desk: Desk, options: SourceOptions & HeldText): Promise<void> {
  return showEditor(
    desk,
    new SourceDocument(desk.workspace, undefined, options, editorSettingsOf(desk)),
    options,
  );
}
