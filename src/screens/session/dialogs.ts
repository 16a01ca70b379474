// The popups that flows await. Each gives undefined when the user backs out of it.
import { attempt, UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Handlers, Help } from '../../widgets/layer.ts';
import { ListPopup, type Item, type ListOptions } from '../../widgets/list-popup.ts';
import type { Placement } from '../../widgets/placement.ts';
import { Prompt, type PromptOptions } from '../../widgets/prompt.ts';
import { TextViewer, type ViewerOptions } from '../../widgets/text-viewer.ts';
import type { Session } from './session.ts';

export function pick<T>(session: Session, options: ListOptions<T>): Promise<T | undefined> {
  return session.show((done) => new ListPopup(options, done));
}

/** A popup of one page. */
export function pickFrom<T>(
  session: Session,
  title: string,
  items: readonly Item<T>[],
  options: Omit<ListOptions<T>, 'pages'>,
): Promise<T | undefined> {
  return pick(session, { ...options, pages: [{ title, items }] });
}

/** `read` turns the text into the answer, or throws why it will not do, which leaves it on the line to be mended. */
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

/** No comes first, so that Enter alone does no harm. */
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

export function tell(session: Session, text: ViewerOptions): Promise<void> {
  return session.show((done) => new TextViewer(text, done));
}

export interface ModeOptions extends Help {
  readonly handlers: Handlers;
}

/** A moment in which keys act on the screen underneath, as when a line is being moved. True if it ends with Enter. */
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
    help: () => ({ title, text }),
  }));
}

/** Just under the menu, where the eye is when an entry has been picked. */
export function underMenu(session: Session): Placement {
  return () => ({ x: 3, y: 3, bottom: session.size.height - 2 });
}
