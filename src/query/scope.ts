import { BYTE_PAGE, codePageNamed, type CodePage } from '../data/code-pages/code-page.ts';
import { OWN_DIALECT, type DialectRules } from './dialects.ts';
import type { AreaAccess, OpenArea, Tagged } from './operands.ts';
import type { Rules } from './rules.ts';
import type { SqlDialect } from './sql/sql-dialects.ts';
import type { Call, EagerOperator, SqlNode, Tree } from './syntax/tree.ts';
import type { Typed } from './typed.ts';

/** The values of variables, by their names in capitals. `null` is NULL, which also stands in for a value that is not known yet. */
export type Variables = ReadonlyMap<string, Tagged | null>;

/** What a program's names need of the type checker. */
export interface Checking {
  readonly scope: Scope;
  readonly text: string;
  /** The areas that the expression reads. */
  readonly areas: Set<AreaAccess>;
  /** True if the expression names a program's variable or function. */
  usesProgram: boolean;
  /** True if it calls a function that reads more than its arguments, as RECNO does. */
  isVolatile: boolean;
  check(tree: Tree): Typed;
  binary(operator: EagerOperator, left: Typed, right: Typed, at: number): Typed;
}

/** A call of a CHILD function, taken apart. */
export interface ChildCall {
  readonly tree: Call;
  /** This is the name of the aggregate function, such as SUM. */
  readonly aggregate: string;
  readonly alias: string;
  /** A count has no value. */
  readonly value: Tree | undefined;
  readonly condition: Tree | undefined;
}

/** Lets expressions name the variables, functions and objects of a program. */
export interface ProgramNames {
  /** This is asked about each part of a tree first. Undefined leaves that part to the checker. */
  readonly check: (tree: Tree, checking: Checking) => Typed | undefined;
  /** True for a program's own expression. That is kept and run again later, so no function in it is worked out ahead. */
  readonly isLive: boolean;
}

/** All that the names in an expression can refer to. */
export interface Scope {
  readonly rules: Rules;
  /** The area of fields that are named without an alias. */
  readonly current: AreaAccess | undefined;
  /** The current area and those related to it. */
  readonly reachable: readonly AreaAccess[];
  /** Every open area, in the order of their numbers. */
  readonly open: readonly OpenArea[];
  readonly variables: Variables;
  /** The names of a program: its variables, functions and objects. */
  readonly program?: ProgramNames | undefined;
  readonly warn: (warning: string) => void;
  /** The collation that rows and groups are put in order by, as the setting `collate` names it. */
  readonly ordersBy?: string | undefined;
  /** The collation that the operators compare text by. Only a program's own expressions have one. */
  readonly comparesBy?: string | undefined;
  /** In a program, gives the code page that its CHR, ASC and FWRITE go by. */
  readonly programPage?: (() => CodePage) | undefined;
  /** This is set inside SQL. */
  readonly sql?: SqlDialect | undefined;
  /** True after SET ANSI ON. */
  readonly isAnsi?: boolean | undefined;
  /** The engine gives this to the expressions of a plan. `parts` are the node's own, already checked. */
  readonly checkSubquery?:
    ((node: SqlNode, parts: readonly Typed[], checking: Checking) => Typed) | undefined;
  /** The engine gives this wherever relations can be followed. */
  readonly checkChildCall?: ((call: ChildCall, checking: Checking) => Typed) | undefined;
  /** Without this, the expression follows dbfdesk's own rules. */
  readonly dialect?: DialectRules | undefined;
}

/** Gives a scope in which no field can be named. */
export function scopeWithoutTables(rules: Rules): Scope {
  return { rules, current: undefined, reachable: [], open: [], variables: new Map(), warn: () => undefined };
}

/**
 * Gives the rules of the scope's dialect. An operator or function reads a rule while it is compiled, and only if the
 * rule can alter its result, because an index learns from those reads which dialects may differ on its key.
 */
export function dialectOf({ dialect }: Scope): DialectRules {
  return dialect ?? OWN_DIALECT;
}

/** Gives the code page of the scope's table. With no table it is the running program's, or else that of Windows. */
export function tableCodePageOf({ current, programPage }: Scope): CodePage {
  return current?.table.codePage ?? programPage?.() ?? codePageNamed('cp1252');
}

/** Gives the code page that says which byte each character of the expression's text stands for. */
export function codePageOf(scope: Scope): CodePage {
  return dialectOf(scope).textUnit === 'bytes' ? BYTE_PAGE : tableCodePageOf(scope);
}
