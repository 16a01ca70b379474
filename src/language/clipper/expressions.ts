// This file gives the meaning of each part of a Clipper expression. Names are looked up as the expression runs, since
// any function in it may select another area.
import { stepless } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { Checking } from '../../query/scope.ts';
import {
  operandsOf,
  ungrouped,
  type Call,
  type Chain,
  type Construct,
  type EagerOperator,
  type Name,
  type Tree,
} from '../../query/syntax/tree.ts';
import { logic, tagged, type Typed } from '../../query/typed.ts';
import { Formula } from '../expressions/formula.ts';
import { boxesOf, computed, pausing } from '../expressions/nodes.ts';
import type { Machine } from '../machine.ts';
import { substituted } from '../source/substitution.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf, FALSE, TRUE, type Datum } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { BuiltInMethod, Callable, type Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { callByName, callNode } from './calls.ts';
import { ClipperBlock } from './code-block.ts';
import { raiseArgumentError } from './error-objects.ts';
import { operation } from './operators.ts';
import {
  areaNumber,
  BLOCK_PREFIX,
  elementPlace,
  FIELD,
  fieldHolder,
  fieldIn,
  fieldPlace,
  fieldReader,
  memberOf,
  MEMVAR,
  memvarBox,
  PlaceReference,
  propertyPlace,
  raiseUnknown,
  variablePlace,
} from './places.ts';
import type { Runtime } from './runtime.ts';
import { IN_TEXT, withVariables } from './text-macros.ts';
import { sized, textOr } from './values.ts';

/** Finds a place from the values of its `parts`. */
interface PlaceNode {
  readonly parts: readonly Typed[];
  readonly find: (...values: Datum[]) => Holder;
}

const ONE = sized(1, 0);

/** Gives the value of a whole number that is written out, with or without a minus. Any other tree gives NaN. */
function wholeConstant(tree: Tree): number {
  if (tree.kind === 'group') return wholeConstant(tree.inner);
  if (tree.kind === 'prefix' && tree.operator === '-') return 0 - wholeConstant(tree.operand);
  return tree.kind === 'number' && !tree.digits.includes('.') ? Number(tree.digits) : NaN;
}

function isForm(tree: Tree, form: Construct['form']): tree is Construct {
  return tree.kind === 'construct' && tree.form === form;
}

/** Resolves the names in one Clipper expression, and gives each operator its meaning. */
export class ClipperChecker {
  private readonly machine: Machine;

  constructor(
    private readonly runtime: Runtime,
    private readonly checking: Checking,
  ) {
    this.machine = runtime.machine;
  }

  check(tree: Tree): Typed | undefined {
    switch (tree.kind) {
      case 'text':
        return tree.value.includes('&')
          ? computed(() => datumOf(withVariables(this.machine, tree.value)))
          : undefined;
      case 'number':
        return /^\d{11,15}$/.test(tree.digits)
          ? computed(() => sized(Number(tree.digits), 0, tree.digits.length + 1))
          : undefined;
      case 'null':
        return computed(() => null);
      case 'name':
        return this.name(this.declared(tree));
      case 'prefix':
        return this.prefix(tree.operator, tree.operand);
      case 'chain':
        return this.chain(tree);
      case 'call':
        return this.call(tree);
      case 'construct':
        return this.construct(tree);
      default:
        return undefined;
    }
  }

  private checked(trees: readonly Tree[]): Typed[] {
    return trees.map((tree) => this.checking.check(tree));
  }

  /** Checks an array's elements. A macro among them may hold several, with commas between them. */
  private array(parts: readonly Tree[]): Typed {
    const isMacro = parts.map((part) => isForm(part, 'macro'));
    if (!isMacro.includes(true))
      return computed((...values: Datum[]) => new List(values), this.checked(parts));
    const several = (macro: Tree): Typed =>
      pausing(
        (text: Datum) => this.runtime.evaluate(`{${asText(text)}}`),
        [this.macroText((macro as Construct).parts[0]!)],
      );
    return computed(
      (...values: Datum[]) =>
        new List(values.flatMap((value, at) => (isMacro[at] ? (value as List).items : [value]))),
      parts.map((part, at) => (isMacro[at] ? several(part) : this.checking.check(part))),
    );
  }

  /** Checks an array and its subscript. A field cannot be an array, so a bare name there is a variable. */
  private subscripted([list, ...subscripts]: readonly Tree[]): Typed[] {
    const holder =
      list!.kind === 'name' ? this.name(this.declared(list!), false) : this.checking.check(list!);
    return [holder, ...this.checked(subscripts)];
  }

  /** Gives the node for the text of a macro. */
  private macroText(source: Tree): Typed {
    if (source.kind !== 'text') return this.checking.check(source);
    return computed(() => {
      for (const [, written] of source.value.matchAll(IN_TEXT)) {
        const name = written!.toUpperCase();
        const value = this.machine.calls.variable(name);
        const field =
          value === undefined &&
          source.value.length <= name.length + 2 &&
          fieldIn(this.machine.areas.current, name);
        if (field) return fieldHolder(this.machine.areas.here, field).get();
        if (value === undefined) return raiseUnknown(this.runtime, name);
        if (value?.type !== 'C') return raiseArgumentError(this.runtime, 1065, '&', [value]);
      }
      return datumOf(withVariables(this.machine, source.value));
    });
  }

  /** Gives a bare name the alias that a FIELD or MEMVAR statement has declared for it. */
  private declared(tree: Name): Name {
    const { routine, locals } = this.machine.calls.frame;
    const name = tree.name.toUpperCase();
    const own = locals?.has(name)
      ? undefined
      : (routine.aliases?.get(name) ?? routine.file.main.aliases?.get(name));
    return { ...tree, name, alias: tree.alias?.toUpperCase() ?? own };
  }

  private name({ alias, name }: Name, mayBeField = true): Typed {
    const { runtime } = this;
    const { calls, areas } = this.machine;
    const [slot, cut] = [calls.memory.slot(name), calls.memory.slot(name.slice(0, 10))];
    const memvar = (): Datum => {
      const value = (slot.binding ?? cut.binding)?.box.value;
      return value === undefined ? raiseUnknown(runtime, name) : value;
    };
    if (alias !== undefined && MEMVAR.test(alias)) return computed(memvar);
    const field = fieldReader(runtime, name, () =>
      alias === undefined ? areas.current : areas.at(areaNumber(runtime, datumOf(alias))),
    );
    if (alias !== undefined) return computed(() => field() ?? raiseUnknown(runtime, name));
    return computed(() => {
      const local = calls.frame.locals?.get(name);
      return local ? (local.value ?? null) : ((mayBeField ? field() : undefined) ?? memvar());
    });
  }

  private condition(tree: Tree, subCode: number, name: string): Typed {
    const test = (value: Datum): boolean =>
      (value?.type === 'L' ? value : raiseArgumentError(this.runtime, subCode, name, [value]))?.value ===
      true;
    return {
      ...computed(() => null, [this.checking.check(tree)]),
      run: test,
      type: 'L',
      nullable: false,
    } as Typed;
  }

  private prefix(operator: string, operand: Tree): Typed {
    const { runtime } = this;
    const run = (value: Datum): Datum => {
      if (operator === '.NOT.')
        return value?.type === 'L'
          ? value.value
            ? FALSE
            : TRUE
          : raiseArgumentError(runtime, 1077, operator, [value]);
      if (value?.type !== 'N')
        return operator === '+' ? value : raiseArgumentError(runtime, 1080, operator, [value]);
      return operator === '+'
        ? value
        : sized(0 - (value.value as number), value.decimals ?? this.machine.settings.decimals);
    };
    return computed(run, [this.checking.check(operand)]);
  }

  private chain(chain: Chain): Typed {
    const { operator, operand } = chain.links[0]!;
    if (operator === '.AND.' || operator === '.OR.')
      return logic(
        operator,
        operandsOf(chain).map((one) => this.condition(one, operator === '.OR.' ? 1079 : 1078, operator)),
      );
    // The compiler works out whole constants itself, and then gives them no decimals.
    const [a, b] = [chain.first, operand].map(wholeConstant);
    const folded = operator === '/' ? a! / b! : operator === '%' ? a! % b! : NaN;
    const isFolded = Number.isInteger(folded);
    return chain.links
      .slice(Number(isFolded))
      .reduce(
        (left, link) =>
          computed(operation(this.runtime, link.operator as EagerOperator), [
            left,
            this.checking.check(link.operand),
          ]),
        isFolded ? computed(() => sized(folded + 0, 0)) : this.checking.check(chain.first),
      );
  }

  private call(tree: Call): Typed | undefined {
    const [first, second, third] = tree.args;
    if ((tree.name === 'IF' || tree.name === 'IIF') && third) {
      const [yes, no] = this.checked([second!, third]).map(tagged) as [Typed, Typed];
      return {
        kind: 'choice',
        type: 'varies',
        nullable: true,
        cases: [[this.condition(first!, 1066, 'conditional'), yes]],
        otherwise: no,
      };
    }
    if (tree.name !== '_GET_' || !first || first.kind === 'null')
      return callNode(this.runtime, tree, this.checking);
    const place: Tree = { ...first, kind: 'construct', form: 'reference', name: 'GET', parts: [first] };
    return callNode(this.runtime, { ...tree, args: [place, ...tree.args.slice(1)] }, this.checking);
  }

  /** A GET prefers a field to a private variable, and anything else that stores to a bare name does not. */
  private place(written: Tree, prefersField = false): PlaceNode {
    const { runtime, machine } = this;
    const tree = ungrouped(written);
    const named = (alias: Datum | undefined, name: string): Holder => {
      if (alias)
        return MEMVAR.test(textOr(alias, ''))
          ? variablePlace(runtime, name, true)
          : fieldPlace(runtime, alias, name);
      const field =
        prefersField && !machine.calls.frame.locals?.has(name) && fieldIn(machine.areas.current, name);
      return field ? fieldHolder(machine.areas.here, field) : variablePlace(runtime, name);
    };
    const ofMacro = (text: Datum, area?: Datum): Holder => {
      const [, alias, name] = /^\s*(?:(\w+)\s*->)?\s*(\w+)\s*$/.exec(asText(text).toUpperCase()) ?? [];
      return name
        ? named(alias ? datumOf(alias) : area, name)
        : (machine.formula(`@${asText(text)}`).now() as PlaceReference).holder;
    };
    if (tree.kind === 'name') {
      const { alias, name } = this.declared(tree);
      return { parts: [], find: () => named(datumOf(alias), name) };
    }
    const [first, second] = (tree.kind === 'construct' ? tree.parts : []) as [Tree, Tree];
    if (isForm(tree, 'element'))
      return {
        parts: this.subscripted([first, second]),
        find: (list, at) => elementPlace(runtime, list, at),
      };
    if (isForm(tree, 'member'))
      return {
        parts: this.checked([first]),
        find: (owner) => propertyPlace(runtime, owner, (tree as Construct).name),
      };
    if (isForm(tree, 'macro')) return { parts: [this.macroText(first)], find: ofMacro };
    const inner = isForm(tree, 'aliased') ? ungrouped(second) : undefined;
    if (inner?.kind === 'name')
      return { parts: [this.area(first)], find: (area) => named(area, inner.name.toUpperCase()) };
    if (inner && isForm(inner, 'macro'))
      return { parts: [this.macroText(inner.parts[0]!), this.area(first)], find: ofMacro };
    throw new ExpressionError('Nothing can be stored here. Name a variable.', this.checking.text, written.at);
  }

  private area(tree: Tree): Typed {
    return isForm(tree, 'macro') ? this.macroText(tree.parts[0]!) : this.checking.check(tree);
  }

  private assignment(target: Tree, operator: string, value: Typed, givesOld = false): Typed {
    const { runtime } = this;
    const combine = operator === '' ? undefined : operation(runtime, operator as EagerOperator);
    const bare = target.kind === 'name' ? this.declared(target) : undefined;
    if (bare && bare.alias === undefined) {
      const { calls } = this.machine;
      const store = (result: Datum): Datum =>
        ((calls.frame.locals?.get(bare.name) ?? memvarBox(runtime, bare.name)).value = result);
      if (!combine) return computed(store, [value]);
      return computed(
        (old: Datum, given: Datum) => [store(combine(old, given)), old][Number(givesOld)]!,
        [this.name(bare), value],
      );
    }
    const { parts, find } = this.place(target);
    const run = (...values: Datum[]): Datum => {
      const given = values.pop()!;
      const holder = find(...values);
      const old = combine ? holder.get() : null;
      const result = combine ? combine(old, given) : given;
      void holder.set(result);
      return givesOld ? old : result;
    };
    return computed(run, [...parts, value]);
  }

  private construct(tree: Construct): Typed | undefined {
    const { runtime, machine, checking } = this;
    const { form, name, parts } = tree;
    const [first, second] = parts as [Tree, Tree];
    switch (form) {
      case 'assign':
        return this.assignment(first, name, checking.check(second));
      case 'before':
      case 'after':
        return this.assignment(
          first,
          name,
          computed(() => ONE),
          form === 'after',
        );
      case 'sequence':
        return computed((...values: Datum[]) => values.at(-1) ?? null, this.checked(parts));
      case 'array':
        return this.array(parts);
      case 'element':
        return computed(
          (list: Datum, at: Datum) =>
            (list instanceof List && at?.type === 'N' && list.items[(at.value as number) - 1]) ||
            elementPlace(runtime, list, at).get(),
          this.subscripted(parts),
        );
      case 'reference': {
        const place = this.place(first, name === 'GET');
        return computed((...values: Datum[]) => new PlaceReference(place.find(...values)), place.parts);
      }
      case 'member':
      case 'send':
        return pausing((owner: Datum, ...args: Datum[]) => this.send(owner, name, args), this.checked(parts));
      case 'macro':
        return pausing((text: Datum) => runtime.evaluate(asText(text)), [this.macroText(first)]);
      case 'invoke':
        return pausing(
          (text: Datum, ...args: Datum[]) => callByName(runtime, asText(text).trim().toUpperCase(), args),
          [this.macroText(first), ...this.checked(parts.slice(1))],
        );
      case 'aliased':
        return this.aliased(tree, first, second);
      case 'block':
        return this.block(tree, new Formula(machine, checking.text, first));
      default:
        return undefined;
    }
  }

  private send(owner: Datum, name: string, args: readonly Datum[]): Steps<Datum> {
    if (owner instanceof Callable && name === 'EVAL') return owner.call(undefined, boxesOf(args));
    const member = memberOf(this.runtime, owner, name);
    return member instanceof BuiltInMethod
      ? member.call(owner as Instance, boxesOf(args))
      : stepless(() => member);
  }

  private aliased(tree: Construct, area: Tree, inner: Tree): Typed {
    const { runtime } = this;
    const { areas } = this.machine;
    const isOfVariable =
      area.kind === 'text' && (MEMVAR.test(area.value) || FIELD.test(area.value)) && isForm(inner, 'macro');
    if (inner.kind === 'name' || isOfVariable) {
      const { parts, find } = this.place(tree);
      return computed((...values: Datum[]) => find(...values).get(), parts);
    }
    const formula = new Formula(this.machine, this.checking.text, inner);
    return pausing(
      function* (which: Datum) {
        const { selected } = areas;
        areas.select(areaNumber(runtime, which));
        try {
          return yield* formula.steps();
        } finally {
          areas.select(selected);
        }
      },
      [this.area(area)],
    );
  }

  /** A plain macro in a block is expanded when the block is made, so that each block keeps its own text. */
  private block({ name, at, end }: Construct, body: Formula): Typed {
    const { machine } = this;
    const maker = machine.calls.frame.routine;
    const routine = {
      ...maker,
      name: BLOCK_PREFIX + maker.name.replace(BLOCK_PREFIX, ''),
      parameters: name.match(/\w+/g) ?? [],
    };
    const text = this.checking.text.slice(at, end);
    const isEarly = /&\w/.test(text) && !text.includes('&(');
    return computed(() => {
      const expanded = isEarly
        ? attempt(() => substituted(text, (one) => machine.calls.variable(one), false))
        : text;
      const made =
        expanded === text || expanded instanceof UserError
          ? undefined
          : attempt(() => machine.formula(expanded));
      return made && !(made instanceof UserError) ? made.now() : new ClipperBlock(machine, routine, body);
    });
  }
}
