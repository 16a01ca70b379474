import type { UserError } from '../base/user-error.ts';
import type { Overload, Site } from './overload.ts';
import type { Scope } from './scope.ts';
import type { StaticType } from './typed.ts';

export interface Callee {
  readonly name: string;
  readonly overloads: readonly Overload[];
  /** The error for arguments that fit no form. */
  readonly mismatch: (types: readonly StaticType[]) => UserError;
}

export interface CallContext {
  readonly scope: Scope;
  readonly compile: Site['compile'];
}
