// This file has the line on which a value is typed. It says how the text is being read, and one key switches to another
// reading.
import { attempt, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import type { PeriodEnd } from '../../query/conditions/periods.ts';
import { typingAdvice } from '../../query/conditions/plain-value.ts';
import { listReadingsOf, periodReadingOf, readingsOf } from '../../query/conditions/typed-value.ts';
import type { Handlers } from '../../widgets/layer.ts';
import type { LineEditor } from '../../widgets/line-editor.ts';
import type { Builder } from './builder.ts';

/** Says what the value line asks for. */
export interface ValueRequest {
  readonly title: string;
  /** The value may have any of these types. The first that fits the text is taken, and the text type is tried last. */
  readonly types: readonly ValueType[];
  readonly proposed?: string | undefined;
  readonly isList?: boolean;
  /** This says what an empty line does, such as "leave it out". Without it an empty line has no special meaning. */
  readonly whenEmpty?: string | undefined;
  /** This is given if letter case can be ignored. A key on the line switches it. */
  readonly letterCase?: { isIgnored: boolean } | undefined;
  /** If this is given, a period such as 1997 can be typed for a date. It gives these of its days. */
  readonly periodEnd?: PeriodEnd | undefined;
  /** The value is compared with this expression, whose own values can be offered. */
  readonly left?: string | undefined;
}

/** Says what the value line asks for, and what it offers. */
export interface ValueLineOptions extends ValueRequest {
  /** These open popups, and resolve to text to put on the line. */
  readonly offers: {
    readonly choices: () => Promise<string | undefined>;
    readonly functions: () => Promise<string | undefined>;
  };
}

interface Interpretation {
  readonly expressions: string[];
  readonly meaning: string;
}

const HELP = `Type the value as you would write it: text without quotes, a number such as $12,500.50, or a date such as 1/31/89.

A date can also be a period: 1997, March 1997, Q1 1997, last year, this month or last 30 days. One that is named from today stays so in a saved query.

An expression such as ORDERED+10 works too. The line below the value says how it is being read. When it can be read in two ways, as with a word that is also the name of a field, you can switch between them.`;

function interpretationsOf(
  text: string,
  { types, isList, periodEnd }: ValueLineOptions,
  builder: Builder,
): Interpretation[] {
  const scope = builder.scope();
  const period = periodEnd && types.includes('D') ? periodReadingOf(text, periodEnd, scope) : undefined;
  if (period) return [period];
  const read = (type: ValueType): Interpretation[] =>
    isList
      ? listReadingsOf(text, type, scope)
      : readingsOf(text, type, scope).map(({ expression, meaning }) => ({
          expressions: [expression],
          meaning,
        }));
  const fitting = types
    .toSorted((a, b) => Number(a === 'C') - Number(b === 'C'))
    .map((type) => attempt(() => read(type)));
  return fitting.find((ways): ways is Interpretation[] => !(ways instanceof UserError)) ?? read(types[0]!);
}

/** Shows the value line, and returns the values as expressions. An optional value that is left empty gives none. */
export function askValues(builder: Builder, options: ValueLineOptions): Promise<string[] | undefined> {
  const { session } = builder.desk;
  const { types, isList, whenEmpty, letterCase, offers } = options;
  /** This is the text for which the user has switched to the second reading. */
  let switched: string | undefined;
  const ways = (text: string): Interpretation[] =>
    switched === text
      ? interpretationsOf(text, options, builder).toReversed()
      : interpretationsOf(text, options, builder);
  const waysSoFar = (text: string): Interpretation[] => {
    const found = attempt(() => ways(text));
    return found instanceof UserError ? [] : found;
  };

  const note = (text: string): string => {
    const [way, other] = waysSoFar(text);
    const [key] = session.keymap.keysFor('input', 'value.reading');
    const anyCase = letterCase?.isIgnored ? ', in any letter case' : '';
    if (way) return `Read as ${way.meaning}${anyCase}${other ? `\n${key} reads it as ${other.meaning}` : ''}`;
    const advice = types.length > 2 ? 'a value' : typingAdvice(types[0]!, builder.scope().rules);
    const periods =
      options.periodEnd && types.includes('D') ? ', or a period such as 1997, last year or last 30 days' : '';
    return `Type ${advice}${periods}${isList ? ', then a comma and a blank before each further one' : ''}${whenEmpty ? `, or nothing to ${whenEmpty}` : ''}${anyCase}.`;
  };

  const commands = (line: LineEditor): Handlers => {
    const insertFrom = (offer: () => Promise<string | undefined>) => (): void =>
      session.start(async () => {
        const text = await offer();
        if (text !== undefined) line.insert(isList && /[^,;\s]$/.test(line.text) ? `, ${text}` : text);
      });
    return {
      'value.choices': { run: insertFrom(offers.choices), hint: 'Choices' },
      'value.functions': { run: insertFrom(offers.functions) },
      ...(waysSoFar(line.text).length > 1 && {
        'value.reading': {
          run: () => (switched = switched === line.text ? undefined : line.text),
          hint: 'Other reading',
        },
      }),
      ...(letterCase && {
        'value.case': {
          run: () => (letterCase.isIgnored = !letterCase.isIgnored),
          hint: letterCase.isIgnored ? 'Heed case' : 'Any case',
        },
      }),
    };
  };

  const prompt = {
    title: options.title,
    proposed: options.proposed,
    placement: builder.placement,
    help: HELP,
    note,
    commands,
  };
  return session.ask(prompt, (text) => (whenEmpty && text.trim() === '' ? [] : ways(text)[0]!.expressions));
}
