// The statements of SQL as they were written. Their expressions are trees of the one expression language.
import type { Tree } from '../syntax/tree.ts';

/** A name, with its place in the statement's text. */
export interface Named {
  readonly name: string;
  readonly at: number;
}

/** One entry of a SELECT's list: an expression, or a star that stands for all the fields of a table. */
export type SelectItem =
  | { readonly kind: 'expression'; readonly tree: Tree; readonly name: string | undefined }
  | { readonly kind: 'star'; readonly table: Named | undefined };

/** One key of ORDER BY. */
export interface OrderItem {
  readonly tree: Tree;
  readonly isDescending: boolean;
}

/** A SELECT on one table. */
export interface Select {
  readonly items: readonly SelectItem[];
  readonly from: Named & { readonly alias: string | undefined };
  readonly where: Tree | undefined;
  readonly orderBy: readonly OrderItem[];
}
