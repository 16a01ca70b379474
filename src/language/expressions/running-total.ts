import { decimalNumber, decimalOf, type Decimal } from '../../base/decimal.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { BLANK_VALUES, TYPE_NAMES, type Value } from '../../base/value.ts';
import { isDecimal } from '../../engine/keys/keys.ts';
import type { Accumulator } from '../../engine/totals/accumulator.ts';
import type { AggregateFunction } from '../../engine/totals/aggregates.ts';
import type { Expression } from '../../query/compile.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Machine } from '../machine.ts';
import { asTagged, kindOf, numberDatum, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { computed } from './nodes.ts';

/** Gathers a program's values by an aggregate. The type is that of the first value, since a variable or a function may be part of it. */
export class RunningTotal {
  private first: Tagged | undefined;
  private latest: Tagged | undefined;
  private accumulator: Accumulator | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly figure: {
      readonly kind: AggregateFunction;
      readonly title: string;
      readonly formula?: Evaluable;
    },
  ) {}

  add(value: Datum): void {
    if (value === null) return;
    const { kind } = this.figure;
    this.latest = asTagged(value);
    this.first ??= this.latest;
    if (value.type !== (kind.takes === 'numbers' ? 'N' : this.first.type))
      throw new UserError(
        `${this.figure.title} needs ${kind.takes === 'numbers' ? 'a number' : TYPE_NAMES[this.first.type]}, but this is ${kindOf(value)}.`,
      );
    (this.accumulator ??= kind.start(this.expression(this.first), this.machine.scope)).add(0);
  }

  /** Over no records a number is zero, and the lowest or highest of any other type is that type's blank. */
  get result(): Tagged {
    const { kind, formula } = this.figure;
    const sample =
      !formula || this.first || kind.takes === 'numbers' || kind.gives !== 'same'
        ? null
        : attempt(() => formula.now());
    if (sample && !(sample instanceof UserError) && sample.type !== 'N' && sample.type !== 'O')
      return { type: sample.type, value: BLANK_VALUES[sample.type] };
    const key = this.accumulator?.result(0) ?? 0;
    const { type = 'N', decimals = this.first ? undefined : 0 } =
      kind.gives === 'same' ? (this.first ?? {}) : {};
    if (type !== 'N') return { type, value: key as Tagged['value'] };
    const shown =
      kind.gives === 'count'
        ? 0
        : kind.gives === 'same'
          ? decimals
          : Math.max(this.first?.decimals ?? 0, this.machine.settings.decimals);
    return isDecimal(key)
      ? { ...numberDatum(decimalNumber(key), shown), exact: key }
      : numberDatum(Number(key), shown);
  }

  private expression({ type, decimals, exact }: Tagged): Expression {
    const value = (): Value => this.latest!.value;
    const digits = (): Decimal => this.latest!.exact ?? decimalOf(Number(value()));
    return {
      text: this.figure.title,
      type,
      decimals,
      value,
      node: { ...computed(() => this.latest!), type },
      exact: exact && digits,
      areas: new Set(),
      isConstant: false,
      readsNullable: false,
    };
  }
}
