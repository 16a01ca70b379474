// Runs the example of every command, and of every function that needs a program.
import { expect, test } from 'vitest';
import { COMMAND_FAMILIES, IGNORED_COMMANDS } from '../../src/language/commands/index.ts';
import { Interrupted } from '../../src/language/errors.ts';
import { PROGRAM_FUNCTION_FAMILIES, PROGRAM_FUNCTIONS } from '../../src/language/functions/index.ts';
import { nameOf, type Example } from '../../src/query/functions/entry.ts';
import { exampleFolder } from '../support/example-folder.ts';
import { attemptProgram, programStory, words } from '../support/program.ts';

const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

/** An example with keys runs on the real screens. Any other needs only the program's own screen. */
async function screenAfter([source, , keys]: Example) {
  const [program, folder] = [`USE stock\n${source}`, await exampleFolder()];
  // A story waits until the program is idle, so it cannot press Esc during a loop.
  const isEscapedWhileBusy = source.includes('DO WHILE') && keys === '{Esc}';
  if (keys === undefined || isEscapedWhileBusy) {
    const turn = async (heedsEscape: boolean) => {
      if (isEscapedWhileBusy && heedsEscape) throw new Interrupted(true);
    };
    const { error, screen } = await attemptProgram(program, { folder, turn, settings: { run: true } });
    return error ?? screen;
  }
  const user = await programStory(program, { folder });
  if (keys) await user.keys(keys);
  return user.screen();
}

const commands = Object.values(COMMAND_FAMILIES).flat();
const functions = Object.values(PROGRAM_FUNCTION_FAMILIES).flat();

test.each(commands.map(({ name, example }) => [name, example] as const))(
  'the command %s',
  async (name, example) => {
    expect(example[0]).toContain(name.replace(/S$/, ''));
    expect(squeezed(await screenAfter(example))).toBe(example[1]);
  },
);

test.each(functions.map((entry) => [nameOf(entry), entry.example] as const))(
  'the function %s',
  async (name, example) => {
    expect(example[0]).toContain(`${name}(`);
    expect(squeezed(await screenAfter(example))).toBe(example[1]);
  },
);

test('the commands that are only accepted let a program go on', async () => {
  const lines = IGNORED_COMMANDS.map(({ name }) => `${name} ON`);
  expect(await words(`${lines.join('\n')}\n? SET("CARRY")`)).toEqual(['ON']);
});

test("functions that every expression has go by a program's own numbers and letters of areas", async () => {
  const asked = '? FSIZE("REGION", 5), FCOUNT("E"), ALIAS(5), FIELD(2, 5), USED(1), FSIZE("REGION", 1)';
  expect(await words(`USE rep IN 5\n${asked}`)).toEqual(['8 2 REP REGION .F. 0']);
});

test("a synonym or an abbreviation leads to a program's own version of a function", () => {
  for (const [name, full] of Object.entries({ VALTYPE: 'VARTYPE', RECC: 'RECCOUNT', PARA: 'PARAMETERS' }))
    expect(PROGRAM_FUNCTIONS.find(name)).toBe(functions.find((entry) => nameOf(entry) === full));
  expect(nameOf(PROGRAM_FUNCTIONS.find('FIEL')!)).toBe('FIELD');
});
