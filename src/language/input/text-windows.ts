// MODIFY MEMO edits a memo in a window, and MODIFY FILE ... NOEDIT shows a file there.
import { UserError } from '../../base/user-error.ts';
import { fullName } from '../../data/field.ts';
import type { Pane } from '../console/desktop.ts';
import type { Keystroke } from '../console/stage.ts';
import { TextBox } from '../console/text-box.ts';
import { workWindow } from '../console/work-window.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { keyFor } from './keyboard.ts';

const CLOSING = ['Esc', 'Ctrl+W', 'Ctrl+Q'];
/** Left and Right move a wide listing by this many columns. */
const SIDEWAYS = 20;

/** Draws a window and takes keys in it, until one closes it. Gives that key. */
function* keysIn(
  machine: Machine,
  pane: Pane,
  draw: () => void,
  take: (stroke: Keystroke) => void,
): Steps<string> {
  const { desktop } = machine.output;
  const { current } = desktop;
  try {
    for (;;) {
      desktop.current = pane.inside;
      draw();
      const stroke = yield* keyFor(machine, undefined);
      if (CLOSING.includes(stroke.key)) return stroke.key;
      take(stroke);
    }
  } finally {
    desktop.hide(pane);
    desktop.current = current;
  }
}

/** Shows text without wrapping its lines, as it is most often a report. */
export function* viewText(machine: Machine, title: string, text: string, model: Pane | undefined): Steps {
  const lines = text.replaceAll('\t', '    ').split(/\r\n|[\n\r\f]/);
  const pane = workWindow(machine.output.desktop, '', model, {
    usual: title,
    footer: ' Arrows move   Esc closes ',
  });
  const { inside } = pane;
  const [height, width] = [inside.whole.bottom + 1, inside.whole.right + 1];
  const widest = lines.reduce((most, { length }) => Math.max(most, length), 0);
  let [top, left] = [0, 0];
  const draw = (): void => {
    inside.clear();
    for (const [row, line] of lines.slice(top, top + height).entries())
      inside.sayAt(row, 0, line.slice(left));
    inside.moveTo(0, 0);
  };
  yield* keysIn(machine, pane, draw, ({ key }) => {
    const down = {
      Up: -1,
      Down: 1,
      PgUp: -height,
      PgDn: height,
      'Ctrl+Home': -Infinity,
      'Ctrl+End': Infinity,
    }[key];
    const across = { Left: -SIDEWAYS, Right: SIDEWAYS, Home: -Infinity, End: Infinity }[key];
    top = Math.max(0, Math.min(top + (down ?? 0), lines.length - height));
    left = Math.max(0, Math.min(left + (across ?? 0), widest - width));
  });
}

/** Lets the user read or edit a memo of the current record. Ctrl+W keeps the changes, and Esc asks about them. */
export function* editMemoInWindow(
  machine: Machine,
  holder: Holder,
  model: Pane | undefined,
  isViewed: boolean,
): Steps {
  const { pointer, field } = holder.source ?? {};
  if (!pointer || !field?.kind.isMemo) throw new UserError(`${holder.name} is not a memo field.`);
  const isReadOnly = isViewed || pointer.isReadOnly || pointer.isAtEnd;
  const textNow = (): string => asText(holder.get() ?? datumOf(''));
  const [seen, recno] = [textNow(), pointer.recordNumber];
  const box = new TextBox(seen, isReadOnly);
  const footer = isReadOnly ? ' Esc closes ' : ' Ctrl+W saves   Esc closes ';
  const pane = workWindow(machine.output.desktop, '', model, {
    usual: `${pointer.alias}.${fullName(field)}`,
    footer,
  });
  const draw = (): void => box.draw(pane.inside, pane.inside.whole, pane.inside.standard);
  const key = yield* keysIn(machine, pane, draw, (stroke) => box.take(stroke));
  const agrees = (title: string, text: string): Steps<boolean> =>
    machine.user.wait(
      async () =>
        (await (await machine.stage.screens('MODIFY MEMO')).choose(title, text, ['Yes', 'No'])) === 0,
    );
  if (
    !box.isChanged ||
    (key !== 'Ctrl+W' && !(yield* agrees('Keep the changes?', `${holder.name} has been changed.`)))
  )
    return;
  // A hot key may have moved the record pointer, and another user may have changed the memo.
  if (pointer.recordNumber !== recno) pointer.goTo(recno);
  pointer.beginChange();
  if (
    textNow() === seen ||
    (yield* agrees('Write over it?', `Someone else has changed ${holder.name} meanwhile.`))
  )
    yield* store(holder, box.text);
}
