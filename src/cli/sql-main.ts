// This is the entry point of a smaller bundle for SQL queries, which would otherwise spend much of their time starting.
import { programWith } from './command-line.ts';
import { addSql } from './commands/sql.ts';
import { runCommand } from './run-command.ts';

/** Runs the subcommand "sql". */
export function main(args: readonly string[]): Promise<void> {
  return runCommand(programWith([addSql]), args);
}
