import type { Command } from 'commander';

/** Examples assume the demo's folder, where a test runs each of them. */
export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}
