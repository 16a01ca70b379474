// MEMOEDIT shows or edits text in a part of the screen, wrapped as MEMOLINE wraps it.
import type { Region } from '../../console/screen.ts';
import type { Keystroke } from '../../console/stage.ts';
import type { Steps } from '../../steps.ts';
import { datumOf } from '../../values/datum.ts';
import { keystrokeWith, waitForKey } from '../keys.ts';
import { memoLines, withReturns, type MemoLine } from '../memo-lines.ts';
import type { Runtime } from '../runtime.ts';
import { textOr, wholeOr, type Argument } from '../values.ts';

const MODES = { idle: 0, otherKey: 1, otherKeyAfterChange: 2, start: 3 };
/** The answers of the program's function from this number on stand for no key. */
const FIRST_ORDER = 32;

/** Text with a cursor. Its line ends are single line feeds while it is edited. */
class Editor {
  at = 0;
  isChanged = false;
  private top = 0;
  private lines: MemoLine[] = [];

  constructor(
    private readonly runtime: Runtime,
    public text: string,
    private readonly region: Region,
    private readonly width: number,
    private readonly canChange: boolean,
  ) {
    this.wrap();
  }

  get line(): number {
    return this.lines.findLastIndex(({ start }) => start <= this.at);
  }

  get column(): number {
    return this.at - this.lines[this.line]!.start;
  }

  moveTo(line: number, column: number): void {
    const { start, text } = this.lines[Math.max(0, Math.min(line, this.lines.length - 1))]!;
    this.at = Math.min(start + Math.min(column, text.length), this.text.length);
  }

  draw(): void {
    const { top, left, bottom, right } = this.region;
    const screen = this.runtime.machine.output.drawn();
    const [{ line, column }, room] = [this, right - left + 1];
    const hidden = this.width < room ? 0 : Math.max(0, column - room + 1);
    this.top = Math.max(Math.min(this.top, line), line - (bottom - top));
    for (let row = top; row <= bottom; row++)
      screen.sayAt(
        row,
        left,
        (this.lines[this.top + row - top]?.text ?? '').slice(hidden, hidden + room).padEnd(room),
      );
    screen.moveTo(top + line - this.top, left + column - hidden);
  }

  /** Applies a key, and tells whether it is one that moves or edits. Text that cannot be changed scrolls at once. */
  apply({ key, text }: Keystroke): boolean {
    const { options } = this.runtime;
    const { line, column, at, canChange } = this;
    const height = this.region.bottom - this.region.top;
    const [first, last] = canChange ? [line, line] : [this.top, this.top + height];
    const places: Partial<Record<string, [number, number]>> = {
      Up: [first - 1, column], Down: [last + 1, column], PgUp: [first - height, column], PgDn: [last + height, column],
      Home: [line, 0], End: [line, Infinity], 'Ctrl+PgUp': [0, 0], 'Ctrl+PgDn': [Infinity, Infinity],
    }; // prettier-ignore
    const isInserting = options.get('INSERT')?.value === true;
    const place = places[key];
    if (place) this.moveTo(...place);
    else if (key === 'Left' || key === 'Right')
      this.at = Math.max(0, Math.min(at + (key === 'Left' ? -1 : 1), this.text.length));
    else if (key === 'Insert') options.set('INSERT', datumOf(!isInserting));
    else if (!canChange) return false;
    else if (key === 'Enter' && !isInserting && line < this.lines.length - 1) this.moveTo(line + 1, 0);
    else if (key === 'Enter') this.replace(isInserting ? at : this.text.length, 0, '\n');
    else if (key === 'Backspace') this.replace(Math.max(0, at - 1), Math.min(at, 1), '');
    else if (key === 'Delete') this.replace(at, 1, '');
    else if (key === 'Ctrl+Y')
      this.replace(at - column, (this.lines[line + 1]?.start ?? this.text.length) - at + column, '');
    else if (key === 'Tab') this.replace(at, 0, '    ');
    else if (text !== undefined) this.replace(at, Number(!isInserting && this.text[at] !== '\n'), text);
    else return false;
    return true;
  }

  private replace(at: number, count: number, text: string): void {
    this.text = this.text.slice(0, at) + text + this.text.slice(at + count);
    [this.at, this.isChanged] = [at + text.length, true];
    this.wrap();
  }

  private wrap(): void {
    this.lines = memoLines(`${this.text}\n`, this.width);
  }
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
  const editor = new Editor(
    runtime,
    withReturns(original, '\n', ''),
    region,
    room,
    editable?.value !== false,
  );
  const decider = textOr(given, '').trim() === '' ? undefined : given;
  const ask = function* (mode: number): Steps<number> {
    return decider ? wholeOr(yield* runtime.invoke(decider, mode, editor.line + 1, editor.column), 0) : 0;
  };
  editor.moveTo(wholeOr(line, 1) - 1, wholeOr(column, 0));
  for (let code, count = 0; count < 99 && (code = yield* ask(MODES.start)) !== 0; count++)
    if (code < FIRST_ORDER) editor.apply(keystrokeWith(machine, code));
  editor.draw();
  while (given?.value !== false) {
    yield* ask(MODES.idle);
    let stroke = yield* waitForKey(machine, 'MEMOEDIT');
    if (stroke.key !== '' && !editor.apply(stroke)) {
      const code = yield* ask(editor.isChanged ? MODES.otherKeyAfterChange : MODES.otherKey);
      if (code >= FIRST_ORDER) continue;
      if (code !== 0) editor.apply((stroke = keystrokeWith(machine, code)));
      if (stroke.key === 'Esc') break;
      if (stroke.key === 'Ctrl+W') return editor.isChanged ? editor.text.replaceAll('\n', '\r\n') : original;
    }
    editor.draw();
  }
  return original;
}
