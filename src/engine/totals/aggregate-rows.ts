import { withoutNoise } from '../../base/decimal.ts';
import { stage, type Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import { columnName, ResultTable } from '../../data/result-table.ts';
import { compileExpression, fieldExpression, type Expression } from '../../query/compile.ts';
import { nameTree } from '../../query/syntax/build-tree.ts';
import type { BatchVisit } from '../batches/batch-scan.ts';
import { TextStore } from '../keys/group-values.ts';
import { Groups } from '../keys/groups.ts';
import { KeyTable } from '../keys/key-table.ts';
import { keyOf } from '../keys/keys.ts';
import type { Aggregate } from '../plans/plan.ts';
import { resultColumnOf } from '../rows/columns.ts';
import { scan, type Visit } from '../rows/scan.ts';
import type { RowStream } from '../rows/selection.ts';
import { compileAggregate, type CompiledAggregate } from './aggregates.ts';
import { totalsInBatches } from './batch-totals.ts';

/** At most so many groups are held in memory, and fewer with more than two aggregates. The rows of further ones are shared out among tables that spill to disk. */
export const GROUP_LIMITS = { inMemory: 1_040_000, shares: 16, shareBytes: 64 * 1024 };
const GROUPS_A_STEP = 4096;

/** Rows that are to be put in groups, with the expressions that read them. */
interface Pass {
  readonly keys: readonly Expression[];
  readonly aggregates: readonly CompiledAggregate[];
  readonly read: (visit: Visit, batchVisit: BatchVisit) => Job;
}

/** The passes of one job use the same memory in turn, since the collector may be slow to free that of an earlier pass. */
interface PassMemory {
  readonly keyTable: KeyTable;
  readonly texts: TextStore;
}

/** Gives the empty table for the result of an aggregate node, and the job that fills it from the node's input. */
export function aggregated(input: RowStream, plan: Aggregate): { table: ResultTable; fill: () => Job } {
  const scope = input.scopeOf();
  const aggregates = plan.aggregates.map((call) => compileAggregate(call, scope));
  const keys = plan.groups.map((key) => compileExpression(key, input.scopeOf(key.context)));
  const uses = [...keys, ...aggregates.map(({ expression }) => expression)];
  const distinctCalls = plan.aggregates.filter(({ isDistinct }) => isDistinct).length;
  const table = new ResultTable([...keys.map(resultColumnOf), ...aggregates], input.encoding);

  /** Gives the pass over the rows that an earlier pass had no room for. */
  function passOver(share: ResultTable): Pass {
    const cursor = new Cursor(share);
    const current = { alias: 'RESULT', table: share, locate: () => cursor };
    const calls = plan.aggregates.map((call, index) => ({
      ...call,
      argument: { ...call.argument, tree: nameTree(columnName(keys.length + index)) },
    }));
    return {
      keys: keys.map((_, index) => fieldExpression(current, share.fields[index]!)),
      aggregates: calls.map((call) => compileAggregate(call, { ...scope, current, reachable: [current] })),
      read: (visit) => scan({ cursor, hidesDeleted: false, visit }),
    };
  }

  function* addGroups(
    pass: Pass,
    shares: (ResultTable | undefined)[],
    depth: number,
    { keyTable, texts }: PassMemory,
  ): Job {
    const groups =
      keys.length > 0
        ? new Groups(pass.keys, GROUP_LIMITS.inMemory / Math.max(1, aggregates.length / 2), keyTable, texts)
        : undefined;
    const accumulators = pass.aggregates.map(({ start }) => start({ texts, distinctCalls }));
    const values = [...pass.keys, ...pass.aggregates.map(({ expression }) => expression)];
    const setAside = (): number => {
      const number = groups!.shareOfRow(GROUP_LIMITS.shares, depth);
      const share = (shares[number] ??= new ResultTable(
        uses.map(resultColumnOf),
        input.encoding,
        GROUP_LIMITS.shareBytes,
      ));
      values.forEach((value, index) => share.set(index, keyOf(value)));
      share.addRow();
      return -1;
    };
    const groupOfRow = (): number => {
      const group = groups ? groups.numberOfRow() : 0;
      return group < 0 ? setAside() : group;
    };
    const visit = (): void => {
      const group = groupOfRow();
      if (group < 0) return;
      for (let index = 0; index < accumulators.length; index++) accumulators[index]!.add(group);
    };
    const totals = pass.aggregates.map(({ expression }, index) => ({
      expression,
      accumulator: accumulators[index]!,
    }));
    const grouping = groups && { keys: pass.keys.map(({ node }) => node), groupOfRow };
    yield* stage(0, 0.9, pass.read(visit, totalsInBatches(totals, grouping)));
    for (const accumulator of accumulators) if (accumulator.finish) yield* accumulator.finish();
    const count = groups?.count ?? 1;
    const addResults = (from: number, to: number): void => {
      for (let group = from; group < to; group++) {
        for (let index = 0; index < keys.length; index++) {
          const key = groups!.keys[index]!.get(group);
          table.set(index, typeof key === 'number' && !keys[index]!.source ? withoutNoise(key) : key);
        }
        for (let index = 0; index < accumulators.length; index++)
          table.set(keys.length + index, accumulators[index]!.result(group));
        table.addRow();
      }
    };
    for (let from = 0; from < count; from += GROUPS_A_STEP) {
      addResults(from, Math.min(count, from + GROUPS_A_STEP));
      yield 1;
    }
  }

  function* addAllGroups(pass: Pass, depth: number, keyTable = new KeyTable()): Job {
    const shares: (ResultTable | undefined)[] = [];
    const texts = new TextStore();
    try {
      yield* addGroups(pass, shares, depth, { keyTable, texts });
      texts.close();
      for (const share of shares) {
        if (!share) continue;
        keyTable.clear();
        yield* stage(1, 1, addAllGroups(passOver(share), depth + 1, keyTable));
        share.close();
      }
    } finally {
      texts.close();
      for (const share of shares) share?.close();
    }
  }

  function fill(): Job {
    table.close();
    return addAllGroups(
      { keys, aggregates, read: (visit, batchVisit) => input.scan(visit, uses, batchVisit) },
      0,
    );
  }
  return { table, fill };
}
