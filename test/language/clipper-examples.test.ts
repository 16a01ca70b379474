// Runs the example of every function in Clipper's library.
import { expect, test } from 'vitest';
import { CLIPPER_FUNCTION_FAMILIES } from '../../src/language/clipper/library.ts';
import { nameOf } from '../../src/query/functions/entry.ts';
import { exampleFolder } from '../support/example-folder.ts';
import { attemptProgram, CLIPPER, programStory } from '../support/program.ts';

const functions = Object.values(CLIPPER_FUNCTION_FAMILIES).flat();

test.each(functions.map((entry) => [nameOf(entry), entry.example] as const))(
  'the function %s',
  async (name, [source, result, keys]) => {
    expect(source).toContain(`${name}(`);
    const [program, options] = [`USE stock\n${source}`, { folder: await exampleFolder(), ...CLIPPER }];
    const user = keys === undefined ? undefined : await programStory(program, options);
    await user?.keys(keys!);
    const { error, screen } = user
      ? { error: undefined, screen: user.screen() }
      : await attemptProgram(program, options);
    expect((error ?? screen).replace(/\s+/g, ' ').trim()).toBe(result);
  },
);
