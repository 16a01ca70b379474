export interface Branch<T> {
  readonly children: readonly T[];
  readonly isExpanded: boolean;
}

/** The items of a tree that are in sight, each with what stands before its text. */
export function outlineOf<T extends Branch<T>>(roots: readonly T[], depth = 0): { item: T; lead: string }[] {
  return roots.flatMap((item) => [
    { item, lead: `${'  '.repeat(depth)}${item.children.length === 0 ? ' ' : item.isExpanded ? '-' : '+'} ` },
    ...(item.isExpanded ? outlineOf(item.children, depth + 1) : []),
  ]);
}
