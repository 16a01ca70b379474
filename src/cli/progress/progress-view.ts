// The progress line. It is built into a file of its own, since loading ink takes longer than most commands.
import { Box, render, Text } from 'ink';
import { createElement, type ReactElement } from 'react';
import { grouped } from '../../base/wording.ts';
import { printable } from '../../widgets/text-width.ts';

/** All that the progress line shows. */
export interface Progress {
  readonly title: string;
  /** The share of the work that is done, from 0 to 1. */
  readonly done: number;
  readonly seconds: number;
  /** The amount of work in all, counted in `unit`. */
  readonly total: number;
  readonly unit: string;
}

/** A progress line that is on the terminal. */
export interface ShownProgress {
  update(progress: Progress): void;
  /** Removes the line, and leaves nothing on the terminal. */
  close(): void;
}

const BAR_WIDTH = 20;

function timeText(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Draws the line. It uses only ASCII, since a login often has no LANG. */
export function ProgressLine({ title, done, seconds, total, unit }: Progress): ReactElement {
  const bar = '#'.repeat(Math.floor(BAR_WIDTH * done)).padEnd(BAR_WIDTH, '.');
  const rate = unit === 'percent' ? '' : `  ${grouped(Math.ceil((done * total) / seconds))} ${unit}/s`;
  const pace = done > 0 && seconds > 0 ? `${rate}  ${timeText((seconds * (1 - done)) / done)} left` : '';
  return createElement(
    Box,
    { gap: 1 },
    createElement(Text, { bold: true, wrap: 'truncate' }, printable(title)),
    createElement(
      Box,
      { flexShrink: 0 },
      createElement(Text, null, `[${bar}] ${Math.floor(100 * done)}%${pace}`),
    ),
  );
}

/** Puts a progress line on a terminal. */
export function showProgress(first: Progress, stdout: NodeJS.WriteStream): ShownProgress {
  const view = render(createElement(ProgressLine, first), {
    stdout,
    patchConsole: false,
    exitOnCtrlC: false,
  });
  return {
    update: (progress) => view.rerender(createElement(ProgressLine, progress)),
    close() {
      view.rerender(null);
      view.clear();
      view.unmount();
    },
  };
}
