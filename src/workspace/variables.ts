// This file handles values that come from outside a condition: --var, and the answers to a query's questions.
import { composed } from '../base/accents.ts';
import { ifPossible, UserError } from '../base/user-error.ts';
import { BLANK_VALUES, type ValueType } from '../base/value.ts';
import { excerpt } from '../base/wording.ts';
import { compileTagged } from '../query/compile.ts';
import { plainValue, typingAdvice } from '../query/conditions/plain-value.ts';
import type { Question } from '../query/library/saved-query.ts';
import type { Tagged } from '../query/operands.ts';
import type { Rules } from '../query/rules.ts';
import { scopeWithoutTables, type Scope, type Variables } from '../query/scope.ts';
import { parse } from '../query/syntax/parser.ts';
import { namesIn, type Name } from '../query/syntax/tree.ts';

/** Each variable's text as it was given, by its name in upper case. */
export type GivenValues = ReadonlyMap<string, string>;

/** Text comes last, since anything can be read as text. */
const TYPES_TO_TRY: readonly ValueType[] = ['N', 'D', 'T', 'L', 'C'];

/** Parses the NAME=VALUE arguments of --var. Throws if one has another form. */
export function parseAssignments(assignments: readonly string[]): GivenValues {
  return new Map(
    assignments.map((assignment) => {
      const [, name, value] = /^([A-Z_]\w*)=(.*)$/is.exec(assignment) ?? [];
      if (name === undefined || value === undefined)
        throw new UserError(`"${excerpt(assignment)}" is not a variable. Write it as NAME=VALUE.`);
      return [name.toUpperCase(), value];
    }),
  );
}

/** Reads text as a value of a type. It is never read as an expression, so text from a script stays text. */
function plainTagged(text: string, type: ValueType, rules: Rules): Tagged | undefined {
  if (type === 'C') return { type, value: composed(text) };
  const expression = plainValue(text, type, rules);
  return (expression && compileTagged(expression, scopeWithoutTables(rules))()) || undefined;
}

/** Reads the answer to a query's question. Throws if it is not a value of the question's type. */
export function answerTo({ name, type }: Question, text: string, rules: Rules): Tagged {
  const answer = plainTagged(text, type, rules);
  if (!answer)
    throw new UserError(`${name} cannot be "${excerpt(text)}". Give ${typingAdvice(type, rules)}.`);
  const isTooLong = type === 'N' && text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length > 15;
  if (isTooLong)
    throw new UserError(
      `${name} has more digits than the limit of 15. Put the number in the condition itself.`,
    );
  return answer;
}

/** Answers a query's questions from --var. Throws if one is not given. */
export function givenAnswers(questions: readonly Question[], given: GivenValues, rules: Rules): Variables {
  return new Map(
    questions.map((question) => {
      const text = given.get(question.name);
      if (text !== undefined) return [question.name, answerTo(question, text, rules)];
      throw new UserError(
        `The query asks for ${question.name}. Give ${typingAdvice(question.type, rules)} with --var ${question.name}=VALUE.`,
      );
    }),
  );
}

function blankOf(type: ValueType): Tagged {
  return { type, value: BLANK_VALUES[type] };
}

/**
 * Returns a blank answer of the right type for each question, so that a query can be checked before it is
 * answered.
 */
export function blankAnswers(questions: readonly Question[]): Variables {
  return new Map(questions.map(({ name, type }) => [name, blankOf(type)]));
}

/**
 * Lists the variables that an expression names: all that are written m->NAME, and bare names that are `known`
 * and are not fields.
 */
export function variablesIn(text: string, scope: Scope, known: { has(name: string): boolean }): string[] {
  const isVariable = ({ alias, name }: Name): boolean =>
    alias === undefined
      ? known.has(name.toUpperCase()) && !scope.current?.table.fieldNamed(name)
      : alias.toUpperCase() === 'M' && !scope.open.some((area) => area.alias === 'M');
  const names = namesIn(parse(text)).filter(isVariable);
  return [...new Set(names.map(({ name }) => name.toUpperCase()))];
}

/** Chooses for each variable the first of its readings with which the expression passes the type check. */
function resolveTypes(
  text: string,
  scope: Scope,
  readings: ReadonlyMap<string, readonly Tagged[]>,
): Map<string, Tagged | null> {
  const variables = new Map<string, Tagged | null>([...readings.keys()].map((name) => [name, null]));
  const fits = (name: string, reading: Tagged): boolean => {
    const tried = new Map([...scope.variables, ...variables, [name, reading]]);
    return Boolean(
      ifPossible(() => compileTagged(text, { ...scope, warn: () => undefined, variables: tried })),
    );
  };
  for (const [name, options] of readings)
    variables.set(name, options.find((reading) => fits(name, reading)) ?? options[0]!);
  return variables;
}

/** Returns the given values that an expression names, each read as the type that its place calls for. */
export function variablesFor(text: string, given: GivenValues, scope: Scope, rules: Rules): Variables {
  if (given.size === 0) return new Map();
  const names = variablesIn(text, scope, given).filter((name) => given.has(name));
  const readingsOf = (value: string): Tagged[] =>
    TYPES_TO_TRY.flatMap((type) => plainTagged(value, type, rules) ?? []);
  return resolveTypes(text, scope, new Map(names.map((name) => [name, readingsOf(given.get(name)!)])));
}

/**
 * Lists the questions that a typed condition asks. Each type is inferred from its place, or from a value
 * given for it.
 */
export function questionsIn(
  condition: string,
  scope: Scope,
  given: GivenValues,
  known: readonly Question[] = [],
): Question[] {
  const typeOf = new Map(known.map(({ name, type }) => [name, type]));
  const names = variablesIn(condition, scope, new Set([...given.keys(), ...typeOf.keys()]));
  const readingsOf = (name: string): Tagged[] => {
    const types = TYPES_TO_TRY.filter(
      (type) => !given.has(name) || plainTagged(given.get(name)!, type, scope.rules),
    );
    return [...(typeOf.has(name) ? [typeOf.get(name)!] : []), ...types].map(blankOf);
  };
  return [...resolveTypes(condition, scope, new Map(names.map((name) => [name, readingsOf(name)])))].map(
    ([name, value]) => ({ name, type: value!.type }),
  );
}
