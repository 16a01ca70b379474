// FoxPro's push buttons, radio buttons, check boxes and popups, which a GET makes under a picture of @* or @^.
import { UserError } from '../../base/user-error.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import { asWhole, type Datum, type Plain } from '../values/datum.ts';
import type { Button, Get } from './entries.ts';
import { promptText } from './prompt-text.ts';

const KINDS = { R: 'radio', C: 'check', '^': 'popup' } as const;

/** Besides the hot key, a text may be marked as greyed out, as the default, or as the one that Esc presses. */
export function buttonText(text: string): string {
  return promptText(text).replace(/\\[\\!?]/g, '');
}

/**
 * Each button is a GET of its own, so that the cursor can stand on it.
 * `size` is the height, the width and the gap. `listed` are a popup's choices, if its picture has none.
 */
export function buttonsOf(get: Get, size: readonly number[], listed?: readonly string[]): Get[] {
  const [, flags = '', written = ''] = /^@(\S*) ?(.*)$/s.exec(get.picture) ?? [];
  const has = (letter: string): boolean => flags.toUpperCase().includes(letter);
  if (has('&') || has('I') || has('B'))
    throw new UserError("FoxPro's lists and picture buttons are not supported in a GET.");
  const kind = Object.entries(KINDS).find(([letter]) => has(letter))?.[1] ?? 'push';
  const choices = listed ?? written.split(';');
  const [, asked = 0, gap = has('H') ? 1 : 0] = size.map(Math.round);
  const width = choices.reduce(
    (most, text) => Math.max(most, widthOf(buttonText(text)) + (kind === 'push' ? 2 : 4)),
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

/** Which of the choices a value stands for, from 1, or 0. */
export function chosenBy({ choices }: Button, value: Datum): number {
  if (value?.type === 'C')
    return 1 + choices.findIndex((text) => buttonText(text).trim() === String(value.value).trim());
  return value?.type === 'L' ? Number(value.value) : value ? asWhole(value) : 0;
}

/** The variable keeps its type: a number for the choice, or its text. A check box turns round. */
export function valueOfChoice(button: Button, number: number, old: Datum): Plain {
  if (button.kind === 'check') return old?.type === 'N' ? Number(old.value === 0) : old?.value !== true;
  return old?.type === 'C' ? buttonText(button.choices[number - 1]!).trim() : number;
}

export function buttonFace(button: Button, value: Datum): string {
  const { kind, number, width, choices } = button;
  const [text, chosen] = [buttonText(button.text), chosenBy(button, value)];
  if (kind === 'push')
    return `<${fitted(' '.repeat(Math.max(0, width - 2 - widthOf(text)) >> 1) + text, width - 2)}>`;
  if (kind === 'popup') return `[${fitted(buttonText(choices[chosen - 1] ?? ''), width - 3)}▼]`;
  return `${kind === 'radio' ? (chosen === number ? '(•)' : '( )') : chosen === 0 ? '[ ]' : '[X]'} ${text}`;
}
