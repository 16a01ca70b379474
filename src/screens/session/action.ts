import { UserError } from '../../base/user-error.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { MenuBar, type MenuEntry } from '../../widgets/menu-bar.ts';
import type { Session } from './session.ts';

/**
 * Describes an action. Menus, keymaps, help, macros and the key reference all derive from these, so an id never
 * changes.
 */
export interface ActionInfo {
  readonly id: string;
  readonly title: string;
  readonly help: string;
  /** These are other words that people use for the action, separated by blanks. The search of all actions finds it by them. */
  readonly words?: string | undefined;
}

/** Is an action with the code that runs it. `Host` is what it works on, such as the desk or the query editor. */
export interface Action<Host> extends ActionInfo {
  /** F1 shows this after the help. */
  readonly details?: string;
  /** This returns the reason why the action cannot be used at this moment, or undefined if it can. */
  readonly whyNot?: ((host: Host) => string | undefined) | undefined;
  readonly run: (host: Host) => void | Promise<void>;
}

/** Is a menu of actions and further menus. */
export interface Menu<Host> {
  readonly title: string;
  readonly help: string;
  /** This applies to each action directly in the menu, unless the action sets `whyNot` itself, even to undefined. */
  readonly whyNot?: Action<Host>['whyNot'];
  readonly items: readonly (Action<Host> | Menu<Host>)[];
}

/** Lists the actions and submenus of a menu. */
export type MenuItems<Host> = Menu<Host>['items'];

/** Converts menu items to the entries that the menu bar draws. */
export function entriesOf<Host>(items: MenuItems<Host>): MenuEntry[] {
  return items.map((item) => ({
    title: item.title,
    help: item.help,
    details: 'items' in item ? undefined : item.details,
    leadsTo: 'items' in item ? entriesOf(item.items) : item.id,
  }));
}

/** Returns every action under the items, each with the titles that lead to it. */
export function actionsOf<Host>(
  items: MenuItems<Host>,
  above: readonly string[] = [],
  whyNot?: Action<Host>['whyNot'],
): (Action<Host> & { readonly path: readonly string[] })[] {
  return items.flatMap((item) =>
    'items' in item
      ? actionsOf(item.items, [...above, item.title], item.whyNot)
      : { whyNot, ...item, path: [...above, item.title] },
  );
}

/** Returns a handler for each action, by its id. Those with a hint are named on the bottom line. */
export function handlersOf<Host>(
  actions: readonly Action<Host>[],
  perform: (action: Action<Host>) => void,
  hints: Readonly<Record<string, string | undefined>>,
): Handlers {
  return Object.fromEntries(
    actions.map((action) => [action.id, { run: () => perform(action), hint: hints[action.id] }]),
  );
}

/** Runs an action, or throws the reason why it cannot run. */
export async function perform<Host>(action: Action<Host>, host: Host): Promise<void> {
  const reason = action.whyNot?.(host);
  if (reason) throw new UserError(reason);
  await action.run(host);
}

/** Shows a Lotus menu (a line of words, each picked by its first letter), and performs what is picked. */
export async function runMenu<Host>(session: Session, items: MenuItems<Host>, host: Host): Promise<void> {
  const actions = actionsOf(items);
  const actionOf = (id: string | undefined): Action<Host> | undefined =>
    actions.find((action) => action.id === id);
  const action = actionOf(
    await session.show<string | undefined>(
      (done) => new MenuBar(entriesOf(items), (id) => actionOf(id)?.whyNot?.(host), done),
    ),
  );
  if (action) session.chosen(action.id, () => session.start(() => perform(action, host)));
}

/** Makes an action's code out of two steps: the user picks something, and `act` works on it. `verb` names the act. */
export function afterPicking<Host, T>(
  choose: (host: Host, verb: string) => Promise<T | undefined>,
): (verb: string, act: (host: Host, picked: T) => Promise<void>) => Action<Host>['run'] {
  return (verb, act) => async (host) => {
    const picked = await choose(host, verb);
    if (picked) await act(host, picked);
  };
}
