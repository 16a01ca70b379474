// This file has the popups that flows await. A list or a prompt resolves to undefined when the user backs out of it.
import { attempt, UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Handlers, Help } from '../../widgets/layer.ts';
import { ListPopup, type Item, type ListOptions } from '../../widgets/list-popup.ts';
import type { Placement } from '../../widgets/placement.ts';
import { Prompt, type PromptOptions } from '../../widgets/prompt.ts';
import { TextViewer, type ViewerOptions } from '../../widgets/text-viewer.ts';
import type { Session } from './session.ts';

/** Shows a list of one or more pages, and returns the value picked. */
export function pick<T>(session: Session, options: ListOptions<T>): Promise<T | undefined> {
  return session.show((done) => new ListPopup(options, done));
}

/** Shows a list of one page, and returns the value picked. */
export function pickFrom<T>(
  session: Session,
  title: string,
  items: readonly Item<T>[],
  options: Omit<ListOptions<T>, 'pages'>,
): Promise<T | undefined> {
  return pick(session, { ...options, pages: [{ title, items }] });
}

/**
 * Shows a prompt. `read` turns the text into the answer. If it throws, the reason is shown and the text stays to be
 * corrected.
 */
export function ask<T>(
  session: Session,
  options: PromptOptions,
  read: (text: string) => T,
): Promise<T | undefined> {
  return session.show((done: (answer: T | undefined) => void) => {
    const submit = (text: string): string | undefined => {
      const answer = attempt(() => read(text));
      if (answer instanceof UserError) return reasonOf(answer);
      done(answer);
      return undefined;
    };
    return new Prompt(options, submit, () => done(undefined));
  });
}

/** Asks for a whole number within limits. */
export function askWholeNumber(
  session: Session,
  options: PromptOptions,
  least: number,
  most: number,
): Promise<number | undefined> {
  return ask(session, options, (text) => {
    const number = /^\s*\d[\d,]*\s*$/.test(text) ? Number(text.replaceAll(',', '')) : NaN;
    if (number >= least && number <= most) return number;
    throw new UserError(`Type a whole number from ${least} to ${most}.`);
  });
}

/** Asks a yes or no question. No comes first, so that Enter alone does no harm. */
export async function confirm(session: Session, title: string, question: string): Promise<boolean> {
  const items = [
    { label: 'No', value: false },
    { label: 'Yes', value: true },
  ];
  return (
    (await pickFrom(session, title, items, {
      lead: question,
      help: 'Type Y and press Enter to go on. Esc is the same as No.',
    })) === true
  );
}

/** Shows text until the user closes it. */
export function tell(session: Session, text: ViewerOptions): Promise<void> {
  return session.show((done) => new TextViewer(text, done));
}

/** Holds the keys and the help of a mode. */
export interface ModeOptions extends Help {
  readonly handlers: Handlers;
}

/**
 * Lets keys act on the screen underneath for a while, as when a line is being moved. Returns true if the user ends
 * with Enter.
 */
export function holdMode(session: Session, { title, text, handlers }: ModeOptions): Promise<boolean> {
  return session.show((done: (isAccepted: boolean) => void) => ({
    screen: 'viewer',
    draw: () => undefined,
    handlers: () => ({
      'dialog.accept': { run: () => done(true), hint: 'Done' },
      'dialog.cancel': { run: () => done(false), hint: 'Back' },
      ...handlers,
    }),
    status: () => [title],
    help: { title, text },
  }));
}

/** Places a popup just under the menu, where the user is looking after picking an entry. */
export function underMenu(session: Session): Placement {
  return () => ({ x: 3, y: 3, bottom: session.size.height - 2 });
}

/** Shows a list just under the menu. */
export function pickUnderMenu<T>(
  session: Session,
  title: string,
  items: readonly Item<T>[],
  options: Omit<ListOptions<T>, 'pages'>,
): Promise<T | undefined> {
  return pickFrom(session, title, items, { ...options, placement: underMenu(session) });
}

/** Shows a prompt just under the menu. */
export function askUnderMenu<T>(
  session: Session,
  options: PromptOptions,
  read: (text: string) => T,
): Promise<T | undefined> {
  return ask(session, { ...options, placement: underMenu(session) }, read);
}

/** Closes a window, after asking first if it holds changes that would be lost. `loss` says what they are. */
export async function closeIfAgreed(
  session: Session,
  what: string,
  loss: string | false,
  close: () => void,
): Promise<void> {
  if (!loss || (await confirm(session, `Leave the ${what}?`, loss))) close();
}
