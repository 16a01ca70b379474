import type { Command } from 'commander';

/** Gives the examples that `withExamples` added to a command. */
export function examplesOf(command: Command & { readonly examples?: readonly string[] }): readonly string[] {
  return command.examples ?? [];
}

/** Adds examples to a command's help. They assume the demo's folder, where a test runs each of them. */
export function withExamples(command: Command, ...examples: string[]): Command {
  Object.assign(command, { examples });
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
