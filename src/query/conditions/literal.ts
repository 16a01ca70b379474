import { operandsOf, ungrouped, type Tree } from '../syntax/tree.ts';

function pieceOf(tree: Tree): string | undefined {
  if (tree.kind === 'text') return tree.value;
  const code =
    tree.kind === 'call' && tree.name === 'CHR' && tree.args[0]?.kind === 'number'
      ? Number(tree.args[0].digits)
      : NaN;
  return code < 0x20 ? String.fromCharCode(code) : undefined;
}

/**
 * Returns the text that a tree spells out, if it is quoted text or the joined pieces that `textLiteral`
 * writes.
 */
export function spelledText(grouped: Tree): string | undefined {
  const tree = ungrouped(grouped);
  const isJoined = tree.kind === 'chain' && tree.links.every(({ operator }) => operator === '+');
  const pieces = (isJoined ? operandsOf(tree) : [tree]).map(pieceOf);
  return pieces.includes(undefined) ? undefined : pieces.join('');
}
