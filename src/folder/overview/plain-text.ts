// This file keeps names and rules from being read as markup in a data dictionary. Each of them takes one line.
import { escapedMarkup } from '../../exchange/export/markup.ts';

/** Gives a text as it must be written in HTML or SVG. */
export function htmlText(text: string): string {
  return escapedMarkup(text.replace(/\p{Cc}+/gu, ' '));
}

/** Gives a text as it must be written in Markdown. An underscore inside a word, as in ORDER_ID, is no markup. */
export function markdownText(text: string): string {
  return htmlText(text).replace(/[\\`*[\]|~$#]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, '\\$&');
}

/** Gives a label for Mermaid, which reads #34; as the character of that number, and never as syntax or markup. */
export function mermaidText(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} ]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}
