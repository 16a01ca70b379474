// This file has drag and drop by keys. A key picks a control up, and the user then picks its target from a list.
import type { Steps } from '../language/steps.ts';
import { asWhole, plainText } from '../language/values/datum.ts';
import type { Instance } from '../language/values/instance.ts';
import { captionOf } from '../widgets/caption.ts';
import type { Layer } from '../widgets/layer.ts';
import type { Item } from '../widgets/list-popup.ts';
import { controlsOn, type Control, type Host } from './control.ts';
import { captionText, nameOfPart, Refusal } from './part.ts';

const [COPY, MOVE] = [1, 2];
const MOVE_HELP = 'The arrow keys move the control. Enter drops it there, and Esc puts it back.';

/** Describes where a copy is dropped. */
interface Target {
  readonly part: Instance;
  readonly top: number;
}

function isDraggable(control: Control): boolean {
  return control.isEnabled && [COPY, MOVE].includes(control.number('dragEffect'));
}

/** Returns the controls that the key may pick up: the one with the focus, or else those that can never have it. */
export function draggableOn(form: Host): Control[] {
  const { focus } = form;
  if (focus && isDraggable(focus)) return [focus];
  return controlsOn(form).filter((control) => !control.takesFocus && isDraggable(control));
}

function labelOf(form: Host, part: Instance): string {
  return captionOf(captionText(part, form.machine)).text.trim() || part.text('speedTip') || nameOfPart(part);
}

function pick<T>(form: Host, title: string, items: readonly Item<T>[], help: string): Steps<T | undefined> {
  return form.machine.user.wait(() =>
    form.screen.pickFrom(title, items, { help, enterHint: title.split(' ')[0]! }),
  );
}

/**
 * Picks a control up. Programs call drag() in onLeftMouseDown, so that event fires. A control without it is dragged
 * with its name as the type, and its value as the name.
 */
export function* pickUp(form: Host): Steps {
  yield* form.commit();
  const items = draggableOn(form).map((value) => ({ label: labelOf(form, value), value }));
  const source =
    items.length > 1 ? yield* pick(form, 'Drag which?', items, 'Pick what to drag.') : items[0]?.value;
  if (!source) return;
  if (source.get('ONLEFTMOUSEDOWN')) return void (yield* source.fire('onLeftMouseDown', 0, 0, 0));
  const value = source.get('VALUE');
  const name = value ? plainText(value, form.machine.settings) : labelOf(form, source);
  yield* source.fire('drag', nameOfPart(source), name, '');
}

function targetsFor(form: Host, source: Control): Item<Target>[] {
  return form.reachableForms.flatMap((one) => {
    const detail = one === form ? undefined : `on ${labelOf(one, one)}`;
    const controls = controlsOn(one).filter((control) => control.isEnabled && control.flag('allowDrop'));
    const items = controls.flatMap((part) => [
      ...(part === source ? [] : [{ label: labelOf(one, part), detail, value: { part, top: 0 } }]),
      ...part.dropPlaces().map(({ label, top }) => ({
        label: `${labelOf(one, part)}: ${label}`,
        detail,
        value: { part, top },
      })),
    ]);
    return one.flag('allowDrop')
      ? [...items, { label: labelOf(one, one), value: { part: one, top: 0 } }]
      : items;
  });
}

function* drop({ part, top }: Target, type: string, name: string): Steps<boolean> {
  for (const event of ['onDragEnter', 'onDragOver']) {
    const answer = yield* part.fire(event, 0, top, type, name);
    if (answer?.type !== 'N' || asWhole(answer) !== 0) continue;
    yield* part.fire('onDragLeave');
    return false;
  }
  yield* part.fire('onDrop', 0, top, type, name);
  return true;
}

/** Lets the arrow keys move a control, which the form under this layer shows as it goes. */
function movingLayer(control: Control, done: (isDropped: boolean) => void): Layer {
  const start = control.box;
  const place = (x: number, y: number): void => {
    control.geometry.set('left', Math.max(0, x), 0);
    control.geometry.set('top', Math.max(0, y), 0);
  };
  const by = (x: number, y: number): { run: () => void } => ({
    run: () => place(control.box.x + x, control.box.y + y),
  });
  return {
    screen: 'form',
    help: { title: 'Moving a control', text: MOVE_HELP },
    landmark: MOVE_HELP,
    draw: (canvas) => canvas.write(1, 1, MOVE_HELP.padEnd(canvas.width - 1), 'heading'),
    handlers: () => ({
      'move.left': by(-1, 0),
      'move.right': by(1, 0),
      'move.up': by(0, -1),
      'move.down': by(0, 1),
      'dialog.accept': { run: () => done(true), hint: 'Drop' },
      'dialog.cancel': { run: () => (place(start.x, start.y), done(false)), hint: 'Back' },
    }),
  };
}

/**
 * Carries out drag(), and returns true if the control was dropped. As in dBASE, a control is moved only within a parent
 * that allows drops, and a move fires no onDrop.
 */
export function* drag(form: Host, source: Control, type: string, name: string): Steps<boolean> {
  if (!form.isOpen || !isDraggable(source)) return false;
  const mayMove = source.number('dragEffect') === MOVE && source.parent?.flag('allowDrop') === true;
  const targets = targetsFor(form, source).filter(({ value }) => !mayMove || value.part !== source.parent);
  if (!mayMove && targets.length === 0) throw new Refusal('There is nowhere to drop this.');
  yield* source.fire('onDragBegin');
  const items: Item<Target | 'move'>[] = mayMove
    ? [{ label: 'Another place here', value: 'move' }, ...targets]
    : targets;
  const target =
    targets.length === 0
      ? 'move'
      : yield* pick(form, 'Drop on', items, 'Pick where to drop it, and press Enter. Esc drops nothing.');
  if (target === undefined) return false;
  if (target === 'move')
    return yield* form.machine.user.wait(() =>
      form.screen.show<boolean>((done) => movingLayer(source, done)),
    );
  const isDropped = yield* drop(target, type, name);
  if (!isDropped) form.screen.notify(`${labelOf(form, target.part)} does not take this.`);
  return isDropped;
}
