// A statement can store to a variable, an element, a property or a field.
import { fullName, type Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { findField } from '../../query/find-name.ts';
import { isBareName, type Name, type Tree } from '../../query/syntax/tree.ts';
import type { Machine } from '../machine.ts';
import type { Slot } from '../runtime/memory.ts';
import type { Steps } from '../steps.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import { datumOf, type Datum, type Plain } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { asInstance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { Formula, valuesOf } from './formula.ts';
import { listedAs } from './listed-names.ts';
import { ownerTree, qualifierOf } from './names.ts';
import { propertyOf, storeVariable, variableReader, withOwner } from './variables.ts';

function fieldHolder(pointer: Pointer, field: Field): Holder {
  return {
    name: fullName(field),
    source: { pointer, field },
    get: () => fieldDatum(field, pointer.locate()),
    set: (value) => pointer.replace(field, storableFor(pointer.table, field, value)),
  };
}

/** The left side of an assignment, or any other place that a command stores to. */
export class Target {
  /** The variable's slot. It is set only if the target is a bare name. */
  readonly slot: Slot | undefined;
  /** The expression of the object or array, and then those of any subscripts. */
  private readonly parts: readonly Formula[];
  /** Finds the place, in a dialect that has a front end of its own. */
  private place: (() => Steps<Holder>) | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly line: string,
    readonly tree: Tree,
  ) {
    this.slot = isBareName(tree) ? machine.calls.memory.slot(tree.name.toUpperCase()) : undefined;
    this.parts = (machine.frontEnd ? [] : this.partsOf(tree)).map((part) => new Formula(machine, line, part));
  }

  get text(): string {
    return this.line.slice(this.tree.at, this.tree.end);
  }

  store(value: Datum): void | Steps {
    return this.slot && !this.machine.frontEnd
      ? storeVariable(this.machine.calls, this.slot, value)
      : this.storeSlowly(value);
  }

  /** Resolves the target to a place. With `prefersField`, a bare name is a field if the selected area has one. */
  *holder(prefersField: boolean): Steps<Holder> {
    const { machine, tree } = this;
    if (machine.frontEnd) return yield* (this.place ??= machine.frontEnd.place(this.line, tree))();
    if (tree.kind === 'name') {
      const { current } = machine.areas;
      const name = tree.name.toUpperCase();
      const followsList =
        prefersField && !tree.alias && machine.dialect.namesFollowFieldsList && machine.fieldsList.shown;
      const listed = followsList ? listedAs(machine, name) : undefined;
      if (listed?.field) return fieldHolder(listed.pointer, listed.field);
      const isHidden = followsList && machine.calls.variable(name) !== undefined;
      const isField = prefersField && !isHidden && current?.table.fieldNamed(tree.name);
      const qualifier =
        tree.alias === undefined
          ? isField
            ? { pointer: current! }
            : 'variable'
          : qualifierOf(machine, tree.alias);
      if (qualifier === 'variable') return this.variable(tree.name.toUpperCase());
      if (qualifier !== 'object')
        return fieldHolder(qualifier.pointer, findField(machine.scope, qualifier.pointer, tree.name));
      if (this.text.includes('->')) machine.areas.required(datumOf(tree.alias));
    }
    const [first, ...subscripts] = yield* valuesOf(this.parts);
    const owner = asInstance(first);
    if (subscripts.length > 0)
      return {
        name: this.text,
        get: () => owner.element(subscripts),
        set: (value) => owner.setElement(subscripts, value),
      };
    const name = (tree as Name).name.toUpperCase();
    return { name, get: () => propertyOf(owner, name), set: (value) => owner.set(name, value) };
  }

  /** Resolves a variable. The holder keeps to that variable, even if a later call hides it with another. */
  private variable(name: string): Holder {
    const { machine } = this;
    const slot = machine.calls.memory.slot(name);
    const box = withOwner(machine.calls, name)
      ? undefined
      : (machine.calls.frame.locals?.get(name) ?? slot.binding?.box);
    if (box?.value !== undefined && !(box.value instanceof List))
      return { name, get: () => box.value ?? null, set: (value) => void (box.value = value) };
    return {
      name,
      get: variableReader(machine, name, (error) => error),
      set: (value) => storeVariable(machine.calls, slot, value),
    };
  }

  private *storeSlowly(value: Datum): Steps {
    const more = (yield* this.holder(false)).set(value);
    if (more) yield* more;
  }

  private partsOf(tree: Tree): readonly Tree[] {
    const variable = (name: string): Name => ({
      kind: 'name',
      alias: 'M',
      name,
      at: tree.at,
      end: tree.at + name.length,
    });
    if (tree.kind === 'name') return tree.alias === undefined ? [] : [ownerTree(tree)];
    if (tree.kind === 'call' && tree.args.length > 0) return [variable(tree.name), ...tree.args];
    const isStorable = tree.kind === 'construct' && ['member', 'element', 'invoke'].includes(tree.form);
    if (!isStorable)
      throw new ExpressionError('Nothing can be stored here. Name a variable.', this.line, tree.at);
    return tree.parts.map((part, index) =>
      index === 0 && isBareName(part) && tree.form === 'element' ? variable(part.name) : part,
    );
  }
}

/** Stores a value in a target or a holder, and runs whatever code that sets off. */
export function* store(target: Pick<Holder, 'set'> | Target, value: Plain): Steps {
  const more = target instanceof Target ? target.store(datumOf(value)) : target.set(datumOf(value));
  if (more) yield* more;
}
