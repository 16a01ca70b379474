import type { UserError } from '../data/user-error.ts';
import type { Form, Site } from './form.ts';
import type { Scope } from './scope.ts';
import type { StaticType } from './typed.ts';

export interface Callee {
  readonly name: string;
  readonly forms: readonly Form[];
  /** The error for arguments that fit no form. */
  readonly mismatch: (types: readonly StaticType[]) => UserError;
}

export interface CallContext {
  readonly scope: Scope;
  readonly compile: Site['compile'];
}
