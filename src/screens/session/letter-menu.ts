import type { Handlers } from '../../widgets/layer.ts';
import { entryByLetter, type MenuEntry } from '../../widgets/menu-bar.ts';
import { entriesOf, handlersOf, perform, runMenu, type Action } from './action.ts';
import type { Session } from './session.ts';

/** The menu of a window in which a first letter acts at once, such as the query editor. */
export class LetterMenu<Host> {
  readonly entries: readonly MenuEntry[];

  constructor(
    private readonly session: Session,
    private readonly actions: readonly Action<Host>[],
    private readonly host: Host,
  ) {
    this.entries = entriesOf(actions);
  }

  perform(action: Action<Host>): void {
    this.session.start(() => perform(action, this.host));
  }

  /** For a window's first popup, which must open over it when it is not on the stack yet. */
  performOnceShown(action: Action<Host>): void {
    this.session.start(() => Promise.resolve().then(() => this.perform(action)));
  }

  type(letter: string): void {
    const action = this.actions.find(({ id }) => id === entryByLetter(this.entries, letter)?.leadsTo);
    if (action) this.session.chosen(action.id, () => this.perform(action));
    else this.session.notify('Type the first letter of a word in the top line.');
  }

  /** The bottom line names the first of `hints` first. */
  handlers(hints: Readonly<Record<string, string>>): Handlers {
    const { session, actions, host } = this;
    const handlers = handlersOf(actions, (action) => this.perform(action), hints);
    const [first = ''] = Object.keys(hints);
    return {
      [first]: handlers[first],
      ...handlers,
      'menu.open': { run: () => session.start(() => runMenu(session, actions, host)), hint: 'Menu' },
    };
  }
}
