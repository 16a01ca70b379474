// COUNT, SUM, AVERAGE and CALCULATE, with the aggregate functions that the Calc menu uses.
import { decimalNumber, decimalOf, type Decimal } from '../../base/decimal.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { BLANK_VALUES, TYPE_NAMES, type Value } from '../../base/value.ts';
import { counted } from '../../base/wording.ts';
import { isDecimal } from '../../engine/keys/keys.ts';
import { aggregateNamed, type Accumulator, type AggregateFunction } from '../../engine/totals/aggregates.ts';
import type { Expression } from '../../query/compile.ts';
import type { Tagged } from '../../query/operands.ts';
import { parse } from '../../query/syntax/parser.ts';
import { eachRecord, RANGE } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import { Formula } from '../expressions/formula.ts';
import { computed } from '../expressions/nodes.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { FORMULAS, type Read, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { asTagged, kindOf, numberDatum, printedText, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { listNamed } from './scatter.ts';

const CLAUSES = {
  ...RANGE,
  TO: (reader: Reader) => (reader.match(/^ARRAY\s+(?=\w)/i) ? reader.name() : reader.targets()),
};

interface Figure {
  readonly kind: AggregateFunction;
  readonly formula: Evaluable;
  readonly title: string;
}

/** The type is that of the first value, since a variable or a function may be part of it. */
class RunningTotal {
  private first: Tagged | undefined;
  private latest: Tagged | undefined;
  private accumulator: Accumulator | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly figure: Figure,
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
      this.first || kind.takes === 'numbers' || kind.gives !== 'same' ? null : attempt(() => formula.now());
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

function calculating(
  machine: Machine,
  figuresOf: () => readonly Figure[],
  { TO, ...range }: Read<typeof CLAUSES>,
): Statement {
  return function* () {
    const figures = figuresOf();
    if (typeof TO === 'object' && TO.length !== figures.length)
      throw new UserError(
        `There are ${counted(TO.length, 'variable')} for ${counted(figures.length, 'result')}. Give one for each.`,
      );
    const running = figures.map((figure) => new RunningTotal(machine, figure));
    const count = yield* eachRecord(machine, range, () => {
      for (let index = 0; index < running.length; index++) running[index]!.add(figures[index]!.formula.now());
    });
    const results = running.map(({ result }) => result);
    if (typeof TO === 'string')
      listNamed(machine.calls, TO, [results.length]).items.splice(0, results.length, ...results);
    for (const [index, target] of typeof TO === 'object' ? TO.entries() : [])
      yield* store(target, results[index]);
    machine.tally(count);
    tell(machine, figures, results, count, TO !== undefined);
  };
}

/** A result that goes to no variable is printed, even in a program. */
function tell(
  machine: Machine,
  figures: readonly Figure[],
  results: readonly Tagged[],
  count: number,
  isStored: boolean,
): void {
  const say = (line: string): void => (isStored ? machine.talk(line) : machine.output.printLine(line));
  const texts = results.map((result) => printedText(result, machine.settings));
  const row = (cells: readonly string[]): string =>
    cells
      .map((cell, index) => cell.padStart(Math.max(texts[index]!.length, figures[index]!.title.length)))
      .join(' ');
  say(counted(count, 'record'));
  if (figures[0]?.title !== 'COUNT')
    for (const cells of [figures.map(({ title }) => title), texts]) say(row(cells));
}

function counter(machine: Machine, title: string): Figure {
  return { kind: aggregateNamed('COUNT'), formula: machine.formula('.T.'), title };
}

/** With no list, every numeric field is taken. */
function summing(name: string): Command['read'] {
  return (reader, machine) => {
    const { operand, ...clauses } = reader.clauses({ ...CLAUSES, operand: FORMULAS });
    const numbers = (): Formula[] =>
      machine.areas.here.table.fields
        .filter(({ kind }) => kind.valueType === 'N')
        .map(({ name: text }) => new Formula(machine, text, parse(text)));
    return calculating(
      machine,
      () =>
        (operand ?? numbers()).map((formula) => ({
          kind: aggregateNamed(name),
          formula,
          title: formula.text,
        })),
      clauses,
    );
  };
}

function readFigure(reader: Reader): Figure {
  const name = reader.name();
  const kind = attempt(() => aggregateNamed(name));
  if (kind instanceof UserError) throw reader.fault(kind.message);
  reader.expectSign('(');
  if (kind.gives === 'count' && reader.sign(')')) return counter(reader.machine, `${name}()`);
  const formula = reader.formula();
  reader.expectSign(')');
  return { kind, formula, title: `${name}(${formula.text})` };
}

function readCalculate(reader: Reader, machine: Machine): Statement {
  const { operand, ...clauses } = reader.clauses({ ...CLAUSES, operand: () => reader.list(readFigure) });
  if (!operand) throw reader.missing('A figure such as SUM(AMOUNT)');
  return calculating(machine, () => operand, clauses);
}

/** The commands that count and add up. */
export const TOTALS = commandTable({
  COUNT: {
    usage: '[rows] [TO variable]',
    help: 'Counts records',
    example: ['COUNT FOR BIN = "A" TO n; ? n', '2'],
    read: (reader, machine) =>
      calculating(machine, () => [counter(machine, 'COUNT')], reader.clauses(CLAUSES)),
  },
  SUM: {
    usage: '[value, ...] [rows] [TO variable, ... | TO ARRAY array]',
    help: 'Adds up, exactly',
    example: ['SUM QTY TO n; ? n', '15'],
    read: summing('SUM'),
  },
  AVERAGE: {
    usage: '[value, ...] [rows] [TO variable, ... | TO ARRAY array]',
    help: 'Works out means',
    example: ['AVERAGE QTY FOR BIN = "A" TO n; ? n', '2.50'],
    read: summing('AVG'),
  },
  CALCULATE: {
    usage: 'figure, ... [rows] [TO variable, ... | TO ARRAY array]',
    help: 'Works out any of CNT(), SUM, AVG, MIN, MAX, STD and VAR in one pass',
    example: ['CALCULATE MIN(QTY), MAX(ITEM) TO a, b; ? a, b', '2 Tank'],
    read: readCalculate,
  },
});
