// This file offers the texts that were unsaved in the source editor when a session was cut off.
import { dirname } from 'node:path';
import { realFileOf } from '../../base/files/find-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { rescuedSources, type RescuedSource } from '../../workspace/files/rescued-sources.ts';
import type { Desk } from '../desk/desk.ts';
import type { SourceDocument } from './source-document.ts';

const RESCUE_CHOICES = [
  { label: 'Edit', detail: 'Go on with the unsaved text', value: 'edit' },
  { label: 'Later', detail: 'Ask me again next time', value: 'later' },
  { label: 'Discard', detail: 'Throw it away', value: 'discard' },
];

/** Is the editor that is to take a rescued text. */
interface Taker {
  readonly desk: Desk;
  readonly document: SourceDocument;
  /** Opens a file, or a new text if there is no path, and asks nothing. */
  turnTo(path: string | undefined): SourceDocument;
}

function leadFor({ path, digest }: RescuedSource, document: SourceDocument | undefined): string {
  const lead = 'It was not saved when dbfdesk was cut off.';
  if (path === undefined) return lead;
  if (!document) return `${lead}\nIt belongs in ${dirname(path)}.`;
  return digest === document.digest ? lead : `${lead}\nThe file has been changed since then.`;
}

/** Offers the rescued texts of the current file, and with `all` those of every other file after them. */
export async function offerRescuedSources(editor: Taker, which: 'own' | 'all'): Promise<void> {
  const { desk, document: first } = editor;
  const { session, options, workspace, macros } = desk;
  // A macro must meet the same prompts at every run.
  if (options.isUnattended || session.isDriven || macros?.isRecording) return;
  if (!workspace.access.allows('saveOwnFiles')) return;
  const isSame = (one: string | undefined, other: string | undefined): boolean =>
    one !== undefined && other !== undefined && realFileOf(one) === realFileOf(other);
  const all = rescuedSources(workspace.access);
  const own = all.filter(({ path }) => isSame(path, first.path));
  const taken: typeof all = [];
  for (const rescued of new Set([...own, ...(which === 'all' ? all : [])])) {
    const { path, title, text, line, digest } = rescued;
    if (taken.some((one) => isSame(one.path, path))) continue;
    const choice = await session.pickFrom(`Go on with ${title}?`, RESCUE_CHOICES, {
      lead: leadFor(rescued, own.includes(rescued) ? first : undefined),
      help: 'A text that is in the editor when the line drops is kept for you. Its file stays as it is until you save. Esc is the same as Later.',
    });
    if (choice === 'discard') rescued.forget();
    if (choice !== 'edit') continue;
    // If the file can no longer be opened, the text comes back without a name.
    const document = ifPossible(() => editor.turnTo(path)) ?? editor.turnTo(undefined);
    if (document !== first && document.path !== undefined && document.digest !== digest)
      session.notify(`The file ${title} has been changed since then. Undo shows its present text.`);
    document.setLines(text.split('\n'));
    document.area.goToLine(line);
    taken.push(rescued);
  }
  // The editor cannot rescue a text again while it is still asking, so the copies stay until now.
  for (const { forget } of taken) forget();
}
