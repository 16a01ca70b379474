import type { Command } from 'commander';
import { withoutNoise } from '../../base/decimal.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { counted } from '../../base/wording.ts';
import { decodeTextFile } from '../../data/text-file.ts';
import { cellOf, shownCell, type Cell } from '../../engine/rows/columns.ts';
import { jsonText } from '../../exchange/text-formats.ts';
import { compileExpression, compileTagged } from '../../query/compile.ts';
import { rulesOf } from '../../query/rules.ts';
import { scopeWithoutTables, type Scope } from '../../query/scope.ts';
import { parseAssignments, variablesFor } from '../../workspace/variables.ts';
import { withExamples } from '../examples.ts';
import { settingsFor, withSettingOptions, type SettingOptions } from '../open-tables.ts';
import { flush, print, printMessage, printWarning, write } from '../output.ts';

interface Answer {
  readonly type: ValueType;
  readonly cell: Cell;
}

function answerOf(text: string, scope: Scope): Answer {
  const { type, value } = compileTagged(text, scope)() ?? { type: undefined, value: null };
  if (type === undefined) {
    const known = attempt(() => compileExpression(text, scope).type);
    return { type: known instanceof UserError ? 'L' : known, cell: null };
  }
  return {
    type,
    cell:
      typeof value === 'string'
        ? value
        : cellOf(type === 'N' ? withoutNoise(Number(value)) : value, { name: '', type }),
  };
}

function asJson({ type, cell }: Answer): string {
  return `{"type":"${type}","value":${cell === null || type === 'N' || type === 'L' ? cell : jsonText(cell)}}\n`;
}

function forPeople({ type, cell }: Answer, { rules }: Scope): string {
  if (type === 'L' && cell !== null) return cell === 'true' ? '.T.' : '.F.';
  return cell === null && type !== 'D' && type !== 'T'
    ? '.NULL.'
    : shownCell(cell, { name: '', type, decimals: 0 }, rules);
}

/**
 * Gives the lines of standard input. A terminal is answered line by line. Other input is read whole, since only that
 * shows its encoding.
 */
async function* inputLines(): AsyncGenerator<string> {
  if (process.stdin.isTTY) {
    yield* (await import('node:readline')).createInterface({ input: process.stdin });
    return;
  }
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  const text = decodeTextFile(Buffer.concat(chunks)).trimEnd();
  if (text !== '') yield* text.split('\n');
}

async function evaluate(
  typed: string[],
  options: SettingOptions & { readonly json?: boolean },
): Promise<void> {
  const rules = rulesOf(settingsFor('.', options));
  const given = parseAssignments(options.var ?? []);
  const scope = { ...scopeWithoutTables(rules), warn: printWarning };
  let failures = 0;
  for await (const text of typed.length > 0 ? typed : inputLines()) {
    if (text.trim() === '' && typed.length === 0 && !options.json) continue;
    const answer = attempt(() =>
      answerOf(text, { ...scope, variables: variablesFor(text, given, scope, rules) }),
    );
    if (answer instanceof UserError) failures++;
    if (options.json)
      write(answer instanceof UserError ? `${jsonText({ error: answer.message })}\n` : asJson(answer));
    else if (answer instanceof UserError) printMessage(answer.message);
    else print(forPeople(answer, scope));
    flush();
  }
  if (failures > 0 && options.json)
    throw new UserError(`${counted(failures, 'expression')} could not be evaluated.`);
  if (failures > 0) process.exitCode = 1;
}

/** Adds the subcommand "eval". */
export function addEval(program: Command): void {
  const command = program
    .command('eval')
    .description('print the values of expressions; with none, read one a line from standard input')
    .argument('[expression...]')
    .option('--json', 'a line of JSON for each')
    // An expression may start with a minus.
    .allowUnknownOption()
    .action(evaluate);
  withExamples(
    withSettingOptions(command),
    "dbfdesk eval 'CDOW({^2000-01-01})'",
    `dbfdesk eval --json 'TRANSFORM(1234.5, "9,999.99")'`,
  );
}
