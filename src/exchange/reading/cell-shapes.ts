// Most cells of a large file tell the survey nothing new. A kernel gives each a shape, such as "a number with four whole
// digits and two decimals" or "a valid ISO date". Cells of one shape have the same effect on a column's survey, so only
// the first is read, and the others are counted. kernels/csv-cells.ts has the shapes.
import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { Address } from '../../base/kernels/kernels.ts';
import type { RowRun } from '../sources/source.ts';
import type { ColumnSurvey } from './column-survey.ts';
import { LOGICAL_WORDS } from './logicals.ts';

/** A cell of the shape `other` is like no other. Every shape is below `count`. */
const SHAPES = { other: 0, count: 0x1400 };
const WORD_SIZE = 8;

/** Puts the words for true and false in a memory as the kernels take them, and gives their address. */
export function logicalWordsIn(memory: KernelMemory): Address {
  const words = memory.bytes(WORD_SIZE * (LOGICAL_WORDS.length + 1));
  LOGICAL_WORDS.forEach((word, index) => words.write(word, WORD_SIZE * index));
  return words.byteOffset;
}

/** Gives a function that adds a run of rows to the surveys of their columns. */
export function runSurveyor(memory: KernelMemory, columns: readonly ColumnSurvey[]): (run: RowRun) => void {
  const words = logicalWordsIn(memory);
  const knownShapes = columns.map(() => memory.bytes(SHAPES.count));
  const found = memory.integers(2);
  return (run) => {
    for (const [index, column] of columns.entries()) {
      const known = knownShapes[index]!;
      for (let row = 0; row < run.count; row++) {
        const cell = run.addressOf(row, index);
        row += memory.kernels.skipShapes(
          run.count - row,
          cell,
          run.stride,
          Number(column.isOnlyText),
          words,
          known.byteOffset,
          found.byteOffset,
        );
        const [skipped, shape] = [found[0]!, found[1]!];
        column.seeAgain(skipped);
        if (row === run.count) break;
        const text = run.textAt(row, index);
        column.see(text, undefined, run.place + row);
        if (shape !== SHAPES.other && column.goesByShapeOf(text.trim())) known[shape] = 1;
      }
    }
  };
}
