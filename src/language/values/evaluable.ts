// A statement can keep two things for later: an expression to evaluate, and a place to store to.
import type { Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Steps } from '../steps.ts';
import type { Datum } from './datum.ts';

/** An expression that is ready to be evaluated. */
export interface Evaluable {
  steps(): Steps<Datum>;
  /** Evaluates the expression where nothing can wait. */
  now(): Datum;
}

/** A place that holds a value: a variable, an element, a property or a field. */
export interface Holder {
  readonly name: string;
  get(): Datum;
  set(value: Datum): void | Steps;
  /** The field and its record pointer, if the place is a field. */
  readonly source?: { readonly pointer: Pointer; readonly field: Field };
}
