// This file converts between keys and the numbers that INKEY() and LASTKEY() give in dBASE and FoxPro.
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { keyNamed } from '../../widgets/keys.ts';
import type { KeyCodes } from '../dialects/foxpro-rules.ts';
import type { Keystroke } from './stage.ts';

const CODES: Readonly<Record<string, number>> = {
  Enter: 13, Esc: 27, Tab: 9, 'Shift+Tab': 15, Space: 32, Backspace: 127, Delete: 7, Insert: 22,
  Up: 5, Down: 24, Left: 19, Right: 4, Home: 1, End: 6, PgUp: 18, PgDn: 3,
  'Ctrl+Left': 26, 'Ctrl+Right': 2, 'Ctrl+Home': 29, 'Ctrl+W': 23, 'Ctrl+End': 23, 'Ctrl+PgUp': 31, 'Ctrl+PgDn': 30,
  F1: 28, F2: -1, F3: -2, F4: -3, F5: -4, F6: -5, F7: -6, F8: -7, F9: -8, F10: -9, F11: 133, F12: 134,
}; // prettier-ignore

const LABELS: Readonly<Record<string, string>> = {
  LEFTARROW: 'Left', RIGHTARROW: 'Right', UPARROW: 'Up', DNARROW: 'Down', SPACEBAR: 'Space', BACKTAB: 'Shift+Tab',
  LBRACE: '{', RBRACE: '}',
}; // prettier-ignore

/** Numbers the keys F1 to F10 with a modifier, from `first` in steps of `step`. */
function functionKeys(modifier: string, first: number, step: number): Record<string, number> {
  return Object.fromEntries(
    Array.from({ length: 10 }, (_, at) => [`${modifier}+F${at + 1}`, first + at * step]),
  );
}

/** Numbers the letters and digits with Alt by their places on a PC's keyboard, plus `offset`. */
function altKeys(offset: number): Record<string, number> {
  const rows = Object.entries({ QWERTYUIOP: 16, ASDFGHJKL: 30, ZXCVBNM: 44, '1234567890': 120 });
  return Object.fromEntries(
    rows.flatMap(([row, first]) => [...row].map((sign, at) => [`Alt+${sign}`, offset + first + at])),
  );
}

const NUMBERINGS: Readonly<Record<KeyCodes, () => Record<string, number>>> = {
  common: () => ({}),
  fox: () => ({
    ...functionKeys('Shift', 84, 1), ...functionKeys('Ctrl', 94, 1), ...functionKeys('Alt', 104, 1), ...altKeys(0),
    'Ctrl+Up': 141, 'Ctrl+Down': 145, 'Ctrl+Tab': 148, 'Ctrl+Enter': 10,
  }),
  clipper: () => ({
    ...functionKeys('Shift', -10, -1), ...functionKeys('Ctrl', -20, -1), ...functionKeys('Alt', -30, -1), ...altKeys(256),
    Backspace: 8, 'Shift+Tab': 271, F11: -40, F12: -41, 'Ctrl+Up': 397, 'Ctrl+Down': 401, 'Ctrl+Enter': 10,
  }),
  dbase4: () => ({
    ...functionKeys('Ctrl', -10, -1), ...functionKeys('Shift', -20, -1),
    Home: 26, End: 2, 'Ctrl+Left': 1, 'Ctrl+Right': 6, 'Shift+Tab': -400,
  }),
}; // prettier-ignore

const numbered: Partial<Record<KeyCodes, Readonly<Record<string, number>>>> = {};

function codesOf(numbering: KeyCodes): Readonly<Record<string, number>> {
  return (numbered[numbering] ??= { ...CODES, ...NUMBERINGS[numbering]() });
}

/** Gives the number that INKEY() gives for a key, or 0 if it has none. */
export function codeOfKey({ key, text }: Keystroke, page: CodePage, numbering: KeyCodes = 'common'): number {
  const control = /^Ctrl\+([A-Z])$/.exec(key)?.[1];
  if (control) return control.charCodeAt(0) - 64;
  return (
    codesOf(numbering)[key] ?? (text === undefined ? 0 : (page.encode(text)?.[0] ?? text.codePointAt(0)!))
  );
}

/** Makes the keystroke of a key's name, with the character that it types, if any. */
export function keystrokeOf(key: string): Keystroke {
  return { key, text: key === 'Space' ? ' ' : [...key].length === 1 ? key : undefined };
}

/** Gives the name of the key that has this INKEY() number. */
export function keyOfCode(code: number, numbering: KeyCodes = 'common'): string {
  // FoxPro gives keys with Alt or Shift the numbers of characters, and the characters come first.
  const codes = code < 0 || code > 255 ? codesOf(numbering) : CODES;
  const named = code === 8 ? 'Backspace' : Object.keys(codes).find((key) => codes[key] === code);
  return named ?? (code < 32 ? `Ctrl+${String.fromCharCode(code + 64)}` : String.fromCodePoint(code));
}

/** Gives the name of the key that ON KEY LABEL and KEYBOARD know by this label. */
export function keyOfLabel(label: string): string | undefined {
  const [, modifiers = '', base = ''] = /^((?:(?:ctrl|alt|shift)[+-])*)(.*)$/is.exec(label)!;
  const named = LABELS[base.toUpperCase()];
  return keyNamed(named ? modifiers + named : label);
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
