// A real pseudo-terminal, with an emulator at the user's end.
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { expect, onTestFinished } from 'vitest';
import { COMMAND } from './command.ts';
import { scratch } from './scratch.ts';

export const KEY = { down: '\x1b[B', right: '\x1b[C', pageDown: '\x1b[6~', save: '\x17', suspend: '\x1a' };

/** With `dbfdesk` on the path, and nothing of the caller's terminal. */
export function environment(more: Record<string, string> = {}) {
  const bin = scratch();
  symlinkSync(COMMAND, join(bin, 'dbfdesk'));
  const { XDG_CONFIG_HOME = '', NODE_OPTIONS = '', SCREEN_LIBRARY = '', PATH } = process.env;
  return {
    PATH: `${bin}:${dirname(process.execPath)}:${PATH}`,
    HOME: bin,
    LANG: 'C.UTF-8',
    XDG_CONFIG_HOME,
    NODE_OPTIONS,
    SCREEN_LIBRARY,
    ...more,
  };
}

/**
 * Ends a shell and all that it has started. A mere hang-up would have dbfdesk save its state, into a folder that
 * is being removed by then.
 */
export function killGroup(leader: number) {
  if (!(leader > 1)) throw new Error(`${leader} leads no group of a test's`);
  try {
    process.kill(-leader, 'SIGKILL');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}

/** Runs a shell line. */
export function terminal(cwd: string, line: string, env: Record<string, string> = {}) {
  const emulator = new xterm.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  const pty = spawn('bash', ['-c', line], {
    cwd,
    cols: 80,
    rows: 24,
    name: env.TERM ?? 'xterm-256color',
    env: environment(env),
  });
  const state = { received: '', backlog: '', isStalled: false, exitCode: undefined as number | undefined };
  pty.onData((data) => {
    state.received += data;
    if (state.isStalled) state.backlog += data;
    else emulator.write(data);
  });
  emulator.onData((answer) => state.exitCode === undefined && pty.write(answer));
  pty.onExit(({ exitCode }) => (state.exitCode = exitCode));
  onTestFinished(() => void (state.exitCode === undefined && killGroup(pty.pid)));
  const screen = () =>
    Array.from({ length: emulator.rows }, (_, y) =>
      emulator.buffer.active
        .getLine(emulator.buffer.active.baseY + y)!
        .translateToString()
        .trimEnd(),
    ).join('\n');
  return {
    pty,
    emulator,
    state,
    screen,
    send: (text: string) => pty.write(text),
    shows: (text: string) => expect.poll(screen, { interval: 10 }).toContain(text),
    /** Waits until the program reads the terminal key by key, so that Ctrl+C is a key and not a signal. */
    takesKeys: () =>
      expect
        .poll(() => spawnSync('stty', ['-a', '-F', `/proc/${pty.pid}/fd/0`], { encoding: 'utf8' }).stdout)
        .toContain('-icanon'),
    ends: () => expect.poll(() => state.exitCode).toBeDefined(),
    resize(columns: number, rows: number) {
      emulator.resize(columns, rows);
      pty.resize(columns, rows);
    },
    /** As a line that is too slow: what is sent does not arrive until the function that this gives is called. */
    stall() {
      state.isStalled = true;
      return () => {
        state.isStalled = false;
        emulator.write(state.backlog);
      };
    },
  };
}
