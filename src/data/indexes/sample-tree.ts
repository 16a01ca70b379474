import type { Tree } from './tree.ts';

/**
 * Visits, in order, the entries of at most `mostLeaves` leaves that are spread evenly over a tree, its first and last
 * among them. The time that this takes does not grow with the tree. Returns true if no leaf was left out.
 */
export function sampleTree(
  tree: Tree,
  mostLeaves: number,
  visit: (key: string, recno: number) => void,
): boolean {
  const seen = new Set<number>();
  let isWhole = true;
  const samplePage = (address: number, leaves: number, depth: number, isLast: boolean): void => {
    const { keys, recnos, children } = tree.pageOnce(seen, address, depth);
    if (!children) return keys.forEach((key, index) => visit(key, recnos[index]!));
    const taken = Math.min(leaves, children.length);
    isWhole &&= taken === children.length;
    for (let turn = 0; turn < taken; turn++) {
      const share = taken === 1 ? Number(isLast) : turn / (taken - 1);
      const index = Math.round(share * (children.length - 1));
      samplePage(children[index]!, Math.floor(leaves / taken), depth + 1, isLast && turn === taken - 1);
      if (tree.codec.hasEntriesInBranches && index < keys.length) visit(keys[index]!, recnos[index]!);
    }
  };
  samplePage(tree.root, mostLeaves, 0, true);
  return isWhole;
}
