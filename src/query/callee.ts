import type { UserError } from '../base/user-error.ts';
import type { Overload, Site } from './overload.ts';
import type { Scope } from './scope.ts';
import type { StaticType } from './typed.ts';

/** An operator or function, as the type checker needs to know it. */
export interface Callee {
  readonly name: string;
  readonly overloads: readonly Overload[];
  /** Returns the error for arguments that fit no overload. */
  readonly mismatch: (types: readonly StaticType[]) => UserError;
}

/** The surroundings of a call: its scope, and a way to compile text at run time. */
export interface CallContext {
  readonly scope: Scope;
  readonly compile: Site['compile'];
}
