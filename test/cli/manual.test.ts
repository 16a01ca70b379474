import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { buildProgram } from '../../src/cli/main.ts';
import { ROOT } from '../support/command.ts';
import { testWith } from '../support/outside.ts';
import { shop } from '../support/shop.ts';
import { terminal } from '../support/terminal.ts';

const NAMESAKES = { 'orders.cdx': '', 'orders.prg': '', 'old/MY SHOP.DBF': '', 'old/MY SHOP.FPT': '' };

async function completes(shell: string, setUp: string) {
  const user = terminal(shop(NAMESAKES), `exec ${shell}`);
  user.send(`${setUp}; clear; echo "$((6 * 7))"\r`);
  await user.shows('42\n');
  for (const [typed, whole] of [
    ['dbfdesk rei', 'dbfdesk reindex'],
    ['dbfdesk list ord\t--form\tts', 'dbfdesk list orders.dbf --format tsv'],
    ['dbfdesk do ord', 'dbfdesk do orders.prg'],
    ['dbfdesk ol\tM', 'dbfdesk old/MY\\ SHOP.DBF'],
    ['dbfdesk check rep --index orders.c', 'dbfdesk check rep --index orders.cdx'],
    ['dbfdesk query sh\t--js', 'dbfdesk query show --json'],
  ]) {
    user.send(`\x15${typed}\t`);
    await user.shows(whole);
  }
}

test('bash completes commands, files, flags and their values', () =>
  completes('bash --norc -i', 'source <(dbfdesk completion bash)'));

testWith('zsh', 'which zsh')('so does zsh', () =>
  completes('zsh -f', 'autoload compinit; compinit -uD; source <(dbfdesk completion zsh)'),
);

testWith('groff', 'which groff')(
  'the manual page has every command and flag, and sets without a warning',
  () => {
    const { stdout, stderr } = spawnSync(
      'groff',
      ['-man', '-ww', '-Tascii', '-P-cbou', `${ROOT}dist/dbfdesk.1`],
      { encoding: 'utf8' },
    );
    expect(stderr).toBe('');
    for (const command of buildProgram().commands)
      for (const word of [`dbfdesk ${command.name()}`, ...command.options.map(({ long }) => long!)])
        expect(stdout).toContain(word);
  },
);
