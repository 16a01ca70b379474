// Sends frames through the screen library to an emulator, which must then show just what was drawn.
import { PassThrough } from 'node:stream';
import xterm from '@xterm/headless';
import { expect, onTestFinished } from 'vitest';
import { appearanceOf } from '../../src/screens/terminal/appearance.ts';
import type { Canvas, Size } from '../../src/widgets/canvas.ts';
import { lookOfStyle } from '../../src/widgets/color-scheme.ts';
import { Display } from '../../src/widgets/display.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';

export async function mirror({ width, height }: Size) {
  const output = Object.assign(new PassThrough({ highWaterMark: 1 << 24 }), { columns: width, rows: height });
  const emulator = new xterm.Terminal({ cols: width, rows: height, allowProposedApi: true });
  const display = new Display(output);
  const appearance = appearanceOf(DEFAULT_SETTINGS, { LANG: 'C.UTF-8', TERM: 'xterm' });
  onTestFinished(() => display.close());
  const lineAt = (y: number) => emulator.buffer.active.getLine(y)!;
  return {
    async check(canvas: Canvas) {
      if (canvas.width !== width || canvas.height !== height) return;
      display.show(canvas, appearance);
      await new Promise<void>((done) => emulator.write(output.read() ?? '', done));
      expect(canvas.lines().map((_, y) => lineAt(y).translateToString().trimEnd())).toEqual(canvas.lines());
      const backgrounds = canvas.styles.map((row) =>
        row.map((style) => lookOfStyle(appearance.scheme, style).background).join(''),
      );
      expect(
        canvas.styles.map((row, y) => row.map((_, x) => lineAt(y).getCell(x)!.getBgColor()).join('')),
      ).toEqual(backgrounds);
    },
  };
}
