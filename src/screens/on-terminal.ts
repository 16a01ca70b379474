// Runs a session on a real terminal, and gives the terminal back however the session ends.
import type { ReadStream } from 'node:tty';
import { schemeOf } from '../widgets/color-scheme.ts';
import { Display, type Appearance, type Output } from '../widgets/display.ts';
import { decodeKeys } from '../widgets/key-decoder.ts';
import type { Settings } from '../workspace/settings.ts';
import type { Desk } from './desk.ts';
import { tableWatcher } from './watch-tables.ts';

export interface Terminal {
  readonly input: ReadStream;
  readonly output: Output;
}

const BRACKETED_PASTE = { on: '\x1b[?2004h', off: '\x1b[?2004l' };
const ENDING_SIGNALS = ['SIGTERM', 'SIGHUP', 'SIGINT', 'SIGQUIT'] as const;
/** Frames are at least this many milliseconds apart, so that counting does not flood a slow line. */
const FRAME_GAP = 30;
/** How often to look whether another program has changed a table, in milliseconds. */
const WATCH_GAP = 1000;

export function appearanceOf(
  { display, color, mono, charset }: Settings,
  environment: NodeJS.ProcessEnv,
): Appearance {
  const { NO_COLOR, TERM = '', LC_ALL, LC_CTYPE, LANG } = environment;
  const isMonochrome =
    display === 'mono' || (display === 'auto' && (Boolean(NO_COLOR) || /^(vt\d+|dumb)|-m(ono)?$/.test(TERM)));
  const isUnicode =
    charset === 'unicode' || (charset === 'auto' && /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || ''));
  return { scheme: schemeOf(isMonochrome ? mono : color, isMonochrome), isUnicode };
}

/** Draws when something has changed, and never while the terminal is still taking the last frame. */
function frameScheduler(output: Output, draw: () => void): { request: () => void; cancel: () => void } {
  let timer: NodeJS.Timeout | undefined;
  let last = -Infinity;
  const request = (): void => {
    timer ??= setTimeout(
      () => {
        timer = undefined;
        last = performance.now();
        if (output.writableLength > 0) request();
        else draw();
      },
      Math.max(0, last + FRAME_GAP - performance.now()),
    );
  };
  return { request, cancel: () => clearTimeout(timer) };
}

/** Resolves when the user leaves, the line drops, or the program is told to stop. */
export async function runOnTerminal(desk: Desk, { input, output }: Terminal): Promise<void> {
  const { session } = desk;
  const display = new Display(output);
  const end = (): void => session.end();
  const frames = frameScheduler(output, () => {
    session.size = display.size;
    display.show(session.draw(), appearanceOf(desk.workspace.settings, process.env));
  });
  const watching = setInterval(tableWatcher(desk), WATCH_GAP);
  const restore = (): void => {
    frames.cancel();
    clearInterval(watching);
    stopKeys();
    // After a dropped line there is no terminal left to restore; its errors go to `end`.
    if (!output.destroyed) output.write(BRACKETED_PASTE.off);
    display.close();
    if (input.isRaw && !input.destroyed) input.setRawMode(false);
    // A terminal that was opened by name would keep the program waiting for one more key.
    input.pause().unref();
  };

  for (const stream of [input, output]) stream.on('error', end);
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  process.on('exit', restore);
  input.on('end', end).setRawMode(true);
  output.write(BRACKETED_PASTE.on);
  const stopKeys = decodeKeys(input, desk.workspace.settings.escapedelay, (key) => session.send(key));
  display.onResize(frames.request);
  await new Promise<void>((resolve) => {
    session.onChange = () => (session.isEnded ? resolve() : frames.request());
    session.onChange();
  });
  process.off('exit', restore);
  restore();
}
