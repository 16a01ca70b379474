// This file parses a `.keys` file. The whole macro is checked before its first key is played.
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { composed } from '../base/accents.ts';
import { findFile, isFolder } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { excerpt, grouped, listed, suggestion } from '../base/wording.ts';
import type { ReadableFiles } from '../engine/access-files.ts';
import { ACTIONS } from '../screens/actions/index.ts';
import { SHIPPED_KEYMAPS } from '../screens/session/keymap.ts';
import { KEY_NAMES, keyInput, keyNamed, type Input } from '../widgets/keys.ts';
import type { GivenValues } from '../workspace/variables.ts';
import { parseLink, type NamedLink } from './macro-links.ts';
import { MacroVariables } from './macro-variables.ts';

type Naming = 'expect' | 'refuse' | 'screen' | 'goto' | 'pick' | 'overwrite';

type Instruction =
  | { readonly kind: 'input'; readonly input: Input; readonly times: number }
  | { readonly kind: Naming; readonly text: string }
  | { readonly kind: 'link'; readonly link: NamedLink }
  | { readonly kind: 'give'; readonly given: GivenValues };

/** Is one instruction of a macro, with the line that it came from. */
export type Step = Instruction & {
  /** This is the place of the line, as FILE:LINE. */
  readonly place: string;
  readonly source: string;
  readonly keymap: string;
};

/** Holds a parsed macro, with the steps of the files that it includes. */
export interface Macro {
  readonly path: string;
  readonly steps: readonly Step[];
}

/** Holds the state of parsing one file. The steps, variables and tally are shared with the files that include it. */
interface ParseState {
  readonly files: ReadableFiles;
  /** These are the files being parsed, the outermost first. */
  readonly paths: readonly string[];
  readonly steps: Step[];
  readonly firstStep: number;
  readonly variables: MacroVariables;
  readonly tally: { lines: number };
  keymap: string;
}

type Command = (rest: string, state: ParseState) => Instruction[];

/** This is the version of the macro format. */
export const VERSION = 1;
const REPEAT_LIMIT = 100_000;
const DEPTH_LIMIT = 8;
const LINE_LIMIT = 100_000;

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

function actionStep(typed: string): Instruction {
  const ids = ACTIONS.map(({ id }) => id);
  if (ids.includes(typed.toLowerCase()))
    return { kind: 'input', input: { action: typed.toLowerCase() }, times: 1 };
  throw new UserError(
    `There is no action ${excerpt(typed)}.${suggestion(typed, ids, 'Help, Actions lists them all.')}`,
  );
}

function naming(kind: Naming): Command {
  // A screen is saved under the very name that is given. The other texts are compared with what the screen shows.
  const spelt = kind === 'screen' ? String : composed;
  return (rest, { variables }) => [{ kind, text: spelt(variables.filled(rest)) }];
}

const COMMANDS: Readonly<Record<string, Command>> = {
  keys: (rest) => keySteps(composed(rest)),
  type: (rest, { variables }) => [{ kind: 'input', input: { text: variables.filled(rest) }, times: 1 }],
  action: (rest) => [actionStep(rest)],
  pick: naming('pick'),
  goto: naming('goto'),
  overwrite: naming('overwrite'),
  expect: naming('expect'),
  refuse: naming('refuse'),
  screen: naming('screen'),
  link: (rest, { variables }) => [{ kind: 'link', link: parseLink(variables.filled(rest)) }],
  default: (rest, { variables }) => [{ kind: 'give', given: variables.withDefault(rest) }],
  include(rest, state) {
    include(state.variables.filled(rest).replaceAll('\\', '/'), state);
    return [];
  },
  keymap(rest, state) {
    if (!Object.hasOwn(SHIPPED_KEYMAPS, rest.toLowerCase()))
      throw new UserError(
        `There is no shipped keymap ${excerpt(rest)}. Use ${listed(Object.keys(SHIPPED_KEYMAPS))}.`,
      );
    if (state.steps.length > state.firstStep)
      throw new UserError('"keymap" holds for the whole macro. Put it before the first step.');
    state.keymap = rest.toLowerCase();
    return [];
  },
  version(rest) {
    if (Number(rest) === VERSION) return [];
    throw new UserError(`This dbfdesk plays macros of version ${VERSION}. Upgrade it, or mend the number.`);
  },
};

/** Adds the steps of another macro. Its name is relative to the folder of the macro that includes it. */
function include(name: string, outer: ParseState): void {
  const wanted = isAbsolute(name) ? name : join(dirname(outer.paths.at(-1)!), name);
  const path = findMacro(wanted);
  if (outer.paths.some((one) => resolve(one) === resolve(path)))
    throw new UserError(`${name} is being played already, so this would never end. Remove the line.`);
  if (outer.paths.length > DEPTH_LIMIT)
    throw new UserError(
      `Macros include each other past the limit of ${DEPTH_LIMIT} deep. Join some of them.`,
    );
  const paths = [...outer.paths, path];
  const inner = { ...outer, paths, keymap: 'classic', firstStep: outer.steps.length };
  readLines(outer.files.readText(path), inner);
}

function instructionsOf(command: string, rest: string, state: ParseState): Instruction[] {
  const names = Object.keys(COMMANDS);
  if (!names.includes(command))
    throw new UserError(
      `There is no macro command ${excerpt(command)}.${suggestion(command, names, `Use ${listed(names)}.`)}`,
    );
  if (rest === '') throw new UserError(`Something must follow "${command}" on its line.`);
  if (++state.tally.lines > LINE_LIMIT)
    throw new UserError(
      `With all that it includes, the macro is past the limit of ${grouped(LINE_LIMIT)} lines.`,
    );
  return COMMANDS[command]!(rest, state);
}

/**
 * Parses the lines of one file. Blanks at the ends of a line never count, since editors add and drop them; {Space}
 * types one.
 */
function readLines(text: string, state: ParseState): void {
  for (const [index, line] of text.split('\n').entries()) {
    const [source = '', word = '#', rest = ''] = /^(\S+)\s*(.*)$/s.exec(line.trim()) ?? [];
    if (word.startsWith('#')) continue;
    const place = `${state.paths.at(-1)}:${index + 1}`;
    try {
      for (const instruction of instructionsOf(word.toLowerCase(), rest, state))
        state.steps.push({ ...instruction, place, source, keymap: state.keymap });
    } catch (error) {
      if (error instanceof UserError) error.message = `${place}: ${error.message}`;
      throw error;
    }
  }
}

/** Finds a macro's file by its name, with or without the extension and in any letter case. */
export function findMacro(name: string): string {
  const exact = findFile(name);
  return (exact && !isFolder(exact) ? exact : findFile(`${name}.keys`)) ?? name;
}

/** Parses a macro and those that it includes. An error names the file and the line. */
export function parseMacro(files: ReadableFiles, path: string, text: string, given: GivenValues): Macro {
  const steps: Step[] = [];
  const variables = new MacroVariables(given);
  readLines(text, {
    files,
    paths: [path],
    steps,
    firstStep: 0,
    keymap: 'classic',
    variables,
    tally: { lines: 0 },
  });
  return { path, steps };
}
