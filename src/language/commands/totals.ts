// COUNT, SUM, AVERAGE and CALCULATE, with the aggregate functions that the Calc menu uses.
import { attempt, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { aggregateNamed, type AggregateFunction } from '../../engine/totals/aggregates.ts';
import type { Tagged } from '../../query/operands.ts';
import { parse } from '../../query/syntax/parser.ts';
import { eachRecord, RANGE } from '../clauses/walker.ts';
import { commandTable, type Command } from '../command.ts';
import { Formula } from '../expressions/formula.ts';
import { RunningTotal } from '../expressions/running-total.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { FORMULAS, type Read, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { printedText } from '../values/datum.ts';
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
