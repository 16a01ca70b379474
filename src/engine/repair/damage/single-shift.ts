// This file gives a second opinion on a file that is a few bytes too long or too short. One shift explains such a size, so
// a reading that needs several gaps must fit the records better than the best single shift does.
import type { Job } from '../../../base/job.ts';
import type { RecordJudge } from './record-judge.ts';
import { RecordPattern } from './record-pattern.ts';
import type { Stretch } from './stretch.ts';

/** The pattern is learnt from this many records at each end of the file, which lie on either side of most shifts. */
const SAMPLE = 6;
/** Each gap, and each record's length of it, counts against a reading by this many bits. */
const GAP_BITS = 20;
const RECORDS_A_STEP = 2048;

/** Adds up how odd a reading of the file is. The place of a lost record counts as a usual record and a gap. */
function* oddnessOf(pattern: RecordPattern, stretches: readonly Stretch[], length: number): Job<number> {
  let [sum, count, gaps, lost] = [0, 0, 0, 0];
  for (const { kind, start, end } of stretches) {
    if (kind !== 'records') [gaps, lost] = [gaps + 1, lost + (end - start) / length];
    else
      for (let at = start; at < end; at += length) {
        sum += pattern.oddness(at);
        if (++count % RECORDS_A_STEP === 0) yield 1;
      }
  }
  return sum + lost * (sum / Math.max(1, count)) + (gaps + lost) * GAP_BITS;
}

/** Gives the reading with one gap between the first and the last of `stretches`, if it fits better. Otherwise it gives them. */
export function* withSingleShift(judge: RecordJudge, stretches: Stretch[]): Job<Stretch[]> {
  const length = judge.recordLength;
  const [start, end] = [stretches[0]!.start, stretches.at(-1)!.end];
  const size = (end - start) % length;
  const count = (end - start - size) / length;
  const places = Array.from({ length: Math.min(SAMPLE, count >> 1) }, (_, index) => [
    start + index * length,
    end - (index + 1) * length,
  ]);
  const pattern = new RecordPattern(judge, places.flat());
  let best = { at: start, gain: 0 };
  for (let [index, gain] = [0, 0]; index < count; index++) {
    const at = start + index * length;
    gain += pattern.oddness(at + size) - pattern.oddness(at);
    if (gain > best.gain) best = { at: at + length, gain };
    if (index % RECORDS_A_STEP === 0) yield 1;
  }
  const single: Stretch[] = [
    { kind: 'records', start, end: best.at },
    { kind: 'junk', start: best.at, end: best.at + size },
    { kind: 'records', start: best.at + size, end },
  ];
  const isBetter =
    (yield* oddnessOf(pattern, single, length)) < (yield* oddnessOf(pattern, stretches, length));
  return isBetter ? single.filter((stretch) => stretch.end > stretch.start) : stretches;
}
