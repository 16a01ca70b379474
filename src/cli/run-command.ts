import { CommanderError, type Command } from 'commander';
import { messageOf } from '../base/user-error.ts';
import { logError } from '../workspace/files/error-log.ts';
import { loadedSettings } from './open-tables.ts';
import { ClosedPipe, flush, OutputFailure, printMessage, printWarning } from './output.ts';

const EXIT = { success: 0, failure: 1, wrongUsage: 2 };

/** Prints and logs an error, and gives the exit code for it. */
function reported(error: unknown): number {
  if (error instanceof ClosedPipe) return EXIT.success;
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.wrongUsage;
  printMessage(error instanceof OutputFailure ? error.message : messageOf(error));
  if (loadedSettings) logError(loadedSettings.access, loadedSettings.settings, error, printWarning);
  return EXIT.failure;
}

/** Parses the arguments, runs the command, and turns any error into a message and an exit code. */
export async function runCommand(program: Command, args: readonly string[]): Promise<void> {
  // Exit handlers run in order, so the terminal is given back before the message is printed.
  process.on('uncaughtException', (error) => process.on('exit', () => reported(error)).exit(EXIT.failure));
  try {
    await program.parseAsync(args, { from: 'user' }).finally(flush);
  } catch (error) {
    process.exitCode = reported(error);
  }
}
