// What a statement keeps for later: an expression to evaluate, or a place to store to.
import type { Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Steps } from '../steps.ts';
import type { Datum } from './datum.ts';

export interface Evaluable {
  steps(): Steps<Datum>;
  /** For where nothing can wait. */
  now(): Datum;
}

/** A variable, an element, a property or a field. */
export interface Holder {
  readonly name: string;
  get(): Datum;
  set(value: Datum): void | Steps;
  /** Set for a field. */
  readonly source?: { readonly pointer: Pointer; readonly field: Field };
}
