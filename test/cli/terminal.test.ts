// The built command in a real terminal.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { commandLink, succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { oldLibrary, shop } from '../support/shop.ts';
import { killGroup } from '../support/terminal.ts';

const lacksTmux = spawnSync('tmux', ['-V']).status !== 0;

function terminal(folder: string, line: string) {
  const socket = join(scratch(), 'tmux');
  const env = { ...process.env, LANG: 'C.UTF-8', LC_ALL: '', NO_COLOR: '', TMUX: '' };
  const tmux = (...args: string[]) =>
    spawnSync('tmux', ['-u', '-S', socket, '-f', '/dev/null', ...args], { env, encoding: 'utf8' }).stdout;
  const shell = tmux(
    'new',
    '-dPF#{pane_pid}',
    '-x',
    '80',
    '-y',
    '24',
    '-c',
    folder,
    'sh',
    '-c',
    `dbfdesk() { "${process.execPath}" "${commandLink()}" "$@"; }; ${line}; read line`,
  );
  onTestFinished(() => {
    killGroup(Number(shell));
    tmux('kill-server');
  });
  return {
    tmux,
    shows: (text: string) => expect.poll(() => tmux('capture-pane', '-p')).toContain(text),
    enter: (...entries: string[]) =>
      entries.forEach((entry) => tmux('send-keys', '-l', entry, ';', 'send-keys', 'Enter')),
  };
}

describe.skipIf(lacksTmux && !process.env.CI)(`in tmux${lacksTmux ? ', which is not installed' : ''}`, () => {
  test('the main job is done, and the terminal is given back', async () => {
    const folder = shop();
    const { tmux, shows, enter } = terminal(folder, 'dbfdesk; echo "exit $?"; stty -a');
    await shows('Open a table');
    enter(
      'orders',
      '/ARcustomer',
      'CUSTNO',
      '/QNBIGOHIO',
      'Big orders to Ohio',
      'AMOUNT',
      '>=',
      '10000',
      'And',
    );
    tmux('send-keys', 'Right');
    enter('STATE', 'matches', 'OH', 'Done');
    tmux('send-keys', 'C-w', 'C-End');
    await shows('Rec 2/7   2 rows');
    tmux('resize-window', '-x', '100', '-y', '30');
    await shows(`├─ Related: CUSTOMER ${'─'.repeat(78)}┤`);
    tmux('send-keys', '-l', '/E');
    await shows('exit 0');
    await shows(' icanon');
    expect(tmux('display', '-p', '#{alternate_on} #{cursor_flag}').trim()).toBe('0 1');
    expect(succeeds(folder, 'count', 'orders', '--query', 'BIGOHIO')).toBe('2\n');
  });

  test('query pick hands a shell script its variables, and empty ones on Esc', async () => {
    const folder = shop({ 'ORDERS.QDB': oldLibrary({ ODD: `NOTE = "'$(echo x)"` }) });
    const pick = 'eval "$(dbfdesk query pick orders)"; echo "[$qqname|$qqdesc|$qquery]"';
    const { tmux, shows, enter } = terminal(folder, `${pick}; read line; ${pick}`);
    await shows('Pick a query');
    tmux('resize-window', '-x', '70', '-y', '20');
    await shows(`└${'─'.repeat(68)}┘`);
    enter('odd');
    await shows(`[ODD|From 1991|NOTE = "'$(echo x)"]`);
    enter('');
    await shows('Pick a query');
    tmux('send-keys', 'Escape');
    await shows('[||]');
  });

  test('the demo opens', async () => {
    await terminal(scratch(), 'dbfdesk demo').shows('Related: CUSTOMER, REP');
  });
});
