// This file resolves the names in a program's own expressions. The type checker asks it about each part of a tree.
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { typedField } from '../../query/check-types.ts';
import { fieldForMatching } from '../../query/composed-field.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { findField } from '../../query/find-name.ts';
import type { ProgramScope } from '../../query/functions/entry.ts';
import type { Checking } from '../../query/scope.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { isBareName, type Call, type Construct, type Name, type Tree } from '../../query/syntax/tree.ts';
import type { Typed } from '../../query/typed.ts';
import type { Machine } from '../machine.ts';
import { newInstance, scopedMethod } from '../objects/classes.ts';
import { blockRoutine, CodeBlock } from '../objects/code.ts';
import type { Steps } from '../steps.ts';
import { Composite, datumOf, type Datum } from '../values/datum.ts';
import { asInstance, Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { callNode, invoke } from './calls.ts';
import { checkListedName } from './listed-names.ts';
import { modernChain } from './modern-operators.ts';
import { boxesOf, computed, pausing, Reference } from './nodes.ts';
import { findValue, propertyOf, variableReader, withOwner } from './variables.ts';

/** What the part before the arrow or point of a name stands for: a work area, the M of variables, or an object. */
export type Qualifier = { readonly pointer: Pointer } | 'variable' | 'object';

/** Resolves the part before the arrow or point of a name. A variable that holds an object wins over an alias. */
export function qualifierOf(machine: Machine, alias: string): Qualifier {
  const { calls, areas } = machine;
  const name = alias.toUpperCase();
  if (findValue(machine.calls, calls.memory.slot(name)) instanceof Composite) return 'object';
  const pointer = areas.open.find((one) => one.alias === name);
  if (!pointer && /^(M|MEMV(AR?)?)$/.test(name)) return 'variable';
  const area =
    pointer ?? (/^_?FIELD$/.test(name) || areas.current?.alias === name ? areas.current : areas.named(name));
  return area ? { pointer: area } : 'object';
}

/** Given the tree of a.b, makes the tree of a. */
export function ownerTree({ alias = '', at }: Name): Name {
  return { kind: 'name', alias: undefined, name: alias, at, end: at + alias.length };
}

class Names {
  constructor(
    private readonly machine: Machine,
    private readonly checking: Checking,
  ) {}

  check(tree: Tree): Typed | undefined {
    const { machine, checking } = this;
    if (tree.kind === 'name')
      return tree.alias === undefined ? this.bare(tree) : this.qualified(tree, tree.alias);
    if (tree.kind === 'call') return callNode(machine, tree, checking);
    if (tree.kind === 'construct') return this.construct(tree);
    if (tree.kind === 'date') return this.braced(tree.content);
    return tree.kind === 'chain' && machine.calls.file.isModern ? modernChain(tree, checking) : undefined;
  }

  private variable({ name, at }: Name): Typed {
    const place = ({ message, kind }: UserError): UserError =>
      new ExpressionError(message, this.checking.text, at, kind).about(name);
    return computed(variableReader(this.machine, name.toUpperCase(), place));
  }

  /** A field wins over a variable, but in the later dBASE not over a local one or a property of WITH. */
  private bare(tree: Name): Typed | undefined {
    const { machine } = this;
    const name = tree.name.toUpperCase();
    const isNearer =
      withOwner(machine.calls, name) ??
      (machine.calls.file.isModern && machine.calls.frame.locals?.has(name));
    const { current } = machine.areas;
    const place = ({ message }: UserError): UserError =>
      new ExpressionError(message, this.checking.text, tree.at);
    const listed = isNearer ? undefined : checkListedName(machine, name, place);
    if (listed) return listed;
    if (!isNearer && current?.table.fieldNamed(name)) return undefined;
    const cut = isNearer ? undefined : current?.table.fieldNamed(name.slice(0, machine.dialect.nameLength));
    return cut ? typedField(current!, cut) : this.variable(tree);
  }

  private qualified(tree: Name, alias: string): Typed {
    const { machine, checking } = this;
    const qualifier = qualifierOf(machine, alias);
    if (qualifier === 'variable') return this.variable(tree);
    if (qualifier !== 'object' && !this.isMemberOfVariable(tree, qualifier.pointer)) {
      const field = findField(
        checking.scope,
        qualifier.pointer,
        qualifier.pointer.table.fieldNamed(tree.name)
          ? tree.name
          : tree.name.slice(0, machine.dialect.nameLength),
      );
      return typedField(qualifier.pointer, fieldForMatching(checking, qualifier.pointer, field));
    }
    const isArea = !machine.calls.file.isModern && machine.calls.variable(alias.toUpperCase()) === undefined;
    // A missing area fails only when the name is evaluated, as it may stand in a branch that USED() guards.
    if (isArea || checking.text.slice(tree.at, tree.end).includes('->'))
      return computed(() => datumOf(machine.areas.required(datumOf(alias)).alias));
    return this.member(this.owner(tree), tree.name, tree.end);
  }

  /** Tells whether a.length means the text in the variable a, although the letter names a work area too. */
  private isMemberOfVariable({ alias = '', name, at, end }: Name, { table }: Pointer): boolean {
    const isText = this.machine.calls.variable(alias.toUpperCase())?.type === 'C';
    return (
      isText &&
      /^length$/i.test(name) &&
      !table.fieldNamed(name) &&
      !this.checking.text.slice(at, end).includes('->')
    );
  }

  /** Checks the part before the point of a name. It is a variable, or if there is none, perhaps a field. */
  private owner(tree: Name): Typed {
    const { calls, areas } = this.machine;
    const owner = ownerTree(tree);
    const isField =
      findValue(calls, calls.memory.slot(owner.name)) === undefined &&
      areas.current?.table.fieldNamed(owner.name);
    return isField ? this.checking.check(owner) : this.variable(owner);
  }

  /** Gives the object that has a member. Text and dates borrow their members from String and Date. */
  private objectWith(value: Datum, key: string): Datum {
    if (value instanceof Instance && !(value instanceof List)) return value;
    return this.machine.language.standInFor(this.machine, value, key) ?? value;
  }

  private member(owner: Typed, name: string, end: number): Typed {
    const key = name.toUpperCase();
    return computed(
      (object: Datum) =>
        this.pointing(end - name.length, () => propertyOf(this.objectWith(object, key), key)),
      [owner],
    );
  }

  private pointing(at: number, work: () => Datum): Datum {
    const value = attempt(work);
    if (!(value instanceof UserError)) return value;
    throw value instanceof PlacedError || value instanceof ExpressionError
      ? value
      : new ExpressionError(value.message, this.checking.text, at, value.kind).about(value.subject);
  }

  private checked(trees: readonly Tree[]): Typed[] {
    return trees.map((tree) => this.checking.check(tree));
  }

  private construct({ form, name, parts, at, end }: Construct): Typed | undefined {
    const { machine, checking } = this;
    const [first, ...others] = parts as [Tree, ...Tree[]];
    switch (form) {
      case 'member':
        return this.member(checking.check(first), name, end);
      case 'element':
        return computed(
          (list: Datum, ...subscripts: Datum[]) =>
            this.pointing(at, () => asInstance(list).element(subscripts)),
          [this.holder(first), ...this.checked(others)],
        );
      case 'invoke':
        return this.invocation(first, this.checked(others));
      case 'scoped':
        return computed(() => scopedMethod(machine, printTree(first).toUpperCase(), name.toUpperCase()));
      case 'new':
        return pausing(
          (...args: Datum[]) => newInstance(machine, (first as Call).name, boxesOf(args)),
          this.checked((first as Call).args),
        );
      case 'reference':
        return computed(() => new Reference(machine.calls.boxNamed((first as Name).name.toUpperCase())));
      case 'within':
        return computed(() =>
          machine.areas.within(machine.areas.required(datumOf(name)), () =>
            machine.formula(printTree(first)).now(),
          ),
        );
      default:
        return undefined;
    }
  }

  /** Checks what stands before subscripts. A bare name there is an array, even if a field has the same name. */
  private holder(tree: Tree): Typed {
    return isBareName(tree) ? this.variable(tree) : this.checking.check(tree);
  }

  /** A method is called with its object as `this`. */
  private invocation(callee: Tree, args: readonly Typed[]): Typed {
    const { machine } = this;
    const isQualified = callee.kind === 'name' && qualifierOf(machine, callee.alias!) !== 'variable';
    const isMember = callee.kind === 'construct' && callee.form === 'member';
    if (!isQualified && !isMember)
      return pausing(
        (code: Datum, ...values: Datum[]) => invoke(code, machine.calls.frame.self, values),
        [this.checking.check(callee), ...args],
      );
    const owner = callee.kind === 'name' ? this.owner(callee) : this.checking.check(callee.parts[0]!);
    const key = callee.name.toUpperCase();
    const run = (given: Datum, ...values: Datum[]): Steps<Datum> => {
      const object = this.objectWith(given, key);
      const method = this.pointing(callee.end - key.length, () => propertyOf(object, key));
      return invoke(method, asInstance(object), values);
    };
    return pausing(run, [owner, ...args]);
  }

  /** Braces hold a date, a code block, or the elements of an array. */
  private braced(content: string): Typed | undefined {
    const { machine } = this;
    const routine = blockRoutine(machine.calls, content);
    if (routine) return computed(() => new CodeBlock(machine, routine));
    if (/^[\s^/.:-]*$|^\s*\^|^\s*\d+\s*([/.-])\s*\d+\s*\1\s*\d+([\s,]+\d+:.*)?\s*$/.test(content))
      return undefined;
    const items = splitList(content).map((text) => machine.formula(text));
    return computed(() => new List(items.map((item) => item.now())));
  }
}

/** Checks a part of a tree as a program's own expression, or gives undefined to leave it to the checker. */
export function checkInProgram(machine: Machine, tree: Tree, checking: Checking): Typed | undefined {
  return machine.frontEnd?.check(tree, checking) ?? new Names(machine, checking).check(tree);
}

/** Makes the scope of a program's own expressions, whose names are looked up as they run. */
export function liveScope(machine: Machine): ProgramScope {
  return {
    ...machine.scope,
    program: { isLive: true, check: (tree, checking) => checkInProgram(machine, tree, checking) },
    programArea: (which) =>
      typeof which === 'number' ? machine.areas.at(which) : machine.areas.optional(datumOf(which)),
    defaultFolder: () => machine.folders.current,
  };
}
