// Turns what a terminal sends into keys. blessed's decoder garbles a sequence that arrives in two pieces, as
// they do over SSH. Node's swallows the key after two Escs, and lets the tail of an unknown sequence through
// as typing, which here could pick a menu entry.
import type { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { joinedCharacter, keyInput, keyNamed, type Input } from './keys.ts';

const ESC = '\x1b';
/** This input is the terminal's answer when it is asked for its status. It is recognised by identity. */
export const STATUS_REPORT: Input = {};
const PASTE = { start: '[200~', end: `${ESC}[201~` };

/**
 * Matches what follows Esc: a Linux console function key, an rxvt key with Shift, any control sequence, or an SS3 key.
 */
const SEQUENCE = /^(?:\[\[[A-E]|\[\d+\$|\[(?!\[$)[0-?]*[ -/]*[@-~]|O[\d;]*[A-Za-z])/;
const UNFINISHED = /^(?:\[\[|\[[0-?]*[ -/]*|O[\d;]*)?$/;

const CONTROL_KEYS: Readonly<Record<string, string>> = {
  '\r': 'Enter',
  '\n': 'Enter',
  '\t': 'Tab',
  '\b': 'Backspace',
  '\x7f': 'Backspace',
  ' ': 'Space',
};
const BY_LETTER: Readonly<Record<string, string>> = {
  A: 'Up',
  B: 'Down',
  C: 'Right',
  D: 'Left',
  H: 'Home',
  F: 'End',
  P: 'F1',
  Q: 'F2',
  R: 'F3',
  S: 'F4',
  Z: 'Shift+Tab',
};
const BY_NUMBER: Readonly<Record<string, string>> = {
  1: 'Home', 2: 'Insert', 3: 'Delete', 4: 'End', 5: 'PgUp', 6: 'PgDn', 7: 'Home', 8: 'End',
  11: 'F1', 12: 'F2', 13: 'F3', 14: 'F4', 15: 'F5', 17: 'F6', 18: 'F7', 19: 'F8', 20: 'F9', 21: 'F10', 23: 'F11', 24: 'F12',
}; // prettier-ignore
/** Gives the keys of the numeric keypad, in the mode that full-screen programs put it in. */
const KEYPAD: Readonly<Record<string, string>> = {
  M: 'Enter',
  ...Object.fromEntries(
    [...'*+,-./0123456789'].map((key, index) => [String.fromCharCode(0x6a + index), key]),
  ),
};
/** xterm gives the modifiers as one more than the sum of these bits; rxvt gives them by the last character. */
const MODIFIERS = { 'Shift+': 1, 'Alt+': 2, 'Ctrl+': 4 };
const RXVT_ENDINGS: Readonly<Record<string, number>> = { '~': 0, $: 1, '^': 4, '@': 5 };

function keyOfCharacter(character: string): string | undefined {
  if (character in CONTROL_KEYS) return CONTROL_KEYS[character];
  if (character >= '\x01' && character <= '\x1a')
    return `Ctrl+${String.fromCharCode(0x40 + character.charCodeAt(0))}`;
  return /\p{Cc}/u.test(character) ? undefined : character;
}

/** Gives the key that an escape sequence stands for, or undefined if it names none. */
function keyOfSequence(sequence: string): string | undefined {
  const ending = sequence.slice(-1);
  if (sequence.startsWith('[[')) return `F${'ABCDE'.indexOf(ending) + 1}`;
  if (sequence === `O${ending}` && ending in KEYPAD) return KEYPAD[ending];
  // rxvt sends arrows with Shift or Ctrl in lower case.
  if (/^.[a-d]$/.test(sequence))
    return (sequence.startsWith('O') ? 'Ctrl+' : 'Shift+') + BY_LETTER[ending.toUpperCase()]!;
  const [number = '', modifier = '1'] = sequence.slice(1, -1).split(';');
  const name =
    ending in RXVT_ENDINGS ? BY_NUMBER[number] : Number(number) <= 1 ? BY_LETTER[ending] : undefined;
  const bits = (Number(modifier) - 1) | (RXVT_ENDINGS[ending] ?? 0);
  const prefixes = Object.entries(MODIFIERS).flatMap(([prefix, bit]) => (bits & bit ? prefix : []));
  return name && keyNamed(prefixes.join('') + name);
}

/** Gives the first input in `text` and how many characters it takes, or undefined while it may be unfinished. */
function firstInput(text: string, hasWaited: boolean): [Input | undefined, number] | undefined {
  const taken = (key: string | undefined, length: number): [Input | undefined, number] => [
    key === undefined ? undefined : keyInput(key),
    length,
  ];
  const [first = '', second = ''] = text.slice(0, 3);
  // A letter and its accent usually arrive together, and are then one key even where one key ends an entry.
  const accented = joinedCharacter(first, second);
  if (accented) return taken(accented, first.length + second.length);
  if (first !== ESC) return taken(keyOfCharacter(first), text.startsWith('\r\n') ? 2 : first.length);
  const rest = text.slice(1);
  if (rest.startsWith(PASTE.start)) {
    const end = rest.indexOf(PASTE.end);
    return end < 0 ? undefined : [{ text: rest.slice(PASTE.start.length, end) }, 1 + end + PASTE.end.length];
  }
  const sequence = SEQUENCE.exec(rest)?.[0];
  if (sequence === '[0n') return [STATUS_REPORT, 1 + sequence.length];
  if (sequence) return taken(keyOfSequence(sequence), 1 + sequence.length);
  // Nobody types a sequence's numbers by hand, so the rest of one is waited for however long it takes.
  if (UNFINISHED.test(rest) && (!hasWaited || rest.length > 1)) return undefined;
  return second > ' ' && second !== '\x7f' ? taken(`Alt+${second}`, 1 + second.length) : taken('Esc', 1);
}

/**
 * Sends what arrives on `stream` to `onInput`, and gives a function that stops doing so. A paste arrives as one piece
 * of text, never as keys.
 */
export function decodeKeys(
  stream: Readable,
  escapeDelay: number,
  onInput: (input: Input) => void,
): () => void {
  const decoder = new StringDecoder('utf8');
  let pending = '';
  let timer: NodeJS.Timeout | undefined;
  const drain = (hasWaited: boolean): void => {
    for (let next; pending !== '' && (next = firstInput(pending, hasWaited));) {
      pending = pending.slice(next[1]);
      if (next[0]) onInput(next[0]);
    }
  };
  const listener = (chunk: Buffer): void => {
    clearTimeout(timer);
    timer = undefined;
    pending += decoder.write(chunk);
    drain(false);
    if (pending === '') return;
    // After a busy spell, timers fire before input is read. The rest of the key may be there already.
    const own = setTimeout(() => setImmediate(() => timer === own && drain(true)), escapeDelay);
    timer = own;
  };
  stream.on('data', listener);
  return () => {
    clearTimeout(timer);
    stream.off('data', listener);
  };
}
