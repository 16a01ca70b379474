import type { Field } from '../../data/field.ts';
import type { BatchVisit } from '../../engine/batches/batch-scan.ts';
import type { OutputFile } from './output-file.ts';
import { MOST_GROWTH } from './plain-bytes.ts';

/** How lines of CSV are punctuated. `mark` is the decimal mark. */
export interface Punctuation {
  readonly separator: string;
  readonly mark: string;
  readonly lineEnd: string;
}

/**
 * Gives the visit that writes whole batches of records as lines. Every field must have a `plainCopier`. A record with a
 * value that the kernel does not take is made the current row, and left to `writeRow`.
 */
export function linesInBatches(
  fields: readonly Field[],
  { separator, mark, lineEnd }: Punctuation,
  output: OutputFile,
  writeRow: () => void,
): BatchVisit | undefined {
  const lineRoom = fields.reduce((sum, { length }) => sum + length + MOST_GROWTH, 0);
  const start: BatchVisit['start'] = (batches, test) => {
    const { memory, records, stride, blockRecords } = batches;
    const columns = memory.integers(4 * fields.length);
    columns.set(
      fields.flatMap(({ kind, offset, length, decimals }) => [
        kind.valueType.charCodeAt(0),
        offset,
        length,
        decimals,
      ]),
    );
    const text = batches.vector(() => memory.bytes(blockRecords * lineRoom));
    const gaps = batches.vector(() => memory.integers(2 * (blockRecords + 1)));
    const punctuation = [separator.charCodeAt(0), mark.charCodeAt(0), lineEnd.length - 1] as const;
    const writeLines = test.afterwards((slot, verdicts) => [
      'writeLines',
      records.at(slot),
      stride,
      verdicts,
      columns.byteOffset,
      fields.length,
      ...punctuation,
      text.at(slot),
      gaps.at(slot),
    ]);
    return () => {
      writeLines();
      for (let gap = 0, written = 0; ; gap += 2) {
        const [end, row] = [gaps.values[gap]!, gaps.values[gap + 1]!];
        if (end > written) output.add(text.values.subarray(written, end));
        if (row < 0) return;
        written = end;
        batches.goToRow(row);
        writeRow();
      }
    };
  };
  // A field that is listed again and again would take more room than a batch should.
  const isModest = new Set(fields).size === fields.length;
  return isModest && ',;|\t'.includes(separator) ? { uses: [], start } : undefined;
}
