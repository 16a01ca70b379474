// This file converts between keys and the numbers that INKEY() and LASTKEY() give in dBASE and FoxPro.
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { keyNamed } from '../../widgets/keys.ts';
import type { Keystroke } from './stage.ts';

const CODES: Readonly<Record<string, number>> = {
  Enter: 13, Esc: 27, Tab: 9, 'Shift+Tab': 15, Space: 32, Backspace: 127, Delete: 7, Insert: 22,
  Up: 5, Down: 24, Left: 19, Right: 4, Home: 1, End: 6, PgUp: 18, PgDn: 3,
  'Ctrl+Left': 26, 'Ctrl+Right': 2, 'Ctrl+Home': 29, 'Ctrl+W': 23, 'Ctrl+End': 23, 'Ctrl+PgUp': 31, 'Ctrl+PgDn': 30,
  F1: 28, F2: -1, F3: -2, F4: -3, F5: -4, F6: -5, F7: -6, F8: -7, F9: -8, F10: -9, F11: 133, F12: 134,
}; // prettier-ignore

const LABELS: Readonly<Record<string, string>> = {
  LEFTARROW: 'Left', RIGHTARROW: 'Right', UPARROW: 'Up', DNARROW: 'Down', SPACEBAR: 'Space', BACKTAB: 'Shift+Tab',
}; // prettier-ignore

/** Gives the number that INKEY() gives for a key, or 0 if it has none. */
export function codeOfKey({ key, text }: Keystroke, page: CodePage): number {
  const control = /^Ctrl\+([A-Z])$/.exec(key)?.[1];
  if (control) return control.charCodeAt(0) - 64;
  return CODES[key] ?? (text === undefined ? 0 : (page.encode(text)?.[0] ?? text.codePointAt(0)!));
}

/** Makes the keystroke of a key's name, with the character that it types, if any. */
export function keystrokeOf(key: string): Keystroke {
  return { key, text: key === 'Space' ? ' ' : [...key].length === 1 ? key : undefined };
}

/** Gives the name of the key that has this INKEY() number. */
export function keyOfCode(code: number): string {
  const named = code === 8 ? 'Backspace' : Object.keys(CODES).find((key) => CODES[key] === code);
  return named ?? (code < 32 ? `Ctrl+${String.fromCharCode(code + 64)}` : String.fromCodePoint(code));
}

/** Gives the name of the key that ON KEY LABEL and KEYBOARD know by this label. */
export function keyOfLabel(label: string): string | undefined {
  return LABELS[label.toUpperCase()] ?? keyNamed(label);
}

/** Splits the text of KEYBOARD into keys. A control character stands for its key, and so does a label in braces. */
export function keystrokesIn(text: string): Keystroke[] {
  return (text.match(/\{[\w+-]+\}|[^]/gu) ?? []).flatMap((part) => {
    const key =
      part.startsWith('{') && part.length > 1
        ? keyOfLabel(part.slice(1, -1))
        : keyOfCode(part.codePointAt(0)!);
    return (key === undefined ? [...part] : [key]).map(keystrokeOf);
  });
}
