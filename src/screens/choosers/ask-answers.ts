import { UserError } from '../../base/user-error.ts';
import { typingAdvice } from '../../query/conditions/plain-value.ts';
import type { Question, SavedQuery } from '../../query/library/saved-query.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Variables } from '../../query/scope.ts';
import { answerTo, givenAnswers } from '../../workspace/variables.ts';
import type { Desk } from '../desk/desk.ts';
import type { Builder } from './builder.ts';

/**
 * Returns the answer to one question of a query. It comes from --var if that gives one. A playing macro is never
 * asked.
 */
export async function askAnswer(
  { session, workspace, options }: Desk,
  question: Question,
  title: string,
): Promise<Tagged | undefined> {
  const { settings } = workspace;
  if (options.isUnattended || options.given.has(question.name))
    return givenAnswers([question], options.given, settings).get(question.name) ?? undefined;
  const help = `The query asks for ${question.name} each time that it runs. On the command line, --var ${question.name}=VALUE gives it.`;
  return session.askUnderMenu(
    {
      title,
      help,
      variable: question.name,
      note: `Type ${typingAdvice(question.type, settings)}.`,
    },
    (text) => answerTo(question, text, settings),
  );
}

/** Asks each question that `known` does not answer. */
export async function askAnswers(
  desk: Desk,
  query: Pick<SavedQuery, 'name' | 'questions'>,
  known: Variables = new Map(),
): Promise<Variables | undefined> {
  const answers = new Map(known);
  for (const question of query.questions.filter(({ name }) => !known.has(name))) {
    const answer = await askAnswer(desk, question, `${query.name || 'The query'} asks for ${question.name}`);
    if (!answer) return undefined;
    answers.set(question.name, answer);
  }
  return answers;
}

/** Asks for the name of a value that is to be asked for at each run. `clashes` tells a name that has another type. */
export function askQuestionName(
  { desk, placement }: Builder,
  clashes: (name: string) => boolean,
): Promise<string | undefined> {
  const prompt = {
    title: 'Name of the value to ask for',
    help: 'The query will ask for this value each time that it runs. On the command line, --var NAME=VALUE gives it.',
    placement,
    note: 'One word, such as START',
  };
  return desk.session.ask(prompt, (text) => {
    const word = text.trim().toUpperCase();
    if (!/^[A-Z_]\w*$/.test(word))
      throw new UserError('Use one word of letters and digits that starts with a letter.');
    if (clashes(word))
      throw new UserError(`${word} is asked for already, as another type. Choose another name.`);
    return word;
  });
}
