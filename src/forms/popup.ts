// One key stands for the right mouse button: it fires that button's events, and opens a popup menu.
import type { Steps } from '../language/steps.ts';
import type { Form } from './form.ts';
import { FormMenu } from './menu.ts';
import { Refusal } from './part.ts';

const CLICK_EVENTS = ['onRightMouseDown', 'onRightMouseUp'];

/** Returns the program's popup menu for the control with the focus, or else for the form. */
export function popupOf(form: Form): FormMenu | undefined {
  return [form.focus, form].map((part) => part?.get('POPUPMENU')).find((menu) => menu instanceof FormMenu);
}

/** Opens the program's popup menu. If the program has neither one nor code for the click, the control's own opens. */
export function* openPopup(form: Form): Steps {
  const clicked = [form.focus, form].find((part) =>
    CLICK_EVENTS.some((name) => part?.get(name.toUpperCase())),
  );
  if (clicked ?? popupOf(form)) {
    yield* form.commit();
    for (const event of clicked ? CLICK_EVENTS : []) yield* clicked!.fire(event, 0, 0, 0);
    const popup = form.isOpen ? popupOf(form) : undefined;
    if (popup) yield* popup.offer();
    return;
  }
  const commands = form.focus?.ownCommands() ?? [];
  if (commands.length === 0) throw new Refusal('The popup menu has nothing to offer here.');
  const help = 'Pick what to do with this control. Only what can be done at this moment is listed.';
  const command = yield* form.machine.user.wait(() => form.screen.pickFrom('Edit', commands, { help }));
  if (command) yield* command();
}
