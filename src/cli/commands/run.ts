import { InvalidArgumentError, Option, type Command } from 'commander';
import { LEAST_SIZE, type Size } from '../../widgets/canvas.ts';
import { withExamples } from '../examples.ts';
import { withOpenOptions } from '../open-tables.ts';
import { dialectOption } from '../programs/dialect-option.ts';
import type { RunOptions } from '../run-macro.ts';

const MOST = 1000;

function parseSize(text: string): Size {
  const [width = 0, height = 0] = /^\d+x\d+$/i.test(text) ? text.split(/x/i).map(Number) : [];
  if (width >= LEAST_SIZE.width && height >= LEAST_SIZE.height && Math.max(width, height) <= MOST)
    return { width, height };
  throw new InvalidArgumentError(
    `Give columns and lines, from ${LEAST_SIZE.width}x${LEAST_SIZE.height} to ${MOST}x${MOST}.`,
  );
}

async function run(name: string, tables: string[], options: RunOptions): Promise<void> {
  await (await import('../run-macro.ts')).runMacro(name, tables, options);
}

/** Adds the subcommand "run". */
export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('play a keystroke macro, with no terminal')
    .argument('<macro>', 'a .keys file')
    .argument('[table...]')
    .addOption(
      new Option('--size <size>', "the screen's columns and lines")
        .argParser(parseSize)
        .default({ width: 80, height: 24 }, '80x24'),
    )
    .option('--do <program>', 'drive this program, in place of the browse window')
    .addOption(dialectOption())
    .option('--watch', 'show the run at reading speed; Space pauses and steps')
    .option('--step', 'the same, but paused from the start')
    .action(run);
  withExamples(withOpenOptions(command), 'dbfdesk run bigohio.keys orders --var least=10000');
}
