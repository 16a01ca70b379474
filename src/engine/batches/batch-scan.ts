import type { Job } from '../../base/job.ts';
import { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import { VERDICT } from '../../base/kernels/kernels.ts';
import { ResultTable } from '../../data/result-table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Typed } from '../../query/typed.ts';
import { ownCopyOf, scan, type RecordScan, type Visit } from '../rows/scan.ts';
import { BatchTest, type OwnTest } from './batch-test.ts';
import { dependOnFieldsAlone } from './deciding-fields.ts';
import { BATCH_LIMITS, RecordBatches } from './record-batches.ts';

/** A way to take the rows of a whole batch at once, with the same result as visiting each in turn. */
export interface BatchVisit {
  /** These are all the expressions that it evaluates. */
  readonly uses: readonly Typed[];
  /** This asks for the vectors that it needs, and gives the function that takes each batch's `rows`. */
  readonly start: (batches: RecordBatches, test: BatchTest) => () => void;
}

/** A pass over all the records of a table. `tests` say together what `holds` says. */
export interface BatchScan extends RecordScan {
  /** Expressions read the cursor's record through these areas. */
  readonly areas: readonly AreaAccess[];
  readonly tests: readonly (Typed | OwnTest)[];
  readonly batchVisit?: BatchVisit | undefined;
}

/** Tells whether a scan will hand its rows to `batchVisit`, unless the system cannot run kernels. */
export function takesBatches({
  cursor,
  tests,
  batchVisit,
}: Pick<BatchScan, 'cursor' | 'tests' | 'batchVisit'>): boolean {
  const nodes = tests.flatMap((test) => ('holds' in test ? test.parts : test));
  return (
    suitsBatches(cursor) && batchVisit !== undefined && dependOnFieldsAlone([...nodes, ...batchVisit.uses])
  );
}

/** A check of a table listens for every unreadable value, and so must have each one read. */
function suitsBatches({ table }: RecordScan['cursor']): boolean {
  return (
    table.recordCount >= BATCH_LIMITS.leastRecords && !(table instanceof ResultTable) && !table.onValueFault
  );
}

/** This function names nothing outside itself, so that it can be compiled again from its text. */
function rowLoop(
  batches: RecordBatches,
  { verdicts, holds }: BatchTest,
  visit: Visit,
  holdingVerdict: number,
): () => boolean {
  const [batch, known, test, take, holding] = [batches, verdicts, holds, visit, holdingVerdict];
  return () => {
    const { rows, count } = batch;
    for (let index = 0; index < count; index++) {
      const row = rows[index]!;
      batch.standOn(row);
      if ((known[row] === holding || test()) && take() === true) return true;
    }
    return false;
  };
}

/** Does what `scan` does, but in batches where the table is large and that saves work. */
export function* scanInBatches(pass: BatchScan): Job {
  const { cursor, areas, tests, hidesDeleted, visit } = pass;
  const batchVisit = takesBatches(pass) ? pass.batchVisit : undefined;
  const memory = suitsBatches(cursor) && (batchVisit ?? tests.length > 0) && KernelMemory.take();
  if (!memory) return yield* scan(pass);
  try {
    // An ordinary visit may write to the table, so no thread reads ahead of it.
    const batches = new RecordBatches(memory, cursor, areas, batchVisit !== undefined);
    const test = new BatchTest(batches, tests, hidesDeleted);
    if (!batchVisit && !test.isUseful) return yield* scan(pass);
    const take = batchVisit?.start(batches, test) ?? ownCopyOf(rowLoop)(batches, test, visit, VERDICT.holds);
    yield* batches.read(() => {
      if (batchVisit) test.resolve();
      else test.select();
      return take();
    });
  } finally {
    memory.release();
  }
}
