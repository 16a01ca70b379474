/** Describes an item of a tree, whose children are shown while it is expanded. */
export interface Branch<T> {
  readonly children: readonly T[];
  readonly isExpanded: boolean;
}

/** Lists the items of a tree that are in sight, each with the indent and the + or - that stand before its text. */
export function outlineOf<T extends Branch<T>>(roots: readonly T[], depth = 0): { item: T; lead: string }[] {
  return roots.flatMap((item) => [
    { item, lead: `${'  '.repeat(depth)}${item.children.length === 0 ? ' ' : item.isExpanded ? '-' : '+'} ` },
    ...(item.isExpanded ? outlineOf(item.children, depth + 1) : []),
  ]);
}
