// A GET whose picture starts with @* or @^ makes FoxPro's push buttons, radio buttons, check box or popup.
import { fitted, widthOf } from '../../widgets/text-width.ts';
import { asWhole, type Datum, type Plain } from '../values/datum.ts';
import type { Button, Get } from './entries.ts';
import { promptText } from './prompt-text.ts';

const KINDS = { R: 'radio', C: 'check', '^': 'popup', I: 'invisible' } as const;

/** Gives a button's text without the marks for its hot key, for being disabled, for the default, and for Esc. */
export function buttonText(text: string): string {
  return promptText(text).replace(/\\[\\!?]/g, '');
}

/**
 * Splits a GET into one for each button, so that the cursor can stand on each. `size` is the height, the width and
 * the gap. `listed` are a popup's choices, if its picture has none.
 */
export function buttonsOf(get: Get, size: readonly number[], listed?: readonly string[]): Get[] {
  const [, flags = '', written = ''] = /^@(\S*) ?(.*)$/s.exec(get.picture) ?? [];
  const has = (letter: string): boolean => flags.toUpperCase().includes(letter);
  const kind = Object.entries(KINDS).find(([letter]) => has(letter))?.[1] ?? 'push';
  // A picture button shows the name of its picture's file.
  const choices =
    listed ?? written.split(';').map((text) => (has('B') ? text.replace(/^.*[\\/:]|\.\w*$/g, '') : text));
  const [, asked = 0, gap = has('H') ? 1 : 0] = size.map(Math.round);
  const width = choices.reduce(
    (most, text) =>
      Math.max(most, widthOf(buttonText(text)) + (kind === 'invisible' ? 0 : kind === 'push' ? 2 : 4)),
    asked,
  );
  const ends = has('T') || (kind === 'push' && !has('N'));
  return (kind === 'popup' ? [''] : choices).map((text, index) => ({
    ...get,
    row: get.row + (has('H') ? 0 : index * (1 + gap)),
    column: get.column + (has('H') ? index * (width + gap) : 0),
    isDisabled: get.isDisabled || text.includes('\\\\'),
    button: { kind, text, number: index + 1, width, ends, choices },
  }));
}

/** Gives the number of the choice that a value stands for, counted from 1, or 0 for none. */
export function chosenBy({ choices }: Button, value: Datum): number {
  if (value?.type === 'C')
    return 1 + choices.findIndex((text) => buttonText(text).trim() === String(value.value).trim());
  return value?.type === 'L' ? Number(value.value) : value ? asWhole(value) : 0;
}

/** Gives the value to store for a choice. It is a number or text, as the old value was. A check box is toggled. */
export function valueOfChoice(button: Button, number: number, old: Datum): Plain {
  if (button.kind === 'check') return old?.type === 'N' ? Number(old.value === 0) : old?.value !== true;
  return old?.type === 'C' ? buttonText(button.choices[number - 1]!).trim() : number;
}

/** Gives the text that a button is drawn as, such as <OK> or [X] Paid. */
export function buttonFace(button: Button, value: Datum): string {
  const { kind, number, width, choices } = button;
  const [text, chosen] = [buttonText(button.text), chosenBy(button, value)];
  if (kind === 'push')
    return `<${fitted(' '.repeat(Math.max(0, width - 2 - widthOf(text)) >> 1) + text, width - 2)}>`;
  if (kind === 'invisible') return '';
  if (kind === 'popup') return `[${fitted(buttonText(choices[chosen - 1] ?? ''), width - 3)}▼]`;
  return `${kind === 'radio' ? (chosen === number ? '(•)' : '( )') : chosen === 0 ? '[ ]' : '[X]'} ${text}`;
}
