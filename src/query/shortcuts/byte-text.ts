// This file compares text fields with constants on the record's bytes, without decoding them. That is right
// in every code page as long as the bytes are ASCII. At the first other byte, or a NUL, the ordinary code
// takes over.
import { SPACE } from '../../base/ascii.ts';
import type { RecordBytes } from '../../data/field.ts';
import { generateValue } from '../generate.ts';
import type { Scope } from '../scope.ts';
import type { Typed, TypedCall, TypedField } from '../typed.ts';
import { isOrdering, ORDER_TESTS, orderingCollation } from '../values/compare.ts';

/** A part of a text field, perhaps trimmed or in one letter case. */
interface ByteText {
  readonly source: TypedField;
  readonly skip: number;
  readonly length: number;
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  /** This table gives each byte's value after the change of case, or UNSURE. */
  readonly values: Uint8Array;
}

/**
 * Tests the bytes from `start` to `end`. It returns undefined if the bytes alone do not decide the answer.
 */
type ByteTest = (bytes: Buffer, start: number, end: number) => boolean | undefined;

const UNSURE = 0;

function valuesUnder(recase: (text: string) => string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) =>
    byte < 0x80 ? recase(String.fromCharCode(byte)).charCodeAt(0) : UNSURE,
  );
}

function countIn(node: Typed | undefined, least: number): number | undefined {
  const value = node?.kind === 'constant' ? node.value : undefined;
  return typeof value === 'number' && Number.isInteger(value) && value >= least ? value : undefined;
}

function partOf(text: ByteText, start: number | undefined, length: number | undefined): ByteText | undefined {
  if (start === undefined || length === undefined || text.trimsStart || text.trimsEnd) return undefined;
  const skipped = Math.min(start - 1, text.length);
  return { ...text, skip: text.skip + skipped, length: Math.min(length, text.length - skipped) };
}

const STEPS: Readonly<Record<string, (text: ByteText, args: readonly Typed[]) => ByteText | undefined>> = {
  UPPER: (text) => ({ ...text, values: valuesUnder((letter) => letter.toUpperCase()) }),
  LOWER: (text) => ({ ...text, values: valuesUnder((letter) => letter.toLowerCase()) }),
  TRIM: (text, [, more]) => (more ? undefined : { ...text, trimsEnd: true }),
  LTRIM: (text, [, more]) => (more ? undefined : { ...text, trimsStart: true }),
  ALLTRIM: (text, [, more]) => (more ? undefined : { ...text, trimsStart: true, trimsEnd: true }),
  LEFT: (text, [, length]) => partOf(text, 1, countIn(length, 0)),
  SUBSTR: (text, [, start, length]) =>
    partOf(text, countIn(start, 1), length ? countIn(length, 0) : text.length),
};

let unchanged: Uint8Array | undefined;

/**
 * Describes a node as a span of a record's bytes, if it is a text field that is at most cut, trimmed or
 * recased.
 */
export function byteTextOf(node: Typed | undefined): ByteText | undefined {
  if (node?.kind === 'field' && node.field.kind.isPlainText) {
    unchanged ??= valuesUnder((letter) => letter);
    return {
      source: node,
      skip: 0,
      length: node.field.length,
      trimsStart: false,
      trimsEnd: false,
      values: unchanged,
    };
  }
  if (node?.kind !== 'call') return undefined;
  const step = STEPS[node.name];
  const inner = step && byteTextOf(node.args[0]);
  return inner && step(inner, node.args);
}

function asciiConstant(node: Typed | undefined): Uint8Array | undefined {
  const value = node?.kind === 'constant' ? node.value : undefined;
  return typeof value === 'string' && /^[ -~]*$/.test(value)
    ? Uint8Array.from(Buffer.from(value, 'latin1'))
    : undefined;
}

/**
 * Returns a test of order against a constant. `tail` says how text beyond the constant's length is treated:
 * it is ignored, it counts as greater, or it is compared with blanks.
 */
function orderTest(
  values: Uint8Array,
  wanted: Uint8Array,
  tail: 'ignored' | 'counts' | 'padded',
  passes: (order: number) => boolean,
): ByteTest {
  const isPadded = tail === 'padded';
  const counts = tail === 'counts';
  return (bytes, start, end) => {
    const length = end - start;
    const span = isPadded ? Math.max(length, wanted.length) : Math.min(length, wanted.length);
    for (let index = 0; index < span; index++) {
      const value = index < length ? values[bytes[start + index]!]! : SPACE;
      if (value === UNSURE) return undefined;
      const order = value - (index < wanted.length ? wanted[index]! : SPACE);
      if (order !== 0) return passes(order);
    }
    if (isPadded) return passes(0);
    return passes(counts || length < wanted.length ? length - wanted.length : 0);
  };
}

function containsTest(values: Uint8Array, sought: Uint8Array): ByteTest {
  const first = sought[0];
  return (bytes, start, end) => {
    for (let at = start; at < end; at++) {
      const value = values[bytes[at]!];
      if (value === UNSURE) return undefined;
      if (value !== first || at + sought.length > end) continue;
      let matched = 1;
      while (matched < sought.length && values[bytes[at + matched]!] === sought[matched]) matched++;
      if (matched === sought.length) return true;
    }
    return false;
  };
}

/**
 * Returns a faster test for a substring. Any match must cover one of every `sought.length` bytes, so only
 * those are looked at, and the bytes around a likely one.
 */
function sampledContainsTest(values: Uint8Array, sought: Uint8Array): ByteTest {
  const contains = containsTest(values, sought);
  const step = sought.length;
  const isLikely = values.map((value) => Number(value === UNSURE || sought.includes(value)));
  if (step < 3) return contains;
  return (bytes, start, end) => {
    for (let at = start + step - 1; at < end; at += step)
      if (isLikely[bytes[at]!] === 1 && contains(bytes, at - step + 1, Math.min(end, at + step)) !== false)
        return contains(bytes, start, end);
    return false;
  };
}

/** Tests for EMPTY. Tabs and line ends count as empty too, and are left to the ordinary code. */
const emptyTest: ByteTest = (bytes, start, end) => {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  return at === end ? true : bytes[at]! > SPACE ? false : undefined;
};

function onRecord(
  { source, skip, length, trimsStart, trimsEnd, values }: ByteText,
  test: ByteTest,
): (record: RecordBytes) => boolean | undefined {
  const { offset } = source.field;
  return ({ bytes, at }) => {
    let start = at + offset;
    // A skipped character of several bytes would shift all that follows.
    for (const first = start + skip; start < first; start++)
      if (values[bytes[start]!] === UNSURE) return undefined;
    let end = start + length;
    while (trimsEnd && end > start && bytes[end - 1] === SPACE) end--;
    if (trimsEnd && end > start && bytes[end - 1] === 0) return undefined;
    while (trimsStart && start < end && bytes[start] === SPACE) start++;
    if (trimsStart && start < end && bytes[start] === 0) return undefined;
    return test(bytes, start, end);
  };
}

function planOf({ name, args }: TypedCall, scope: Scope): { text: ByteText; test: ByteTest } | undefined {
  const tested = name === 'EMPTY' ? byteTextOf(args[0]) : undefined;
  if (tested) return { text: tested, test: emptyTest };
  if (name !== '$' && name !== '==' && !isOrdering(name)) return undefined;
  if (orderingCollation(scope) && isOrdering(name)) return undefined;
  const [subject, other] = name === '$' ? [args[1], args[0]] : args;
  const wanted = asciiConstant(other);
  const text = wanted && byteTextOf(subject);
  if (!wanted || !text) return undefined;
  if (name === '$') return { text, test: sampledContainsTest(text.values, wanted) };
  if (name === '==') return { text, test: orderTest(text.values, wanted, 'counts', ORDER_TESTS['=']) };
  return {
    text,
    test: orderTest(text.values, wanted, scope.rules.exact ? 'padded' : 'ignored', ORDER_TESTS[name]),
  };
}

/**
 * Rewrites a comparison of a text field with an ASCII constant, or a call of EMPTY, to work on the record's
 * bytes. Returns undefined for any other call.
 */
export function byteComparison(call: TypedCall, scope: Scope): Typed | undefined {
  const plan = planOf(call, scope);
  if (!plan) return undefined;
  const { locate } = plan.text.source.area;
  const { isNull } = plan.text.source.field;
  const test = onRecord(plan.text, plan.test);
  const ifNull = call.takesNull ? false : null;
  let plain: (() => unknown) | undefined;
  const run = (): boolean | null => {
    const record = locate();
    return isNull?.(record) ? ifNull : (test(record) ?? (plain ??= generateValue(call))() === true);
  };
  return { ...call, name: '', run, args: [], reads: plan.text.source.area, original: call };
}
