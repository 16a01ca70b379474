import type { Command } from 'commander';
import { isFolder } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { nearestName } from '../../base/wording.ts';
import { findTable } from '../../data/find-table.ts';
import type { OpenOptions } from '../open-tables.ts';

async function openScreen(
  names: string[],
  options: OpenOptions,
  program: Command,
  greeting?: string,
): Promise<void> {
  const [first, second] = names;
  const isMissing =
    first !== undefined && !isFolder(first) && attempt(() => findTable(first)) instanceof UserError;
  const meant =
    isMissing &&
    second !== undefined &&
    nearestName(
      first,
      program.commands.map((command) => command.name()),
    );
  if (meant) program.error(`error: there is no table or command ${first}. Did you mean ${meant}?`);
  const { showFullScreen } = await import('../full-screen.ts');
  await showFullScreen(names, options, { greeting });
}

/** Makes the full screen what runs when no subcommand is named. It opens with `greeting` on its message line. */
export function addScreen(program: Command, greeting?: string): void {
  program.action((names: string[], options: OpenOptions) => openScreen(names, options, program, greeting));
}
