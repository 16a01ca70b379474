import { attempt, UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Size } from '../../widgets/canvas.ts';
import type { Handlers, Help, Layer } from '../../widgets/layer.ts';
import { ListPopup, type Item, type ListOptions } from '../../widgets/list-popup.ts';
import type { Placement } from '../../widgets/placement.ts';
import { Prompt, type PromptOptions } from '../../widgets/prompt.ts';
import { TextViewer, type ViewerOptions } from '../../widgets/text-viewer.ts';

/** Holds the keys and the help of a mode. */
export interface ModeOptions extends Help {
  readonly handlers: Handlers;
}

/** Gives a session the popups that flows await. A list or a prompt resolves to undefined when the user backs out of it. */
export abstract class Dialogs {
  abstract readonly size: Size;
  abstract show<T>(make: (done: (result: T) => void) => Layer): Promise<T>;

  /** Shows a list of one or more pages, and returns the value picked. */
  pick<T>(options: ListOptions<T>): Promise<T | undefined> {
    return this.show((done) => new ListPopup(options, done));
  }

  /** Shows a list of one page, and returns the value picked. */
  pickFrom<T>(
    title: string,
    items: readonly Item<T>[],
    options: Omit<ListOptions<T>, 'pages'>,
  ): Promise<T | undefined> {
    return this.pick({ ...options, pages: [{ title, items }] });
  }

  /**
   * Shows a prompt. `read` turns the text into the answer. If it throws, the reason is shown and the text stays to be
   * corrected.
   */
  ask<T>(options: PromptOptions, read: (text: string) => T): Promise<T | undefined> {
    return this.show((done: (answer: T | undefined) => void) => {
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
  askWholeNumber(options: PromptOptions, least: number, most: number): Promise<number | undefined> {
    return this.ask(options, (text) => {
      const number = /^\s*\d[\d,]*\s*$/.test(text) ? Number(text.replaceAll(',', '')) : NaN;
      if (number >= least && number <= most) return number;
      throw new UserError(`Type a whole number from ${least} to ${most}.`);
    });
  }

  /** Asks a yes or no question. No comes first, so that Enter alone does no harm. */
  async confirm(title: string, question: string): Promise<boolean> {
    const items = [
      { label: 'No', value: false },
      { label: 'Yes', value: true },
    ];
    const help = 'Type Y and press Enter to go on. Esc is the same as No.';
    return (await this.pickFrom(title, items, { lead: question, help })) === true;
  }

  /** Shows text until the user closes it. */
  tell(text: ViewerOptions): Promise<void> {
    return this.show((done) => new TextViewer(text, done));
  }

  /**
   * Lets keys act on the screen underneath for a while, as when a line is being moved. Returns true if the user ends
   * with Enter.
   */
  holdMode({ title, text, handlers }: ModeOptions): Promise<boolean> {
    return this.show((done: (isAccepted: boolean) => void) => ({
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
  underMenu(): Placement {
    return () => ({ x: 3, y: 3, bottom: this.size.height - 2 });
  }

  /** Shows a list just under the menu. */
  pickUnderMenu<T>(
    title: string,
    items: readonly Item<T>[],
    options: Omit<ListOptions<T>, 'pages'>,
  ): Promise<T | undefined> {
    return this.pickFrom(title, items, { ...options, placement: this.underMenu() });
  }

  /** Shows a prompt just under the menu. */
  askUnderMenu<T>(options: PromptOptions, read: (text: string) => T): Promise<T | undefined> {
    return this.ask({ ...options, placement: this.underMenu() }, read);
  }

  /** Closes a window, after asking first if it holds changes that would be lost. `loss` says what they are. */
  async closeIfAgreed(what: string, loss: string | false, close: () => void): Promise<void> {
    if (!loss || (await this.confirm(`Leave the ${what}?`, loss))) close();
  }
}
