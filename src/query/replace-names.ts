import { parse } from './syntax/parser.ts';
import { namesIn, type Name } from './syntax/tree.ts';

/**
 * Rewrites the names in an expression, and leaves the rest of its text as it is. `replace` returns the new
 * text for a name together with its alias, or undefined to keep it. Throws if the text cannot be parsed.
 */
export function replaceNames(text: string, replace: (name: Name) => string | undefined): string {
  return namesIn(parse(text)).reduceRight((done, name) => {
    const replacement = replace(name);
    return replacement === undefined ? done : done.slice(0, name.at) + replacement + done.slice(name.end);
  }, text);
}
