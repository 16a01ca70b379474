// Keymaps and macros write a key as a character, or as a name such as Enter or Ctrl+End.

/** Holds one input from the user: a key, some text that is not keys, or an action by its id. */
export interface Input {
  readonly key?: string | undefined;
  readonly text?: string | undefined;
  readonly action?: string | undefined;
}

const FUNCTION_KEYS = Array.from({ length: 12 }, (_, index) => `F${index + 1}`);
/** Lists the names of the keys that are not written as a character. */
export const KEY_NAMES = [
  'Enter',
  'Esc',
  'Tab',
  'Space',
  'Backspace',
  'Delete',
  'Insert',
  'Up',
  'Down',
  'Left',
  'Right',
  'Home',
  'End',
  'PgUp',
  'PgDn',
  ...FUNCTION_KEYS,
];

const SYNONYMS = {
  return: 'Enter',
  escape: 'Esc',
  del: 'Delete',
  ins: 'Insert',
  bs: 'Backspace',
  pageup: 'PgUp',
  pagedown: 'PgDn',
  pgdown: 'PgDn',
};
const BY_LOWER_CASE = new Map([
  ...KEY_NAMES.map((name) => [name.toLowerCase(), name] as const),
  ...Object.entries(SYNONYMS),
]);
const MODIFIERS = ['Ctrl', 'Alt', 'Shift'];

/** Tells whether a key's name is one character, as opposed to a name such as Enter. */
export function isCharacter(key: string): boolean {
  return [...key].length === 1;
}

/**
 * Gives the standard spelling of a key's name, or undefined if there is no such key. Only a lone character's case
 * matters.
 */
export function keyNamed(typed: string): string | undefined {
  const [, prefix = '', base = ''] = /^((?:(?:ctrl|control|alt|shift)[+-])*)(.+)$/is.exec(typed) ?? [];
  const modifiers = MODIFIERS.filter((modifier) =>
    prefix.toLowerCase().replace('control', 'ctrl').includes(modifier.toLowerCase()),
  );
  const character =
    isCharacter(base) && base > ' ' ? (modifiers.length > 0 ? base.toUpperCase() : base) : undefined;
  const name = base === ' ' ? 'Space' : (character ?? BY_LOWER_CASE.get(base.toLowerCase()));
  return name && [...modifiers, name].join('+');
}

/** Makes the input for a key, with the text that it types, if it types any. */
export function keyInput(key: string): Input {
  return { key, text: key === 'Space' ? ' ' : isCharacter(key) ? key : undefined };
}

/** Gives the one character that a letter and a combining accent typed after it make, if they make one. */
export function joinedCharacter(letter: string | undefined, typed: string): string | undefined {
  if (letter === undefined || typed < '\u0300' || !/^\p{L}$/u.test(letter)) return undefined;
  const joined = (letter + typed).normalize();
  return isCharacter(joined) ? joined : undefined;
}

/** Gives the characters of a text after more is typed at its end. An accent joins its letter, whenever that came. */
export function withTyped(characters: readonly string[], typed: string): string[] {
  const all = [...characters];
  for (const character of typed) {
    const joined = joinedCharacter(all.at(-1), character);
    if (joined) all[all.length - 1] = joined;
    else all.push(character);
  }
  return all;
}
