import { isUnclosed, type Line } from './blocks.ts';

/**
 * Lets the end of a routine close the blocks that are still open there, as the interpreters did. A block that lies
 * within a closed one, or that a LOOP needs, stays a fault, since nothing tells where it was meant to end.
 */
export function closeAtEnd(lines: readonly Line[]): void {
  const first = lines.findIndex(isUnclosed);
  if (first < 0) return;
  const rest = lines.slice(first);
  const isEnclosed = lines.slice(0, first).some(({ end = -1 }) => end > first);
  const hasOtherEnclosed = rest.some(
    ({ end }, at) => end !== undefined && rest.slice(at, end - first).some(isUnclosed),
  );
  if (isEnclosed || hasOtherEnclosed || rest.some(({ role, end }) => role === 'LOOP' && end === undefined))
    return;
  for (const line of rest)
    if (line.role !== undefined && line.end === undefined && line.fault === undefined) {
      line.end = lines.length;
      line.branch ??= lines.length;
    }
}
