import type { ChangeStatement } from './change-statement.ts';
import type { Destination, Query } from './query.ts';

/** A statement that gives rows. */
export interface QueryStatement {
  readonly kind: 'query';
  readonly query: Query;
  readonly destination?: Destination | undefined;
}

/** A statement of SQL as it was written. */
export type Statement = QueryStatement | ChangeStatement;
