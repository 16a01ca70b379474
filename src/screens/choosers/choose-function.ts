import { TYPE_NAMES, VALUE_TYPES, type ValueType } from '../../base/value.ts';
import { compileExpression } from '../../query/compile.ts';
import { argumentNames, nameOf, type FunctionEntry } from '../../query/functions/entry.ts';
import { FUNCTIONS } from '../../query/functions/index.ts';
import type { Parameter } from '../../query/overload.ts';
import type { Builder } from './builder.ts';

/** Describes the argument of a function that the user is asked for. */
export interface ArgumentRequest {
  readonly title: string;
  readonly types: readonly ValueType[];
  /** This says what an empty line does, if the argument is optional. An empty line is returned as the empty string. */
  readonly whenEmpty: string | undefined;
}

/** Holds the ways to ask for an argument. The caller supplies them, since its own popups lead here. */
export interface ArgumentChoosers {
  readonly field: (request: ArgumentRequest) => Promise<string | undefined>;
  readonly value: (request: ArgumentRequest) => Promise<string | undefined>;
}

/** The first argument with one of these names is picked from the fields. The other arguments are typed. */
const SUBJECTS = ['text', 'number', 'date', 'moment', 'value'];

function gives({ overloads }: FunctionEntry, types: readonly ValueType[]): boolean {
  return overloads.some(
    (overload) => overload.gives === 'X' || overload.gives === 'A' || types.includes(overload.gives),
  );
}

function typesOf({ letter }: Parameter, name: string, generic: ValueType | undefined): readonly ValueType[] {
  if (name === 'area' || name === 'alias') return ['C'];
  if (letter === 'X' && generic) return [generic];
  if (letter === 'X' || letter === 'A') return VALUE_TYPES;
  return letter === 'D' || letter === 'T' ? [letter, letter === 'D' ? 'T' : 'D'] : [letter];
}

async function chooseArguments(
  builder: Builder,
  entry: FunctionEntry,
  choosers: ArgumentChoosers,
): Promise<string[] | undefined> {
  const overloads = entry.overloads.filter(({ isTypedOnly }) => !isTypedOnly);
  const { takes } = overloads.reduce((longest, overload) =>
    overload.takes.length > longest.takes.length ? overload : longest,
  );
  const names = argumentNames(entry);
  const fewest = Math.min(
    ...overloads.map((overload) => overload.takes.filter(({ isOptional }) => !isOptional).length),
  );
  const subject = names.findIndex((name) => SUBJECTS.includes(name));
  const args: string[] = [];
  let generic: ValueType | undefined;
  for (let index = 0; index < takes.length || takes.at(-1)?.repeats; index++) {
    const [parameter, name] = [takes[index] ?? takes.at(-1)!, names[index] ?? names.at(-1)!];
    const request = {
      title: `${nameOf(entry)}(${[...args, `<${name}>`].join(', ')})`,
      types: typesOf(parameter, name, generic),
      whenEmpty: index >= fewest ? 'leave it out' : undefined,
    };
    const argument = await (index === subject ? choosers.field(request) : choosers.value(request));
    if (!argument) return argument === '' ? args : undefined;
    if (parameter.letter === 'X') generic ??= compileExpression(argument, builder.scope()).type;
    args.push(argument);
  }
  return args;
}

/** Asks for a function whose result has one of `types`, and then for its arguments. Returns the text of the call. */
export async function chooseFunction(
  builder: Builder,
  types: readonly ValueType[],
  choosers: ArgumentChoosers,
): Promise<string | undefined> {
  const items = FUNCTIONS.filter((entry) => !entry.childAggregate && gives(entry, types)).map((entry) => ({
    label: nameOf(entry),
    aliases: entry.synonyms,
    detail: entry.help,
    note: `${entry.example[0]} gives ${entry.example[1]}`,
    help: `${entry.help}.\n\n${entry.usage}\n\n${entry.example[0]} gives ${entry.example[1]}`,
    value: entry,
  }));
  const title = types.length === 1 ? `Functions that give ${TYPE_NAMES[types[0]!]}` : 'Functions';
  const help =
    'Pick a function, and you are asked for each thing that it needs. Typing searches the descriptions too.';
  for (let entry: FunctionEntry | undefined; ;) {
    entry = await builder.desk.session.pickFrom(title, items, {
      help,
      placement: builder.placement,
      searchesDetails: true,
      current: entry,
    });
    if (!entry) return undefined;
    const args = await chooseArguments(builder, entry, choosers);
    if (args) return `${nameOf(entry)}(${args.join(', ')})`;
  }
}
