import { PassThrough } from 'node:stream';
import xterm from '@xterm/headless';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { appearanceOf } from '../../src/screens/terminal/appearance.ts';
import { Canvas } from '../../src/widgets/canvas.ts';
import { Display } from '../../src/widgets/display.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';
import { mirror } from '../support/mirror.ts';

const SIZE = { width: 20, height: 3 };

/** Sends canvases through blessed to a terminal emulator. */
async function shown(
  canvases: Canvas[],
  settings = {},
  environment: NodeJS.ProcessEnv = { LANG: 'C.UTF-8' },
) {
  const output = Object.assign(new PassThrough(), { columns: SIZE.width, rows: SIZE.height });
  const emulator = new xterm.Terminal({ cols: SIZE.width, rows: SIZE.height, allowProposedApi: true });
  const display = new Display(output);
  for (const canvas of canvases)
    display.show(canvas, appearanceOf({ ...DEFAULT_SETTINGS, ...settings }, environment));
  const sent = output.read();
  display.close();
  await new Promise<void>((done) => emulator.write(sent, done));
  const lines = Array.from({ length: SIZE.height }, (_, y) => emulator.buffer.active.getLine(y)!);
  return {
    text: lines.map((line) => line.translateToString().trimEnd()),
    cell: (x: number) => lines[0].getCell(x)!,
  };
}

function sample() {
  const canvas = new Canvas(SIZE);
  canvas.write(0, 0, 'ab');
  canvas.write(1, 0, 'b', 'selected');
  canvas.write(0, 1, '┌─é日►');
  return canvas;
}

test('after any frames, the terminal shows the last one, wide characters and all', async () => {
  const piece = fc.tuple(
    fc.nat(19),
    fc.nat(2),
    fc.string({ unit: fc.constantFrom('a', 'é', '日', '本', '─', '\x1b'), maxLength: 6 }),
    fc.constantFrom('normal', 'popup'),
  );
  const property = fc.asyncProperty(
    fc.array(fc.array(piece), { minLength: 2, maxLength: 4 }),
    async (frames) => {
      const canvases = frames.map((pieces) =>
        pieces.reduce((canvas, args) => (canvas.write(...args), canvas), new Canvas(SIZE)),
      );
      expect((await shown(canvases)).text).toEqual(canvases.at(-1)!.lines());
    },
  );
  await fc.assert(property, { numRuns: 100 });
});

test('colours follow the classic notation', async () => {
  const colorsAt = async (x: number, settings = {}) => {
    const cell = (await shown([sample()], settings)).cell(x);
    return [cell.getFgColor(), cell.getBgColor(), Boolean(cell.isBold())];
  };
  expect(await colorsAt(0)).toEqual([7, 4, true]);
  expect(await colorsAt(0, { color: 'b/bg,GR+/RB' })).toEqual([4, 6, false]);
  expect(await colorsAt(1, { color: 'b/bg,GR+/RB' })).toEqual([3, 5, true]);
});

test("with NO_COLOR the terminal's own colours stay, and with no LANG only ASCII is sent", async () => {
  const { cell, text } = await shown([sample()], {}, { NO_COLOR: '1' });
  expect([cell(0).isAttributeDefault(), cell(1).isBgDefault(), Boolean(cell(1).isInverse())]).toEqual([
    true,
    true,
    true,
  ]);
  expect(text[1]).toBe('+-e??>');
});

test('rows that scroll, in any part of the screen, end up as they were drawn', async () => {
  const size = { width: 24, height: 12 };
  const screen = await mirror(size);
  const frame = fc.record({
    top: fc.nat(3),
    bottom: fc.integer({ min: 6, max: 11 }),
    first: fc.nat(6),
    marked: fc.nat(11),
  });
  const property = fc.asyncProperty(frame, async ({ top, bottom, first, marked }) => {
    const canvas = new Canvas(size);
    for (let y = top; y <= bottom; y++)
      canvas.write(
        0,
        y,
        `${'日'.repeat((first + y) % 4)} row  ${first + y}`,
        y === marked ? 'selected' : 'normal',
      );
    await screen.check(canvas);
  });
  await fc.assert(property);
});
