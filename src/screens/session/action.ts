import { UserError } from '../../base/user-error.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { MenuBar, type MenuEntry } from '../../widgets/menu-bar.ts';
import type { Session } from './session.ts';

/** Menus, keymaps, help, macros and the key reference all derive from these. An id never changes. */
export interface ActionInfo {
  readonly id: string;
  readonly title: string;
  readonly help: string;
}

export interface Action<Host> extends ActionInfo {
  /** More to say on F1. */
  readonly details?: string;
  /** Why it cannot be used at this moment, or undefined if it can. */
  readonly whyNot?: (host: Host) => string | undefined;
  readonly run: (host: Host) => void | Promise<void>;
}

export interface Menu<Host> {
  readonly title: string;
  readonly help: string;
  readonly items: readonly (Action<Host> | Menu<Host>)[];
}

export type MenuItems<Host> = Menu<Host>['items'];

export function entriesOf<Host>(items: MenuItems<Host>): MenuEntry[] {
  return items.map((item) => ({
    title: item.title,
    help: item.help,
    details: 'items' in item ? undefined : item.details,
    leadsTo: 'items' in item ? entriesOf(item.items) : item.id,
  }));
}

/** Every action under the items, with the titles that lead to it. */
export function actionsOf<Host>(
  items: MenuItems<Host>,
  above: readonly string[] = [],
): (Action<Host> & { readonly path: readonly string[] })[] {
  return items.flatMap((item) =>
    'items' in item
      ? actionsOf(item.items, [...above, item.title])
      : { ...item, path: [...above, item.title] },
  );
}

export function handlersOf<Host>(
  actions: readonly Action<Host>[],
  perform: (action: Action<Host>) => void,
  hints: Readonly<Record<string, string | undefined>>,
): Handlers {
  return Object.fromEntries(
    actions.map((action) => [action.id, { run: () => perform(action), hint: hints[action.id] }]),
  );
}

/** Runs an action, or says why it cannot run. */
export async function perform<Host>(action: Action<Host>, host: Host): Promise<void> {
  const reason = action.whyNot?.(host);
  if (reason) throw new UserError(reason);
  await action.run(host);
}

/** Shows a Lotus menu, and performs what is picked from it. */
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
