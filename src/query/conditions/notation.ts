import type { Tree } from '../syntax/tree.ts';

/** The operator that joins one line to the next. */
export type Connector = '.AND.' | '.OR.';

/** Describes a line that holds a condition of its own, whose lines the editor shows under it. */
export interface LineGroup {
  /** These words take the place of the whole line. Without them, `left` takes the place of its left side. */
  readonly heading?: string;
  readonly left?: string;
  /** The inner lines speak of one record of this table at a time. */
  readonly alias?: string;
  readonly condition: string;
  /** Gives the line with another condition, which may be empty. The result is empty if the line then means nothing. */
  readonly withCondition: (condition: string) => string;
}

/** Says how the text of a condition is cut into lines. There is one notation for xBase and one for SQL. */
export interface Notation {
  readonly parse: (text: string) => Tree;
  readonly connectors: Readonly<Record<Connector, string>>;
  /** Tells whether tests that are joined in parentheses make a single comparison. */
  readonly isOneTest: (tree: Tree, text: string) => boolean;
}
