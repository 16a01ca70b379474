import type { Handlers } from '../../widgets/layer.ts';
import { entryByLetter, type MenuEntry } from '../../widgets/menu-bar.ts';
import { entriesOf, handlersOf, perform, runMenu, type Action } from './action.ts';
import type { Session } from './session.ts';

/** Is the base class of full windows with a menu of their own, in which a first letter acts at once. */
export abstract class MenuWindow<Host> {
  readonly isFull = true;
  protected readonly entries: readonly MenuEntry[];

  constructor(
    private readonly session: Session,
    private readonly actions: readonly Action<Host>[],
    readonly host: Host,
  ) {
    this.entries = entriesOf(actions);
  }

  private perform(action: Action<Host>): void {
    this.session.start(() => perform(action, this.host));
  }

  /** Performs an action once the window is on the stack, so that the action's popup opens over it. */
  performOnceShown(action: Action<Host>): void {
    this.session.start(() => Promise.resolve().then(() => this.perform(action)));
  }

  type(letter: string): void {
    const action = this.actions.find(({ id }) => id === entryByLetter(this.entries, letter)?.leadsTo);
    if (action) this.session.chosen(action.id, () => this.perform(action));
    else this.session.notify('Type the first letter of a word in the top line.');
  }

  /** Returns the handlers of the menu and its actions. The first of `hints` comes first on the bottom line. */
  protected menuHandlers(hints: Readonly<Record<string, string>>): Handlers {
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
