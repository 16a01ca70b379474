// This file says what keys do on a form when the control with the focus has no use for them.
import type { Pointer } from '../engine/navigation/pointer.ts';
import type { Steps } from '../language/steps.ts';
import { pageMoves } from '../widgets/moves.ts';
import { controlsOn, everyControlOn } from './control.ts';
import { PushButton } from './controls/buttons.ts';
import { LinkedControl } from './controls/linked-control.ts';
import { draggableOn, pickUp } from './drag.ts';
import type { Form } from './form.ts';
import { Refusal, type KeyAction, type KeyActions } from './part.ts';
import { openPopup, popupOf } from './popup.ts';
import { stepWithin } from './row-moves.ts';

const ASIDE = 10;

function* askAboutChanges(form: Form): Steps<boolean> {
  const items = [
    { label: 'Back', detail: 'Stay in the form', value: undefined },
    { label: 'Save', detail: 'Keep the changes', value: () => form.save() },
    { label: 'Discard', detail: 'Lose the changes', value: () => form.abandon() },
  ];
  const options = {
    lead: 'This row has changes that are not saved.',
    help: 'Type S or D and press Enter. Esc is the same as Back.',
  };
  const resolveChanges = yield* form.machine.user.wait(() =>
    form.screen.pickFrom('Save the changes?', items, options),
  );
  return resolveChanges !== undefined && (yield* resolveChanges());
}

/** Closes a form, asking first about unsaved changes. Returns false if the form stays open. */
export function closeAsking(form: Form): Steps<boolean> {
  return form.close(() => askAboutChanges(form));
}

/** Goes back one step for Esc: it discards the typing in a field, or else closes the form. */
function* back(form: Form): Steps {
  const { focus, screen } = form;
  const wasTyping = focus?.isTyping;
  focus?.revert();
  if (wasTyping) return;
  if (form.flag('escExit')) yield* closeAsking(form);
  else if (form.hasUnsaved) yield* askAboutChanges(form);
  else screen.notify(`${screen.keymap.keysFor('form', 'dialog.finish')[0]} closes this form.`);
}

function* saveAndClose(form: Form): Steps {
  yield* form.commit(form.rowsets.length === 0);
  if (!(yield* form.save())) throw new Refusal('The row is not saved.');
  yield* form.close();
}

function* enter(form: Form): Steps {
  const button = form.reachable.find((control) => control instanceof PushButton && control.flag('default'));
  if (!(button instanceof PushButton)) return yield* form.moveFocus(1);
  yield* form.commit(true);
  yield* button.click();
}

/** Returns the work area of the first control that is linked to an open one. */
function areaOf(form: Form): Pointer | undefined {
  const pointers = everyControlOn(form).map((control) =>
    control instanceof LinkedControl ? control.link?.pointer : undefined,
  );
  return pointers.find((pointer) => pointer && form.machine.areas.open.includes(pointer));
}

function* turnRecord(form: Form, pointer: Pointer, by: number): Steps<boolean> {
  const { isChanged } = form.record;
  yield* form.save();
  form.record.save();
  if (isChanged) yield* form.fire('onChange', pointer.number);
  const { recno } = pointer.locate();
  if (Number.isFinite(by)) pointer.skip(by);
  else pointer.goToEdge(by > 0 ? -1 : 1);
  if (pointer.isAtEnd) pointer.goToEdge(-1);
  return pointer.locate().recno !== recno;
}

function* turn(form: Form, by: number): Steps {
  const { rowset } = form;
  yield* form.commit();
  if (!rowset && !(yield* form.allows('canNavigate', areaOf(form)!.number))) return;
  const isAtEdge = rowset && rowset.recno > 0 && rowset.neighbour(rowset.recno, by < 0 ? -1 : 1) === 0;
  const hasMoved = yield* rowset ? stepWithin(rowset, by) : turnRecord(form, areaOf(form)!, by);
  if (!hasMoved && (isAtEdge ?? true)) form.screen.notify(`This is the ${by > 0 ? 'last' : 'first'} row.`);
}

/** Returns what the keys do on this form at this moment. */
export function formActions(form: Form): KeyActions {
  const hasRows = (form.rowset ?? areaOf(form)) !== undefined;
  const move = (direction: number, hint?: string): KeyAction => ({
    run: () => form.moveFocus(direction),
    hint,
  });
  const scroll = (x: number, y: number): KeyAction => ({
    run: () => void (form.scroll = { x: form.scroll.x + x, y: form.scroll.y + y }),
  });
  const page = (by: number): KeyAction =>
    hasRows ? { run: () => turn(form, by), hint: by === 1 ? 'Next row' : undefined } : scroll(0, by * ASIDE);
  return {
    'field.next': move(1, 'Next'),
    'dialog.finish': {
      run: () => saveAndClose(form),
      hint: hasRows ? 'Save' : form.flag('escExit') ? undefined : 'Close',
    },
    'dialog.cancel': { run: () => back(form), hint: form.flag('escExit') ? 'Back' : undefined },
    'dialog.accept': { run: () => enter(form) },
    'field.previous': move(-1),
    'move.down': move(1),
    'move.up': move(-1),
    'move.left': form.focus instanceof PushButton ? move(-1) : scroll(-ASIDE, 0),
    'move.right': form.focus instanceof PushButton ? move(1) : scroll(ASIDE, 0),
    ...pageMoves(page),
    'form.popup': { run: () => openPopup(form), hint: popupOf(form) ? 'Popup' : undefined },
    ...(draggableOn(form).length > 0 && { 'form.drag': { run: () => pickUp(form), hint: 'Drag' } }),
  };
}

/** Returns what a hot letter does on the form. What was typed is stored first, so that a button's code sees it. */
export function hotActionOn(form: Form, letter: string): (() => Steps) | undefined {
  const action = controlsOn(form)
    .map((control) => control.isEnabled && control.hotAction?.(letter.toUpperCase()))
    .find(Boolean);
  return action
    ? function* () {
        yield* form.commit();
        yield* action();
      }
    : undefined;
}
