import { tokenize, TOKENS } from './lexer.ts';

/** Gives the expressions of a list such as `ORDERNO, LEFT(ITEM, 3)`. */
export function splitList(text: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { tokenType, startOffset } of tokenize(text)) {
    if (tokenType === TOKENS.Open || tokenType === TOKENS.OpenBracket) depth++;
    else if (tokenType === TOKENS.Close || tokenType === TOKENS.CloseBracket) depth--;
    else if (tokenType === TOKENS.Comma && depth === 0) {
      parts.push(text.slice(start, startOffset).trim());
      start = startOffset + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}
