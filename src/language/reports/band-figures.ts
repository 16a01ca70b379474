// Keeps what a FoxPro report remembers from record to record: its variables, its totals and the values last printed.
import { aggregateNamed } from '../../engine/totals/aggregates.ts';
import type {
  Band,
  BandReport,
  Calculation,
  ReportField,
  ReportVariable,
  Reset,
} from '../../reports/old/old-design.ts';
import { RunningTotal } from '../expressions/running-total.ts';
import type { Steps } from '../steps.ts';
import { datumOf, type Datum } from '../values/datum.ts';
import type { ReportRun } from './report-run.ts';

/** Gives every band of a report, from the top of the design down. */
export function bandsIn(design: BandReport): Band[] {
  const { title, pageHeader, columnHeader, groups, details, columnFooter, pageFooter, summary } = design;
  const ofGroups = groups.flatMap(({ header, footer }) => [header, footer]);
  return [
    title,
    pageHeader,
    columnHeader,
    ...ofGroups,
    ...details.flatMap(({ header, band, footer }) => [header, band, footer]),
    columnFooter,
    pageFooter,
    summary,
  ].filter((band) => band !== undefined);
}

/** The variables and totals of one run. The variables are the program's own, so that its functions can use them. */
export class BandFigures {
  private readonly totalled: readonly ReportField[];
  private readonly totals = new Map<Calculation, RunningTotal>();
  private readonly lastPrinted = new Map<ReportField, string>();
  private readonly madeVariables: readonly ReportVariable[];

  constructor(
    private readonly design: BandReport,
    private readonly run: ReportRun,
  ) {
    this.totalled = bandsIn(design)
      .flatMap(({ objects }) => objects)
      .filter((object): object is ReportField => object.kind === 'field' && object.aggregate !== undefined);
    this.madeVariables = design.variables.filter(
      ({ name }) => run.machine.calls.variable(name) === undefined,
    );
  }

  /** Gives every variable its first value. Each exists before any is evaluated, since one may name a later one. */
  *start(): Steps {
    for (const { name } of this.madeVariables) this.run.machine.calls.boxNamed(name).value = datumOf(0);
    yield* this.reset(() => true);
  }

  /** Starts again each total, variable and repeated value whose time has come. */
  *reset(isDue: (reset: Reset) => boolean): Steps {
    for (const field of this.totalled) if (isDue(field.reset)) this.totals.delete(field);
    for (const field of this.lastPrinted.keys())
      if (field.repeatsAfter!.some(isDue)) this.lastPrinted.delete(field);
    for (const variable of this.design.variables.filter(({ reset }) => isDue(reset))) {
      this.totals.delete(variable);
      this.run.machine.calls.boxNamed(variable.name).value = yield* this.run.valueOf(variable.initial);
    }
  }

  /** Takes the current record into the variables, in their order, and then into the totals. With `detail`, only those that are kept for that band take it, and otherwise only the others. */
  *takeRecord(detail?: Reset): Steps {
    const takes = ({ reset }: Calculation): boolean =>
      detail ? reset === detail : !String(reset).startsWith('detail');
    for (const variable of this.design.variables) {
      if (!takes(variable)) continue;
      const box = this.run.machine.calls.boxNamed(variable.name);
      if (variable.aggregate === 'SUM' || variable.aggregate === 'CNT')
        box.value = yield* this.increased(variable, box.value ?? null);
      else if (variable.aggregate) box.value = (yield* this.add(variable)).result;
      else if (variable.expression !== '') box.value = yield* this.run.valueOf(variable.expression);
    }
    for (const field of this.totalled) if (takes(field)) yield* this.add(field);
  }

  /** Gives the total of a field so far. */
  totalOf(field: ReportField): Datum {
    return this.totals.get(field)?.result ?? datumOf(0);
  }

  /** Says whether a field leaves this text out because it printed it last time too. */
  isRepeat(field: ReportField, text: string): boolean {
    if (!field.repeatsAfter) return false;
    const last = this.lastPrinted.get(field);
    this.lastPrinted.set(field, text);
    return last === text;
  }

  /** Removes the variables that the report made, and that are marked to be released after it. */
  release(): void {
    const { memory } = this.run.machine.calls;
    for (const { name, isReleased } of this.madeVariables) if (isReleased) memory.release(memory.slot(name));
  }

  /** A sum or a count goes on from the variable's present value, which is its first one or what a function stored. */
  private *increased({ aggregate, expression, name }: ReportVariable, before: Datum): Steps<Datum> {
    const value = aggregate === 'CNT' ? datumOf(1) : yield* this.run.valueOf(expression);
    const sum = new RunningTotal(this.run.machine, {
      kind: aggregateNamed('SUM'),
      title: `The variable ${name}`,
    });
    try {
      sum.add(value);
      sum.add(before?.type === 'N' ? before : null);
    } catch (error) {
      throw this.run.named(error, expression);
    }
    return sum.result;
  }

  private *add(calculation: Calculation): Steps<RunningTotal> {
    const { aggregate, expression } = calculation;
    const isCount = aggregate === 'CNT';
    const kind = aggregateNamed(isCount ? 'SUM' : aggregate!);
    const total =
      this.totals.get(calculation) ?? new RunningTotal(this.run.machine, { kind, title: 'A total' });
    this.totals.set(calculation, total);
    const value = isCount ? datumOf(1) : yield* this.run.valueOf(expression);
    try {
      total.add(value);
    } catch (error) {
      throw this.run.named(error, expression);
    }
    return total;
  }
}
