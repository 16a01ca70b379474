// This file tests a whole batch of records against conditions. Kernels give each record a verdict, and the ordinary
// code tests only those whose verdict is unknown.
import { VERDICT, type Address, type KernelCall } from '../../base/kernels/kernels.ts';
import { generateTest } from '../../query/generate.ts';
import { unitsComparison } from '../../query/shortcuts/index.ts';
import { oncePerChild } from '../../query/shortcuts/once-per-child.ts';
import { applied, logic, type Typed } from '../../query/typed.ts';
import type { KeyedArea } from './deciding-fields.ts';
import type { RecordBatches } from './record-batches.ts';
import type { Vector } from './vector.ts';

/** A test that is no single expression, such as whether a join has a match. The values of `parts` decide it. */
export interface OwnTest {
  readonly holds: () => boolean;
  readonly parts: readonly Typed[];
  /** If the test is whether a related area has a record, this is that area. */
  readonly through?: KeyedArea;
}

/** A condition, or a part of one. */
interface Part {
  /** This tests the record that the cursor stands on. */
  readonly node: Typed;
  /** Works out the verdicts of the current batch, and gives their address. Without it, all are unknown. */
  readonly verdicts?: (() => Address) | undefined;
}

/** Each of these parts costs a pass over the batch. */
const MOST_PARTS = 24;

function testNode(run: () => boolean): Typed {
  return {
    kind: 'call',
    name: '',
    type: 'L',
    run,
    args: [],
    takesNull: true,
    nullable: false,
    reads: 'anything',
  };
}

/** The conditions of one scan. */
export class BatchTest {
  /** Tells whether the record that the cursor stands on passes. */
  readonly holds: () => boolean;
  /** Holds the verdict of each record of the batch, once `select` or `resolve` has run. */
  readonly verdicts: Buffer;
  /** True if kernels can decide for some records. */
  readonly isUseful: boolean;
  private readonly whole: Part;
  /** Holds the verdicts that records are not hidden as deleted. None of them is unknown. */
  private readonly live: Vector<Buffer>;
  private partsLeft = MOST_PARTS;
  private testCount = 0;

  constructor(
    private readonly batches: RecordBatches,
    private readonly tests: readonly (Typed | OwnTest)[],
    hidesDeleted: boolean,
  ) {
    const parts = tests.map((test) =>
      'holds' in test ? this.remembered(test, 'key') : this.partOf(test, true),
    );
    this.verdicts = this.newVerdicts();
    this.isUseful = parts[0]?.verdicts !== undefined;
    const live = (this.live = batches.vector(() => this.newVerdicts().fill(VERDICT.holds)));
    if (hidesDeleted)
      batches.prepareBy((slot) => ['markLive', batches.records.at(slot), batches.stride, live.at(slot)]);
    const isLive = { node: testNode(() => true), verdicts: () => live.address };
    this.whole = this.joined('.AND.', [isLive, ...parts], this.verdicts.byteOffset);
    this.holds = generateTest(this.whole.node);
  }

  /** Lists the records of the batch that are not known to fail, as its `rows`. */
  select(): void {
    this.whole.verdicts!();
    this.list((1 << VERDICT.unknown) | (1 << VERDICT.holds));
  }

  /** Lists just the records of the batch that pass, as its `rows`. */
  resolve(): void {
    const { batches, verdicts, holds } = this;
    this.whole.verdicts!();
    this.list(1 << VERDICT.unknown);
    for (let index = 0; index < batches.count; index++) {
      const row = batches.rows[index]!;
      batches.standOn(row);
      verdicts[row] = holds() ? VERDICT.holds : VERDICT.fails;
    }
    this.list(1 << VERDICT.holds);
  }

  /**
   * Arranges for a kernel that needs the final verdicts. Call the result for each batch, before using the kernel's work.
   * Where there are no conditions, the verdicts are known early, and so other threads can run the kernel.
   */
  afterwards(call: (slot: number, verdicts: Address) => KernelCall): () => void {
    const { batches, live, verdicts } = this;
    if (this.tests.length > 0) return () => batches.run((slot) => call(slot, verdicts.byteOffset));
    batches.isHeavy = true;
    batches.prepareBy((slot) => call(slot, live.at(slot)));
    return () => undefined;
  }

  private list(wanted: number): void {
    const { batches, verdicts } = this;
    const { memory, recordCount, rows } = batches;
    batches.count = memory.kernels.selectRows(recordCount, verdicts.byteOffset, wanted, rows.byteOffset);
  }

  private newVerdicts(): Buffer {
    return this.batches.memory.bytes(this.batches.blockRecords);
  }

  /** Gives the part which holds if a node has the `wanted` value. NULL is neither value. */
  private partOf(node: Typed, wanted: boolean): Part {
    const own = wanted ? node : applied('L', (value: boolean) => !value, node);
    if (this.partsLeft-- <= 0) return { node: oncePerChild(own) };
    if (node.kind === 'call' && node.name === '.NOT.') return this.partOf(node.args[0]!, !wanted);
    const { fields, isThroughKeys } = this.batches.fieldsOf([node]) ?? {};
    if (node.kind === 'logic' && (fields?.length !== 1 || fields[0]!.reader.units)) {
      const parts = node.args.map((arg) => this.partOf(arg, wanted));
      return this.joined((node.operator === '.AND.') === wanted ? '.AND.' : '.OR.', parts);
    }
    const isFirst = this.testCount++ === 0;
    // Codes are found for every record, so after another test it is quicker to follow the keys of just those that are left.
    // That is not so where the codes can be taken from the related table beforehand.
    if (isThroughKeys && !isFirst && !this.batches.childFieldsOf([node])) return { node: oncePerChild(own) };
    const verdicts = this.compared(node, wanted);
    if (verdicts) return { node: own, verdicts };
    return fields
      ? this.remembered({ holds: generateTest(oncePerChild(own)), parts: [node] }, 'test')
      : { node: oncePerChild(own) };
  }

  /** A later part counts only where the earlier ones are known not to decide, just as when one record is tested. */
  private joined(
    operator: '.AND.' | '.OR.',
    parts: readonly Part[],
    address = this.newVerdicts().byteOffset,
  ): Part {
    const { batches } = this;
    const node = logic(
      operator,
      parts.map((part) => part.node),
    );
    const undecided = operator === '.AND.' ? VERDICT.holds : VERDICT.fails;
    const allUnknown = this.newVerdicts().byteOffset;
    const verdicts = (): Address => {
      let earlier = parts[0]!.verdicts!();
      if (parts.length === 1)
        batches.memory.kernels.combineVerdicts(batches.recordCount, earlier, earlier, undecided, address);
      for (const part of parts.slice(1)) {
        batches.memory.kernels.combineVerdicts(
          batches.recordCount,
          earlier,
          part.verdicts?.() ?? allUnknown,
          undecided,
          address,
        );
        earlier = address;
        if (!part.verdicts) break;
      }
      return address;
    };
    return { node, verdicts: parts[0]!.verdicts && verdicts };
  }

  /** Gives the verdicts for a comparison of a numeric field with a constant, or undefined for any other node. */
  private compared(node: Typed, wanted: boolean): Part['verdicts'] {
    const { batches } = this;
    const comparison = node.kind === 'call' ? unitsComparison(node.original ?? node) : undefined;
    const units = batches.unitsOf(comparison?.subject);
    if (!comparison || !units) return undefined;
    const outcomes = [-1, 0, 1].reduce(
      (bits, order, bit) => bits | (Number(comparison.passes(order) === wanted) << bit),
      0,
    );
    const address = this.newVerdicts().byteOffset;
    return () => {
      batches.memory.kernels.compareUnits(
        batches.recordCount,
        units.address,
        comparison.wanted,
        outcomes,
        address,
      );
      return address;
    };
  }

  /** Gives a part that is tested once for each different content of the fields that decide it. */
  private remembered({ holds, parts, through }: OwnTest, use: 'test' | 'key'): Part {
    const { batches } = this;
    const dictionary = batches.codesOf(parts, use, through);
    if (!dictionary) return { node: testNode(holds) };
    const known = batches.memory.bytes(dictionary.most + 1);
    const [knownAt, address] = [known.byteOffset, this.newVerdicts().byteOffset];
    const run = (): boolean => {
      const code = dictionary.codeAt(batches.cursor.recno - batches.recordsRead - 1);
      if (code === 0) return holds();
      return (known[code] ||= holds() ? VERDICT.holds : VERDICT.fails) === VERDICT.holds;
    };
    const verdicts = (): Address => {
      batches.memory.kernels.lookUpVerdicts(batches.recordCount, dictionary.codes.address, knownAt, address);
      return address;
    };
    return { node: testNode(run), verdicts };
  }
}
