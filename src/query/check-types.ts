import { composed } from '../base/accents.ts';
import { decimalNumber, decimalOf, DOUBLE_DIGITS, parseDecimal } from '../base/decimal.ts';
import { UserError } from '../base/user-error.ts';
import type { Value } from '../base/value.ts';
import { excerpt, grouped } from '../base/wording.ts';
import type { Field } from '../data/field.ts';
import type { CallContext, Callee } from './callee.ts';
import { checkCall } from './check-call.ts';
import { childCallOf } from './child-call.ts';
import { fieldForMatching } from './composed-field.ts';
import { ExpressionError } from './expression-error.ts';
import { findArea, findField } from './find-name.ts';
import { castOverloads, castTypeNamed } from './functions/cast.ts';
import { nameOf } from './functions/entry.ts';
import { findFunction } from './functions/index.ts';
import { ARGUMENT_LIMIT, LimitError } from './limits.ts';
import { functionMismatch, operatorMismatch, takesCount, typeName } from './match-overload.ts';
import type { AreaAccess, Tagged } from './operands.ts';
import { BINARY_OPERATORS, PREFIX_OPERATORS } from './operators.ts';
import { MOST_DECIMALS, type Overload } from './overload.ts';
import { dialectOf, tableCodePageOf, type Checking, type ChildCall, type Scope } from './scope.ts';
import { checkSql } from './sql/check-sql.ts';
import { fieldInSql } from './sql/sql-fields.ts';
import {
  operandsOf,
  type Call,
  type Cast,
  type Chain,
  type EagerOperator,
  type Name,
  type Tree,
} from './syntax/tree.ts';
import { bytesOfText, fieldAsBytes } from './text-as-bytes.ts';
import { applied, constant, logic, tagged, type Typed, type TypedField } from './typed.ts';
import { datePattern, parseDateLiteral } from './values/dates.ts';

/** Lets the compiler swap a checked call for a quicker or more exact one of the same meaning. */
export type Refiner = (
  node: Typed,
  compare: (operator: EagerOperator, left: Typed, right: Typed) => Typed,
) => Typed;

/** Gives the checked node for a field of an area. */
export function typedField(area: AreaAccess, field: Field): TypedField {
  const { kind, reader } = field;
  const { exact } = reader;
  return {
    kind: 'field',
    area,
    field,
    type: kind.valueType,
    nullable: field.isNull !== undefined || kind.canFail === true,
    width: kind.isPlainText ? field.length : kind.textWidth,
    decimals: kind.valueType === 'N' && !kind.hasAnyDecimals ? field.decimals : undefined,
    columns: 'NF'.includes(field.type) ? field.length : undefined,
    isCurrency: field.type === 'Y' || undefined,
    exact: exact && (() => exact(area.locate())),
  };
}

function numberConstant(digits: string, isCurrency: true | undefined): Typed {
  const decimal = /^0x/i.test(digits)
    ? { units: BigInt(digits), scale: 0 }
    : digits.length < 400
      ? parseDecimal(digits)
      : undefined;
  const value = decimal ? decimalNumber(decimal) : NaN;
  if (!decimal || !Number.isFinite(value))
    throw new UserError('This number is too large. Numbers end at about 1e308.', 'overflow');
  const isWide = String(decimal.units).length > DOUBLE_DIGITS;
  return constant('N', value, {
    decimals: Math.min(decimal.scale, 18),
    isCurrency,
    exact: isWide ? () => decimal : undefined,
  });
}

/** Makes the node for a value that is known when the expression is compiled. */
export function constantOf(given: Tagged | null): Typed {
  if (!given) return constant('null', null);
  const { type, value, exact } = given;
  if (type !== 'N') return constant(type, value);
  return constant(type, value, { decimals: decimalOf(Number(value)).scale, exact: exact && (() => exact) });
}

/** Resolves the names in one expression and checks its types. Errors point at the column. */
export class TypeChecker implements Checking {
  /** The areas whose fields the expression reads. */
  readonly areas = new Set<AreaAccess>();
  /** True if any of those fields is declared to take NULL. */
  readsNullable = false;
  usesProgram = false;
  isVolatile = false;

  constructor(
    readonly text: string,
    private readonly context: CallContext,
    private readonly refine: Refiner,
  ) {}

  get scope(): Scope {
    return this.context.scope;
  }

  check(tree: Tree): Typed {
    const { program } = this.scope;
    const own = program && this.pointing(tree.at, () => program.check(tree, this));
    this.usesProgram ||= own !== undefined;
    const special = own ?? (this.scope.sql && this.pointing(tree.at, () => checkSql(tree, this)));
    if (special) return special;
    switch (tree.kind) {
      case 'value':
        return constantOf(tree.value);
      case 'sql':
      case 'construct':
        throw this.error(
          `${excerpt(this.text.slice(tree.at, tree.end))} has a meaning only in a program. If it is text, put it in quotes.`,
          tree.at,
        );
      case 'number':
        return this.pointing(tree.at, () => numberConstant(tree.digits, tree.isCurrency));
      case 'text':
        return constant(
          'C',
          this.pointing(tree.at, () => this.textOf(tree.value)),
        );
      case 'logical':
        return constant('L', tree.value);
      case 'null':
        return constant('null', null);
      case 'date':
        return this.date(tree.content, tree.at);
      case 'name':
        return this.name(tree);
      case 'group':
        return this.check(tree.inner);
      case 'prefix':
        return this.operator(
          tree.operator,
          PREFIX_OPERATORS[tree.operator],
          [this.check(tree.operand)],
          tree.at,
        );
      case 'chain':
        return this.chain(tree);
      case 'call':
        return this.call(tree);
      case 'cast':
        return this.cast(tree);
    }
  }

  /** Checks a tree that must be true or false. `user` names what needs it so. */
  condition(tree: Tree, user: string): Typed {
    const node = this.check(tree);
    const refuse = (type: Typed['type']): ExpressionError =>
      this.error(
        `${user} needs true or false here, not ${typeName(type)}. Compare it with something, as in QTY > 0.`,
        tree.at,
        'mixedTypes',
      );
    if (node.type === 'L' || node.type === 'null') return node;
    if (node.type !== 'varies') throw refuse(node.type);
    const untag = ({ type, value }: Tagged): Value => {
      if (type !== 'L') throw refuse(type);
      return value;
    };
    return applied('L', untag, node);
  }

  private error(reason: string, at: number, kind?: UserError['kind']): ExpressionError {
    return new ExpressionError(reason, this.text, at, kind);
  }

  private pointing<T>(at: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      const isUnplaced =
        error instanceof UserError && !(error instanceof ExpressionError || error instanceof LimitError);
      throw isUnplaced ? this.error(error.message, at, error.kind).about(error.subject) : error;
    }
  }

  private date(content: string, at: number): Typed {
    const { rules } = this.context.scope;
    const literal = parseDateLiteral(content, rules);
    if (literal) return constant(literal.type, literal.value);
    throw this.error(
      `{${excerpt(content)}} is not a date. Write it as {${datePattern(rules)}} or {^YYYY-MM-DD}.`,
      at,
    );
  }

  /** A field wins over a variable of the same name; m->NAME is always the variable. */
  private name({ alias, name, at, end }: Name): Typed {
    const { scope } = this.context;
    const isBare = alias === undefined && !scope.current?.table.fieldNamed(name);
    const variable =
      isBare || alias?.toUpperCase() === 'M' ? scope.variables.get(name.toUpperCase()) : undefined;
    if (variable !== undefined) return constantOf(variable);
    if (isBare && name.toUpperCase() === 'NULL') return constantOf(null);
    if (alias?.toUpperCase() === 'M' && !scope.open.some((one) => one.alias === 'M')) {
      throw this.error(
        `The variable ${excerpt(name)} has no value. Give it with --var ${excerpt(name)}=VALUE.`,
        at,
      );
    }
    const area = alias === undefined ? scope.current : this.pointing(at, () => findArea(scope, alias));
    const field = this.pointing(end - name.length, () => findField(scope, area, name));
    this.areas.add(area!);
    this.readsNullable ||= field.isNull !== undefined;
    if (field.kind.isAlwaysNull) return constantOf(null);
    if (scope.sql) {
      const node = typedField(area!, fieldInSql(area!, fieldForMatching(this, area!, field), scope.sql));
      this.readsNullable ||= area!.mayBeMissing === true;
      return scope.sql.blanks === 'null' ? { ...node, width: undefined } : node;
    }
    const asBytes = field.kind.valueType === 'C' && dialectOf(scope).textUnit === 'bytes';
    return typedField(
      area!,
      asBytes ? fieldAsBytes(field, area!.table.codePage) : fieldForMatching(this, area!, field),
    );
  }

  private textOf(typed: string): string {
    const { scope } = this;
    if (dialectOf(scope).textUnit === 'bytes') return bytesOfText(typed, tableCodePageOf(scope));
    // A tag's key must stay what it was when the tag was made.
    return scope.dialect ? typed : composed(typed);
  }

  private chain(chain: Chain): Typed {
    const { operator } = chain.links[0]!;
    if (operator === '.AND.' || operator === '.OR.') {
      return logic(
        operator,
        operandsOf(chain).map((operand) => this.condition(operand, operator)),
      );
    }
    return chain.links.reduce(
      (left, link) => this.binary(link.operator as EagerOperator, left, this.check(link.operand), link.at),
      this.check(chain.first),
    );
  }

  binary(operator: EagerOperator, left: Typed, right: Typed, at: number): Typed {
    return this.operator(operator, BINARY_OPERATORS[operator], [left, right], at);
  }

  private operator(name: string, overloads: readonly Overload[], args: readonly Typed[], at: number): Typed {
    return this.apply(
      { name, overloads, mismatch: (types) => this.error(operatorMismatch(name, types), at, 'operands') },
      args,
      at,
    );
  }

  private apply(callee: Callee, args: readonly Typed[], at: number): Typed {
    const node = this.pointing(at, () => checkCall(callee, args, this.context));
    this.isVolatile ||= node.kind === 'call' && node.reads === 'anything';
    return this.refine(node, (operator, left, right) => this.binary(operator, left, right, at));
  }

  private call(tree: Call): Typed {
    if (tree.args.length > ARGUMENT_LIMIT)
      throw new LimitError(
        `A function is past the limit of ${grouped(ARGUMENT_LIMIT)} arguments. Split the list.`,
      );
    const entry = this.pointing(tree.at, () => findFunction(tree.name));
    if (entry.childAggregate) return this.pointing(tree.at, () => this.childCall(childCallOf(tree, entry)));
    const { usage, overloads } = entry;
    const mismatch: Callee['mismatch'] = (types) => {
      const { reason, index = -1 } = functionMismatch(usage, overloads, types);
      return this.error(reason, (tree.args[index] ?? tree).at, 'arguments');
    };
    const choice = overloads.find((overload) => !overload.bind);
    if (!choice)
      return this.apply(
        { name: nameOf(entry), overloads, mismatch },
        tree.args.map((arg) => this.check(arg)),
        tree.at,
      );
    if (!takesCount(choice, tree.args.length)) throw mismatch(tree.args.map(() => 'null'));
    return this.choice(tree.args, nameOf(entry));
  }

  private childCall(call: ChildCall): Typed {
    const { checkChildCall } = this.scope;
    if (checkChildCall) return checkChildCall(call, this);
    throw new UserError(
      `${call.tree.name} needs a related table, so it works only in queries, columns and orders.`,
    );
  }

  private cast({ operand, target, sizes, nulls, at }: Cast): Typed {
    const named = typeof target === 'string' ? constant('C', target) : this.check(target);
    const isKnown = named.kind === 'constant' && named.type === 'C';
    const type = isKnown ? this.pointing(at, () => castTypeNamed(String(named.value))) : undefined;
    const mismatch = (): ExpressionError =>
      this.error('CAST takes a type with up to two numbers after it, as in CAST(QTY AS N(8, 2)).', at);
    return this.apply(
      { name: 'CAST', overloads: castOverloads(type, nulls === 'NOT NULL'), mismatch },
      [this.check(operand), named, ...sizes.map((size) => this.check(size))],
      at,
    );
  }

  private choice(args: readonly Tree[], name: string): Typed {
    const isCondition = (index: number): boolean => index % 2 === 0 && index + 1 < args.length;
    const checked = args.map((arg, index) =>
      isCondition(index) ? this.condition(arg, name) : this.check(arg),
    );
    const results = checked.filter((_, index) => !isCondition(index));
    if (args.length % 2 === 0) results.push(constant('null', null));
    const known = results.filter((result) => result.type !== 'null');
    const type = known.every((result) => result.type === known[0]?.type)
      ? (known[0]?.type ?? 'null')
      : 'varies';
    const branches = type === 'varies' ? results.map(tagged) : results;
    return {
      kind: 'choice',
      type,
      nullable: results.some((result) => result.nullable),
      ...(type === 'N' && MOST_DECIMALS.facts?.(known)),
      cases: branches.slice(0, -1).map((result, index) => [checked[2 * index]!, result]),
      otherwise: branches.at(-1)!,
    };
  }
}
