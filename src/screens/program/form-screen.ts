import type { FormScreen } from '../../forms/form-screen.ts';
import { confirm, pickFrom } from '../session/dialogs.ts';
import type { Session } from '../session/session.ts';

/** Adapts a session to the interface that the form runtime uses. */
export function formScreenOf(session: Session, resume: () => void): FormScreen {
  return {
    get isEnded() {
      return session.isEnded;
    },
    get keymap() {
      return session.keymap;
    },
    show: (make) => session.show(make),
    showBackdrop: (window) => session.showBackdrop(window),
    pickFrom: (title, items, options) => pickFrom(session, title, items, options),
    confirm: (title, question) => confirm(session, title, question),
    notify: (text) => session.notify(text),
    showError: (error) => session.showError(error),
    dropQueued: () => session.dropQueued(),
    resume,
  };
}
