// The order of a work area, and the text that people write for one: ITEM, QTY DESC.
import { attempt, UserError } from '../../base/user-error.ts';
import { COLLATION_NAMES } from '../../data/collations/names.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import type { OrderKey } from './plan.ts';

/** Rows come in the order of `keys`. With no keys they come in the order of `tag`, and with neither in that of the file. */
export interface Order {
  readonly keys: readonly OrderKey[];
  readonly tag?: string | undefined;
  /** True if the tag or the file is read from its end. */
  readonly isReversed?: boolean | undefined;
}

/** The order of the records in the file. */
export const NATURAL_ORDER: Order = { keys: [] };

const KEY_OPTIONS = new RegExp(
  `(?:\\sCOLLATE\\s+(${COLLATION_NAMES.join('|')}))?(?:\\s+(ASC|DESC)(?:ENDING)?)?$`,
  'i',
);

/** Makes a key of one expression. */
export function orderKey(expression: string, isDescending = false): OrderKey {
  return { ...parsed(expression), isDescending };
}

/** The whole text is tried as an expression first, because a field may be named DESC. */
function parseKey(text: string): OrderKey {
  const whole = attempt(() => orderKey(text));
  if (!(whole instanceof UserError)) return whole;
  const options = KEY_OPTIONS.exec(text)!;
  const key = orderKey(text.slice(0, options.index).trimEnd(), options[2]?.toUpperCase() === 'DESC');
  return { ...key, collation: options[1]?.toLowerCase() };
}

/** Reads a list of keys, each an expression that may be followed by COLLATE and a name, and by ASC or DESC. */
export function parseOrder(text: string): Order {
  return { keys: splitList(text).map(parseKey) };
}

/** Writes keys as `parseOrder` reads them. */
export function keysText(keys: readonly OrderKey[], descending: 'DESC' | 'DESCENDING' = 'DESC'): string {
  const textOf = ({ text, collation, isDescending }: OrderKey): string =>
    `${text}${collation ? ` COLLATE ${collation}` : ''}${isDescending ? ` ${descending}` : ''}`;
  return keys.map(textOf).join(', ');
}

/** Gives the opposite order. Rows that tie on all their keys still come in the order of the file. */
export function reversed(order: Order): Order {
  if (order.keys.length === 0) return { ...order, isReversed: !order.isReversed };
  return { keys: order.keys.map((key) => ({ ...key, isDescending: !key.isDescending })) };
}

/** Tells whether the order starts with its highest key, or with the last record. */
export function isDescending({ keys, isReversed = false }: Order): boolean {
  return keys[0]?.isDescending ?? isReversed;
}

/** Gives the order with its highest key first if `descending` is set, as --descending asks, and otherwise as it is. */
export function descendingIf(descending: boolean | undefined, order: Order): Order {
  return descending && !isDescending(order) ? reversed(order) : order;
}
