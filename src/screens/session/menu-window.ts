import type { Handlers } from '../../widgets/layer.ts';
import { entryByLetter, type MenuEntry } from '../../widgets/menu-bar.ts';
import { actionsOf, entriesOf, handlersOf, perform, runMenu, type Action, type MenuItems } from './action.ts';
import type { Session } from './session.ts';

/** Is the base class of full windows with a menu of their own, in which a first letter acts at once. */
export abstract class MenuWindow<Host> {
  readonly isFull = true;
  protected readonly entries: readonly MenuEntry[];

  constructor(
    private readonly session: Session,
    private readonly items: MenuItems<Host>,
    readonly host: Host,
  ) {
    this.entries = entriesOf(items);
  }

  private perform(action: Action<Host>): void {
    this.session.start(() => perform(action, this.host));
  }

  /** Performs an action once the window is on the stack, so that the action's popup opens over it. */
  performOnceShown(action: Action<Host>): void {
    this.session.start(() => Promise.resolve().then(() => this.perform(action)));
  }

  type(letter: string): void {
    const { session, items, entries, host } = this;
    const item = items.find(({ title }) => title === entryByLetter(entries, letter)?.title);
    if (!item) session.notify('Type the first letter of a word in the top line.');
    else if ('items' in item) session.start(() => runMenu(session, item.items, host));
    else session.chosen(item.id, () => this.perform(item));
  }

  /** Returns the handlers of the menu and its actions. The first of `hints` comes first on the bottom line. */
  protected menuHandlers(hints: Readonly<Record<string, string>>): Handlers {
    const { session, items, host } = this;
    const handlers = handlersOf(actionsOf(items), (action) => this.perform(action), hints);
    const [first = ''] = Object.keys(hints);
    return {
      [first]: handlers[first],
      ...handlers,
      'menu.open': { run: () => session.start(() => runMenu(session, items, host)), hint: 'Menu' },
    };
  }
}
