// This file turns whole runs of rows into records with kernels. Cells that they leave go to the ordinary filler.
import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { TableImage } from '../../data/structure/table-image.ts';
import { logicalWordsIn } from '../reading/cell-shapes.ts';
import { dateReading, numberReading, type Survey } from '../reading/survey.ts';
import type { Row, RowRun } from '../sources/source.ts';
import type { Match } from './record-filler.ts';

const RECORD_BYTES = 512 * 1024;
/** These are the numbers by which the kernel knows the order of a date whose year comes last. */
const DATE_STYLES = { mdy: 1, dmy: 2, ymd: 0 };

/** Gives the type letter and the style by which the kernel is to fill a field. With the type 0 it fills none. */
function fillingOf(
  all: Survey,
  { field, column }: Match,
  memory: KernelMemory,
): [type: number, style: number] {
  const { type, length, isNull, counter } = field;
  const letter = type.charCodeAt(0);
  if (isNull || counter) return [0, 0];
  if (type === 'N') return [letter, Number(numberReading(all, column).style === 'point')];
  if (type === 'D' && length === 8) return [letter, DATE_STYLES[dateReading(all, column).style]];
  if (type === 'L') return [letter, logicalWordsIn(memory)];
  return [type === 'C' ? letter : 0, 0];
}

/** Gives a function that adds a run of rows to a new table. `fill` is the ordinary filler, and `blank` an empty record. */
export function runFiller(
  memory: KernelMemory,
  all: Survey,
  matches: readonly Match[],
  { image, blank, fill }: { image: TableImage; blank: Buffer; fill: (row: Row, record: RecordBytes) => void },
): (run: RowRun) => void {
  const { kernels } = memory;
  const most = Math.ceil(RECORD_BYTES / blank.length);
  const [model, records, left] = [
    memory.bytes(blank.length),
    memory.bytes(most * blank.length),
    memory.integers(most),
  ];
  const steps = matches.map((match) => ({ ...match, filling: fillingOf(all, match, memory) }));
  model.set(blank);

  const addRows = (run: RowRun, first: number, count: number): void => {
    const leftCells: string[][] = [];
    kernels.repeatRecord(count, model.byteOffset, blank.length, records.byteOffset);
    for (const {
      column,
      field,
      filling: [type, style],
    } of steps) {
      const { offset, length, decimals } = field;
      const leftCount = kernels.fillField(
        count,
        run.addressOf(first, column),
        run.stride,
        records.byteOffset + offset,
        blank.length,
        type,
        length,
        decimals,
        style,
        left.byteOffset,
      );
      for (const row of left.subarray(0, leftCount))
        (leftCells[row] ??= [])[column] = run.textAt(first + row, column);
    }
    leftCells.forEach((cells, row) =>
      fill({ cells, place: run.place + first + row }, { bytes: records, at: row * blank.length, recno: 0 }),
    );
    image.addAll(records.subarray(0, count * blank.length));
  };
  return (run) => {
    for (let first = 0; first < run.count; first += most)
      addRows(run, first, Math.min(most, run.count - first));
  };
}
