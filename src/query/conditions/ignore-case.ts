import { ifPossible } from '../../base/user-error.ts';
import { compileExpression } from '../compile.ts';
import type { Scope } from '../scope.ts';
import { childGroupOf } from './child-test.ts';
import { conditionOf, linesOf } from './lines.ts';
import { readTerm } from './read-term.ts';
import { ignoresCase, withCaseSwitched, writeTerm } from './write-term.ts';

/** Tells whether a line compares text with a value, so that letter case can matter to it. */
export function comparesText(line: string, scope: Scope): boolean {
  const term = readTerm(line);
  return (
    term !== undefined &&
    term.values.length > 0 &&
    ifPossible(() => compileExpression(term.left, scope).type) === 'C'
  );
}

function lineIgnoringCase(line: string, scope: Scope): string {
  const group = childGroupOf(line);
  if (group) return group.condition ? group.withCondition(withCaseIgnored(group.condition, scope)) : line;
  const term = comparesText(line, scope) ? readTerm(line) : undefined;
  return term && !ignoresCase(term) ? writeTerm(withCaseSwitched(term), scope) : line;
}

/** Gives a condition in which every comparison of text ignores letter case. If none heeded it, the text is the same. */
export function withCaseIgnored(condition: string, scope: Scope): string {
  const lines = linesOf(condition);
  const changed = lines.map((line) => ({ ...line, text: lineIgnoringCase(line.text, scope) }));
  return changed.some(({ text }, index) => text !== lines[index]!.text) ? conditionOf(changed) : condition;
}
