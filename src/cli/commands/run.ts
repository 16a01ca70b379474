import { InvalidArgumentError, Option, type Command } from 'commander';
import { findFile } from '../../data/find-file.ts';
import { readTextFile } from '../../data/text-file.ts';
import { LEAST_SIZE, type Size } from '../../widgets/canvas.ts';
import { parseAssignments } from '../../workspace/variables.ts';
import { withExamples } from '../examples.ts';
import { openTables, withOpenOptions, type OpenOptions } from '../open-tables.ts';

const MOST = 1000;

function parseSize(text: string): Size {
  const [width = 0, height = 0] = /^\d+x\d+$/i.test(text) ? text.split(/x/i).map(Number) : [];
  if (width >= LEAST_SIZE.width && height >= LEAST_SIZE.height && Math.max(width, height) <= MOST)
    return { width, height };
  throw new InvalidArgumentError(
    `Give columns and lines, from ${LEAST_SIZE.width}x${LEAST_SIZE.height} to ${MOST}x${MOST}.`,
  );
}

async function run(
  name: string,
  tables: string[],
  options: OpenOptions & { readonly size: Size },
): Promise<void> {
  const [{ parseMacro }, { playMacro }] = await Promise.all([
    import('../../macros/parse-macro.ts'),
    import('../../macros/play-macro.ts'),
  ]);
  const path = findFile(name) ?? findFile(`${name}.keys`) ?? name;
  const macro = parseMacro(path, readTextFile(path), parseAssignments(options.var ?? []));
  const { workspace, ...opened } = await openTables(tables, options);
  await playMacro(macro, workspace, { ...opened, size: options.size });
}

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
    .action(run);
  withExamples(withOpenOptions(command), 'dbfdesk run bigohio.keys orders --var least=10000');
}
