// MEMOEDIT shows or edits text in a part of the screen, wrapped as MEMOLINE wraps it.
import type { Region } from '../../console/screen.ts';
import type { Keystroke } from '../../console/stage.ts';
import { TextBox } from '../../console/text-box.ts';
import type { Steps } from '../../steps.ts';
import { datumOf } from '../../values/datum.ts';
import { keystrokeWith, waitForKey } from '../keys.ts';
import type { Runtime } from '../runtime.ts';
import { withReturns } from '../soft-returns.ts';
import { textOr, wholeOr, type Argument } from '../values.ts';

const MODES = { idle: 0, otherKey: 1, otherKeyAfterChange: 2, start: 3 };
/** The answers of the program's function from this number on stand for no key. */
const FIRST_ORDER = 32;

/**
 * Applies a key, and tells whether it is one that moves or edits. The keys that mean something of their own in MEMOEDIT are
 * handled here, and the others by the box. Text that cannot be changed scrolls at once.
 */
function applyKey({ options }: Runtime, box: TextBox, region: Region, stroke: Keystroke): boolean {
  const { key } = stroke;
  const { line, column, top, isReadOnly } = box;
  const height = region.bottom - region.top;
  const [first, last] = isReadOnly ? [top, top + height] : [line, line];
  const places: Partial<Record<string, [number, number]>> = {
    Up: [first - 1, column], Down: [last + 1, column], PgUp: [first - height, column], PgDn: [last + height, column],
    'Ctrl+Home': [top, 0], 'Ctrl+PgUp': [0, 0], 'Ctrl+PgDn': [Infinity, Infinity],
  }; // prettier-ignore
  const place = places[key];
  box.overwrites = options.get('INSERT')?.value !== true;
  if (place) box.moveTo(...place);
  else if (key === 'Insert') options.set('INSERT', datumOf(box.overwrites));
  else if (isReadOnly) return box.take(stroke);
  else if (key === 'Enter' && box.overwrites && !box.isOnLastLine) box.moveTo(line + 1, 0);
  else if (key === 'Ctrl+Y') box.deleteLine();
  else if (key === 'Tab') box.insert('    ');
  else {
    if (key === 'Enter' && box.overwrites) box.moveTo(line, Infinity);
    return box.take(stroke);
  }
  return true;
}

/** Runs MEMOEDIT. Ctrl+W gives the changed text, and Esc gives the text as it was. */
export function* editMemo(
  runtime: Runtime,
  original: string,
  region: Region,
  [editable, given, width, , line, column]: readonly Argument[],
): Steps<string> {
  const { machine } = runtime;
  const room = Math.max(4, wholeOr(width, region.right - region.left));
  const editor = new TextBox(
    withReturns(machine, original, '\n', ''),
    editable?.value === false,
    Infinity,
    room,
  );
  const apply = (stroke: Keystroke): boolean => applyKey(runtime, editor, region, stroke);
  const draw = (): void => editor.draw(machine.output.drawn(), region);
  const decider = textOr(given, '').trim() === '' ? undefined : given;
  const ask = function* (mode: number): Steps<number> {
    return decider ? wholeOr(yield* runtime.invoke(decider, mode, editor.line + 1, editor.column), 0) : 0;
  };
  editor.moveTo(wholeOr(line, 1) - 1, wholeOr(column, 0));
  for (let code, count = 0; count < 99 && (code = yield* ask(MODES.start)) !== 0; count++)
    if (code < FIRST_ORDER) apply(keystrokeWith(machine, code));
  draw();
  while (given?.value !== false) {
    yield* ask(MODES.idle);
    let stroke = yield* waitForKey(machine, 'MEMOEDIT');
    if (stroke.key !== '' && !apply(stroke)) {
      const code = yield* ask(editor.isChanged ? MODES.otherKeyAfterChange : MODES.otherKey);
      if (code >= FIRST_ORDER) continue;
      if (code !== 0) apply((stroke = keystrokeWith(machine, code)));
      if (stroke.key === 'Esc') break;
      if (stroke.key === 'Ctrl+W') return editor.isChanged ? editor.text : original;
    }
    draw();
  }
  return original;
}
