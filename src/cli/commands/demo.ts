import { join } from 'node:path';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import { withExamples } from '../examples.ts';
import { withSettingOptions, type SettingOptions } from '../open-tables.ts';
import { printMessage, STDIN, STDOUT } from '../output.ts';

async function demo(folder: string, options: SettingOptions): Promise<void> {
  const { DEMO_RELATIONS, makeDemo } = await import('../../demo/make-demo.ts');
  await makeDemo(folder);
  const orders = join(folder, 'orders');
  if (isatty(STDIN) && isatty(STDOUT)) {
    const { showFullScreen } = await import('../full-screen.ts');
    await showFullScreen(
      [orders],
      { ...options, relate: DEMO_RELATIONS },
      { greeting: 'The demo is open. Type /QA to ask a question, or press F1 for help.' },
    );
  }
  printMessage(`The demo is in ${folder}. "dbfdesk ${orders}" opens its orders.`);
}

/** Adds the subcommand "demo". */
export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('make related sample tables and queries, and open them')
    .argument('[folder]', 'where to make them', 'dbfdesk-demo');
  withExamples(withSettingOptions(command.action(demo)), 'dbfdesk demo', 'dbfdesk demo practice');
}
