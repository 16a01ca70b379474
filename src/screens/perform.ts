import { UserError } from '../base/user-error.ts';
import { MenuBar } from '../widgets/menu-bar.ts';
import { actionsOf, entriesOf, type Action, type MenuItems } from './action.ts';
import type { Session } from './session.ts';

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
