import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrange } from '../../src/widgets/cell-layout.ts';

const wish = (x: number, y: number, width: number, height: number) => ({
  box: { x, y, width, height },
  least: { width: 1, height: 1 },
});

test('whole numbers that fit stay as they are', () => {
  const wishes = [wish(0, 0, 10, 1), wish(12, 0, 5, 4), wish(2, 1, 8, 1), wish(0, 6, 30, 2)];
  const areas = arrange(wishes);
  expect(wishes.map((one) => areas.get(one))).toEqual(wishes.map(({ box }) => box));
});

test('a label and its field stay on one line, and lines that would round to one stay apart', () => {
  const wishes = [
    wish(1, 3.41, 8, 1),
    wish(10, 3.59, 8, 1),
    wish(1, 4.4, 8, 1),
    wish(1, 5.2, 8, 1),
    wish(1, 5.45, 8, 1),
  ];
  const areas = arrange(wishes);
  expect(wishes.map((one) => areas.get(one)!.y)).toEqual([3, 3, 4, 5, 6]);
});

test('no two boxes overlap, wherever they were', () => {
  const number = (most: number) =>
    fc.integer({ min: 0, max: 100 * most }).map((hundredths) => hundredths / 100);
  fc.assert(
    fc.property(
      fc.array(fc.tuple(number(40), number(12), number(20), number(4)), { maxLength: 15 }),
      (boxes) => {
        const areas = [...arrange(boxes.map((box) => wish(...box))).values()];
        const cells = areas.flatMap(({ x, y, width, height }) =>
          Array.from(
            { length: width * height },
            (_, at) => `${x + (at % width)} ${y + Math.floor(at / width)}`,
          ),
        );
        expect([areas.length, new Set(cells).size]).toEqual([boxes.length, cells.length]);
      },
    ),
  );
});
