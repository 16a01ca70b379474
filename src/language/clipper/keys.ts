// This file converts between keys and Clipper's numbers for them, and waits for keys by those numbers.
import { keystrokeOf } from '../console/key-codes.ts';
import type { Keystroke } from '../console/stage.ts';
import { keyFor } from '../input/keyboard.ts';
import type { Machine } from '../machine.ts';
import { keyConstants } from '../source/clipper/standard-headers.ts';
import type { Steps } from '../steps.ts';

const SPELLINGS: Readonly<Record<string, string>> = {
  SH: 'Shift',
  BS: 'Backspace',
  INS: 'Insert',
  DEL: 'Delete',
  PGUP: 'PgUp',
  PGDN: 'PgDn',
};

let codes: Map<string, number> | undefined;

/** Gives the number of each key that has a name. Where keys share a number, the usual one comes first. */
function namedCodes(): Map<string, number> {
  const spelt = (word: string): string => SPELLINGS[word] ?? word.charAt(0) + word.slice(1).toLowerCase();
  return (codes ??= new Map(
    keyConstants().flatMap((line) => {
      const [, name, code] = /K_(\w+) (.*)/.exec(line) ?? [];
      return name ? [[name.split('_').map(spelt).join('+'), Number(code)] as const] : [];
    }),
  ));
}

/** Gives a key's number, or 0 if it has none. */
export function codeOf({ codePage }: Machine, { key, text }: Keystroke): number {
  return text === undefined
    ? (namedCodes().get(key.replace(/\+[a-z]$/, (letter) => letter.toUpperCase())) ?? 0)
    : (codePage.encode(text)?.[0] ?? text.codePointAt(0)!);
}

/** Gives the key that has a number. */
export function keystrokeWith({ codePage }: Machine, code: number): Keystroke {
  const named = code === 23 ? 'Ctrl+W' : [...namedCodes()].find(([, one]) => one === code)?.[0];
  return keystrokeOf(
    named ?? (code > 31 && code < 256 ? codePage.decode(Buffer.of(code), 0, 1) : `Key ${code}`),
  );
}

/**
 * Waits for a key, and sets LASTKEY(). A control key goes by the name of the key with the same number, so Ctrl+E is Up.
 * A key of SET KEY has done its work by then, and comes with an empty name.
 */
export function* waitForKey(machine: Machine, question: string): Steps<Keystroke> {
  const stroke = yield* keyFor(machine, question);
  if (stroke.key === '') return stroke;
  const code = (machine.entries.lastKey = codeOf(machine, stroke));
  return stroke.text === undefined && code !== 0 ? keystrokeWith(machine, code) : stroke;
}
