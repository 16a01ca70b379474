import type { Handlers } from '../widgets/layer.ts';
import type { MenuEntry } from '../widgets/menu-bar.ts';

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
