import { basename, dirname } from 'node:path';
import type { CodeArea } from '../../widgets/code-area.ts';
import { rescuedSources } from '../../workspace/files/rescued-sources.ts';
import type { Desk } from '../desk/desk.ts';
import { SourceDocument } from './source-document.ts';

const RESCUE_CHOICES = [
  { label: 'Edit', detail: 'Go on with the unsaved text', value: 'edit' },
  { label: 'Later', detail: 'Ask me again next time', value: 'later' },
  { label: 'Discard', detail: 'Throw it away', value: 'discard' },
];

/** The editor that is to take a rescued text. */
interface Taker {
  readonly desk: Desk;
  readonly document: SourceDocument;
  readonly area: CodeArea;
  addUntitled(): void;
}

/** Offers the texts that were unsaved when a session was cut off: those of the current file, or those that had no file. */
export async function offerRescuedSource(editor: Taker, path: string | undefined): Promise<void> {
  const { desk } = editor;
  const { session } = desk;
  const { access } = desk.workspace;
  // A macro must meet the same prompts at every run.
  if (
    desk.options.isUnattended ||
    session.isDriven ||
    desk.macros?.isRecording ||
    !access.allows('saveOwnFiles')
  )
    return;
  for (const rescued of rescuedSources(access).filter((one) => one.path === path)) {
    const isStale = path !== undefined && rescued.digest !== editor.document.digest;
    const choice = await session.pickFrom(`Go on with ${rescued.title}?`, RESCUE_CHOICES, {
      lead: `It was not saved when dbfdesk was cut off.${isStale ? `\nThe file in ${basename(dirname(path))}/ has been changed since then.` : ''}`,
      help: 'A text that is in the editor when the line drops is kept for you. Its file stays as it is until you save. Esc is the same as Later.',
    });
    if (choice === 'discard') rescued.forget();
    if (choice !== 'edit') continue;
    if (path === undefined) editor.addUntitled();
    editor.document.setLines(rescued.text.split('\n'));
    editor.area.goToLine(rescued.line);
    rescued.forget();
    if (path !== undefined) return;
  }
}
