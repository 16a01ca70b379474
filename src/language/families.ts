/** Joins lists of commands or functions that stand under headings. Those with the same heading become one list. */
export function joinedFamilies<T>(
  ...sets: readonly Readonly<Record<string, readonly T[]>>[]
): Readonly<Record<string, readonly T[]>> {
  const joined: Record<string, readonly T[]> = {};
  for (const [heading, entries] of sets.flatMap((set) => Object.entries(set)))
    joined[heading] = [...(joined[heading] ?? []), ...entries];
  return joined;
}
