import type { Page } from './page.ts';
import type { Tree, Walk } from './tree.ts';

/**
 * Walks a whole tree, and throws unless its leaves lie at one depth and its links lead to their neighbours.
 * It says whether the keys, and those that steer a search, are in the order of the bytes that `rankOf` gives for them.
 */
export function checkTree(
  tree: Tree,
  visit: Walk['visit'],
  rankOf: (key: string) => string = String,
): { readonly isInOrder: boolean; readonly pages: number[] } {
  const lastOnLevel: Page[] = [];
  const pages: number[] = [];
  let leafDepth: number | undefined;
  let [latest, isInOrder] = ['', true];
  const follow = (key: string): void => {
    const rank = rankOf(key);
    isInOrder &&= latest <= rank;
    latest = rank;
  };
  const onPage = (page: Page, depth: number): void => {
    const before = lastOnLevel[depth];
    if (!page.children && depth !== (leafDepth ??= depth))
      throw tree.damage('the leaves lie at different depths');
    if (
      tree.codec.keysLastChild &&
      (page.left !== (before?.address ?? 0) || (before && before.right !== page.address))
    )
      throw tree.damage("a page's links do not lead to its neighbours");
    lastOnLevel[depth] = page;
    pages.push(page.address);
  };
  tree.walk({
    onPage,
    onDivider: follow,
    visit(key, recno) {
      follow(key);
      visit(key, recno);
    },
  });
  if (tree.codec.keysLastChild && lastOnLevel.some(({ right }) => right !== 0))
    throw tree.damage('a last page links to another');
  return { isInOrder, pages };
}
