import type { ByteRange } from './system-locks.ts';

/** Gives the parts of a range that none of the others covers. */
export function uncovered(range: ByteRange, others: readonly ByteRange[]): ByteRange[] {
  const end = range.start + range.length;
  const inside = others.filter(
    ({ base, start, length }) => base === range.base && start < end && start + length > range.start,
  );
  const parts: ByteRange[] = [];
  let from = range.start;
  for (const { start, length } of inside.sort((a, b) => a.start - b.start)) {
    if (start > from) parts.push({ ...range, start: from, length: start - from });
    from = Math.max(from, start + length);
  }
  return from < end ? [...parts, { ...range, start: from, length: end - from }] : parts;
}
