// An old report is run by the program's own machine, since its expressions may use variables and call functions.
import { basename } from 'node:path';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Printout } from '../../reports/old/printout.ts';
import { Interrupted } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { hasSubstitution, substituted } from '../source/substitution.ts';
import type { Steps } from '../steps.ts';
import { datumOf, printedText, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';

/** The clauses of REPORT FORM and LABEL FORM that change the layout. */
export interface LayoutClauses {
  readonly heading?: string | undefined;
  readonly isPlain?: boolean | undefined;
  readonly isSummary?: boolean | undefined;
  readonly skipsEject?: boolean | undefined;
}

/** Starts a pass over a report's records. The function that it gives moves to each in turn, and gives false after the last. */
export type ReportRows = () => Steps<() => Steps<boolean>>;

/** An expression of a design is a list of parts, each with the text that is put before its value. */
type Parts = readonly { readonly lead: string; readonly formula: Evaluable }[];

const TOKEN = /"[^"]*"|'[^']*'|;[ \t]*[\r\n]+|[^]/g;

/** Cuts an expression at its commas, which join values with a blank, and its semicolons, which start a new line. */
function splitParts(text: string): { lead: string; text: string }[] {
  const parts = [{ lead: '', text: '' }];
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token)) depth--;
    if (depth === 0 && (token === ',' || token === ';'))
      parts.push({ lead: token === ',' ? ' ' : '\n', text: '' });
    else parts.at(-1)!.text += /^;?[ \t]*[\r\n]/.test(token) ? ' ' : token;
  }
  return parts.filter((part) => part.text.trim() !== '');
}

/** One run of an old design. It evaluates the design's expressions, and names the file in their errors. */
export class ReportRun {
  private readonly parsed = new Map<string, Parts>();

  constructor(
    readonly machine: Machine,
    readonly path: string,
    readonly rows: ReportRows,
    readonly clauses: LayoutClauses,
    readonly printout: Printout,
  ) {}

  /** Evaluates an expression on the current record. An empty one gives empty text. */
  *valueOf(expression: string): Steps<Datum> {
    try {
      const parts = this.partsOf(expression);
      if (parts.length === 1) return yield* parts[0]!.formula.steps();
      let joined = '';
      for (const { lead, formula } of parts) {
        const text = this.textOf(yield* formula.steps()).trim();
        if (text !== '') joined += (joined && lead) + text;
      }
      return datumOf(joined);
    } catch (error) {
      throw this.named(error, expression);
    }
  }

  /** Gives a value's text as ? prints it. */
  textOf(value: Datum): string {
    return printedText(value, this.machine.settings);
  }

  /** Puts the design's name and an expression before an error's message. An error in a function has its own place. */
  named(error: unknown, expression: string): unknown {
    if (!(error instanceof UserError) || error instanceof PlacedError || error instanceof Interrupted)
      return error;
    return new UserError(
      `${reasonOf(error)} It is in ${basename(this.path)}, at: ${excerpt(expression, 120)}`,
      error.kind,
    );
  }

  /** Visits each of the report's records. */
  *eachRow(visit: () => Steps): Steps {
    const next = yield* this.rows();
    for (let count = 1; yield* next(); count++) {
      yield* visit();
      if (count % 64 === 0) yield 0;
    }
  }

  private partsOf(expression: string): Parts {
    const { machine, parsed } = this;
    const known = parsed.get(expression);
    if (known) return known;
    const varies = hasSubstitution(expression);
    const parts = splitParts(
      varies ? substituted(expression, (name) => machine.calls.variable(name), false) : expression,
    ).map(({ lead, text }) => ({
      lead,
      formula: machine.formula(text),
    }));
    if (!varies) parsed.set(expression, parts);
    return parts;
  }
}
