// Reads a `.keys` file. All of it is checked here, before the first key is played.
import { UserError } from '../data/user-error.ts';
import { excerpt, grouped, listed, suggestion } from '../data/wording.ts';
import { ACTIONS } from '../screens/actions/index.ts';
import { SHIPPED_KEYMAPS } from '../screens/keymap.ts';
import { KEY_NAMES, keyInput, keyNamed, type Input } from '../widgets/keys.ts';
import type { GivenValues } from '../workspace/variables.ts';

type Instruction =
  | { readonly kind: 'input'; readonly input: Input; readonly times: number }
  | { readonly kind: 'expect' | 'refuse'; readonly text: string }
  | { readonly kind: 'screen'; readonly file: string };

export type Step = Instruction & { readonly line: number };

export interface Macro {
  readonly path: string;
  readonly keymap: string;
  readonly steps: readonly Step[];
}

const VERSION = 1;
const REPEAT_LIMIT = 100_000;

function keyStep(name: string, times = 1): Instruction {
  const key = keyNamed(name);
  if (!key)
    throw new UserError(
      `There is no key {${excerpt(name)}}.${suggestion(name, KEY_NAMES, 'Write it like {Enter}, {F2} or {Ctrl+W}.')}`,
    );
  if (times > REPEAT_LIMIT)
    throw new UserError(`A key is repeated past the limit of ${grouped(REPEAT_LIMIT)} times.`);
  return { kind: 'input', input: keyInput(key), times };
}

function keySteps(text: string): Instruction[] {
  return Array.from(text.matchAll(/\$\{\w+\}|\{(.[^}]*)\}|./gsu), ([whole, inside]) => {
    if (whole === '{') throw new UserError('A { is never closed. Write {{} for a brace itself.');
    // `${Enter}` is a dollar sign and a key, but `${least}` is a variable in the wrong place.
    if (whole.startsWith('${')) return dollarThenKey(whole.slice(2, -1));
    if (inside === undefined) return whole === '\t' ? keyStep('Tab') : keyStep(whole);
    const [, name = inside, times = '1'] = /^(.+?)\s+(\d+)$/.exec(inside.trim()) ?? [];
    return keyStep(name.trim() || name, Number(times));
  }).flat();
}

function dollarThenKey(name: string): Instruction[] {
  if (keyNamed(name) && name.length > 1) return [keyStep('$'), keyStep(name)];
  throw new UserError(`A variable is never read as keys. Put "type \${${name}}" on a line of its own.`);
}

/** `$${` gives `${` itself. */
function filled(text: string, given: GivenValues): string {
  return text.replace(/\$\$\{|\$\{([^}]*)\}/g, (_, name: string | undefined) => {
    const value = name === undefined ? '${' : given.get(name.trim().toUpperCase());
    if (value === undefined)
      throw new UserError(
        `The variable ${excerpt(name!)} has no value. Give it with --var ${excerpt(name!)}=VALUE.`,
      );
    return value;
  });
}

function actionStep(typed: string): Instruction {
  const ids = ACTIONS.map(({ id }) => id);
  if (ids.includes(typed.toLowerCase()))
    return { kind: 'input', input: { action: typed.toLowerCase() }, times: 1 };
  throw new UserError(
    `There is no action ${excerpt(typed)}.${suggestion(typed, ids, 'Help, Actions lists them all.')}`,
  );
}

const COMMANDS: Readonly<Record<string, (rest: string, given: GivenValues) => Instruction[]>> = {
  keys: keySteps,
  type: (rest, given) => [{ kind: 'input', input: { text: filled(rest, given) }, times: 1 }],
  action: (rest) => [actionStep(rest)],
  expect: (rest, given) => [{ kind: 'expect', text: filled(rest, given) }],
  refuse: (rest, given) => [{ kind: 'refuse', text: filled(rest, given) }],
  screen: (rest, given) => [{ kind: 'screen', file: filled(rest, given) }],
  keymap(rest) {
    if (Object.hasOwn(SHIPPED_KEYMAPS, rest.toLowerCase())) return [];
    throw new UserError(
      `There is no shipped keymap ${excerpt(rest)}. Use ${listed(Object.keys(SHIPPED_KEYMAPS))}.`,
    );
  },
  version(rest) {
    if (Number(rest) === VERSION) return [];
    throw new UserError(`This dbfdesk plays macros of version ${VERSION}. Upgrade it, or mend the number.`);
  },
};

function stepsOf(command: string, rest: string, given: GivenValues): Instruction[] {
  const names = Object.keys(COMMANDS);
  if (!names.includes(command))
    throw new UserError(
      `There is no macro command ${excerpt(command)}.${suggestion(command, names, `Use ${listed(names)}.`)}`,
    );
  if (rest === '') throw new UserError(`Something must follow "${command}" on its line.`);
  return COMMANDS[command]!(rest, given);
}

/** Blanks at the ends of a line never count, since editors add and drop them. {Space} gives one. */
export function parseMacro(path: string, text: string, given: GivenValues): Macro {
  const steps: Step[] = [];
  let keymap = 'classic';
  for (const [index, source] of text.split('\n').entries()) {
    const [, word = '#', rest = ''] = /^(\S+)\s*(.*)$/s.exec(source.trim()) ?? [];
    if (word.startsWith('#')) continue;
    const command = word.toLowerCase();
    try {
      if (command === 'keymap' && steps.length > 0)
        throw new UserError('"keymap" holds for the whole macro. Put it before the first step.');
      for (const step of stepsOf(command, rest, given)) steps.push({ ...step, line: index + 1 });
    } catch (error) {
      throw error instanceof UserError ? new UserError(`${path}:${index + 1}: ${error.message}`) : error;
    }
    if (command === 'keymap') keymap = rest.toLowerCase();
  }
  return { path, keymap, steps };
}
