// This file finds, through a trusted tag, a few records among which all the wanted rows must be. Those are still tested
// and sorted as usual, so a list may have more records than it needs, but never fewer.
import { BLANK_DATE } from '../../base/calendar.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { trimBlanks } from '../../base/value.ts';
import type { Field } from '../../data/field.ts';
import { ResultTable } from '../../data/result-table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Typed } from '../../query/typed.ts';
import type { Connection } from '../connection.ts';
import { withTrustedTag } from '../indexes/trusted-tags.ts';
import type { SortKey } from './row-sorter.ts';

/** A scan is quicker than reading more than this share of the records one by one, or than opening a small table's index. */
export const SHORTLIST_LIMITS = { share: 0.01, most: 10_000, leastRecords: 20_000 };

/** A field's values lie from `least` to `most`. For text, `least` is what they all start with. */
interface Bounds {
  readonly field: Field;
  least?: string | number;
  most?: number;
}

/** Other types, and numbers with many digits, can be stored in a key with less precision than they are compared with. */
function isOrderedInTags({ type, length, isNull }: Field): boolean {
  return !isNull && (type === 'D' || type === 'I' || (type === 'N' && length <= 15));
}

function conjunctsOf(node: Typed): readonly Typed[] {
  return node.kind === 'logic' && node.operator === '.AND.' ? node.args.flatMap(conjunctsOf) : [node];
}

function boundsIn(conditions: readonly Typed[], area: AreaAccess): Bounds[] {
  const all = new Map<number, Bounds>();
  for (const node of conditions.flatMap(conjunctsOf)) {
    if (node.kind !== 'call') continue;
    const {
      name,
      args: [subject, other],
    } = node.original ?? node;
    if (
      subject?.kind !== 'field' ||
      subject.area !== area ||
      other?.kind !== 'constant' ||
      other.type !== subject.type
    )
      continue;
    const { field } = subject;
    const { value } = other;
    const bounds = all.get(field.offset) ?? { field };
    all.set(field.offset, bounds);
    if (typeof value === 'string' && field.kind.isPlainText && /^==?$/.test(name) && /^[ -~]*$/.test(value))
      bounds.least = trimBlanks(value);
    if (typeof value !== 'number' || !isOrderedInTags(field) || Math.abs(value) >= 2 ** 31 - 1) continue;
    if (/^(==?|>=?)$/.test(name)) bounds.least = value;
    if (/^(==?|<=?)$/.test(name)) bounds.most = value;
  }
  // Programs differ in where they put a blank date, so the bounds must leave it out.
  return [...all.values()].filter(({ field, least, most }) =>
    field.type === 'D'
      ? (least ?? BLANK_DATE) !== BLANK_DATE && most !== BLANK_DATE
      : (least ?? most ?? '') !== '',
  );
}

/** The shortlists for one reading of a table. Each is in the order of the file, or is undefined if no tag helps. */
export class TagShortlist {
  private readonly most: number;

  constructor(
    private readonly connection: Connection,
    private readonly area: AreaAccess,
  ) {
    this.most = Math.min(SHORTLIST_LIMITS.most, area.table.recordCount * SHORTLIST_LIMITS.share);
  }

  /** Tells whether any tag of a table can be trusted, and would be worth reading. */
  static mayHelp({ settings }: Connection, { table }: AreaAccess): boolean {
    const isLarge = table.recordCount >= SHORTLIST_LIMITS.leastRecords;
    return isLarge && !(table instanceof ResultTable) && (settings.trusttags || table.checkedTags.size > 0);
  }

  /** Lists records by a comparison of a field with a constant, which every row must pass. */
  forConditions(conditions: readonly Typed[]): Uint32Array | undefined {
    const { connection, area } = this;
    for (const { field, least, most } of boundsIn(conditions, area)) {
      const recnos = withTrustedTag(connection, area.table, field, (keys, tree) => {
        const from = least === undefined ? '' : keys.startFor(least);
        const last = most === undefined ? undefined : keys.keyFor(most);
        const isPast = (key: string): boolean =>
          typeof least === 'string' ? !key.startsWith(from) : last !== undefined && key > last;
        const found = new GrowingList();
        tree.walk({
          from,
          visit: (key, recno) => isPast(key) || (found.push(recno), found.length > this.most),
        });
        return this.inFileOrder(found);
      });
      if (recnos) return recnos;
    }
    return undefined;
  }

  /** Lists records for the `wanted` rows with the highest numbers or the latest dates. `passes` tests the current row. */
  forHighest(
    { expression, isDescending, isNullHigh }: SortKey,
    wanted: number,
    passes: () => boolean,
  ): Uint32Array | undefined {
    const { connection, area } = this;
    const { source, value } = expression;
    // Values that cannot be read have no sure place in a tag, so they must be those that come last.
    if (
      !isDescending ||
      isNullHigh ||
      wanted > this.most ||
      source?.area !== area ||
      !isOrderedInTags(source.field)
    )
      return undefined;
    const cursor = area.locate();
    const isPlaced = (): boolean => value() !== null && (expression.type !== 'D' || value() !== BLANK_DATE);
    return withTrustedTag(connection, area.table, source.field, (_, tree) => {
      const found = new GrowingList();
      let [rows, lastKey] = [0, ''];
      tree.walkBack((key, recno) => {
        if (rows >= wanted && key !== lastKey) return true;
        cursor.goTo(recno);
        if (!cursor.isPastEnd && passes() && isPlaced()) rows++;
        lastKey = key;
        found.push(recno);
        return found.length > this.most;
      });
      return this.inFileOrder(found);
    });
  }

  private inFileOrder({ filled }: GrowingList): Uint32Array | undefined {
    const isUsable = (recno: number, index: number): boolean =>
      recno > 0 && recno <= this.area.table.recordCount && recno !== filled[index - 1];
    return filled.length > this.most ? undefined : filled.sort().filter(isUsable);
  }
}
