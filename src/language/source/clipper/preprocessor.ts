// Clipper's preprocessor works on tokens. Its constants heed letter case, and a program can define commands of its own.
import { attempt, UserError } from '../../../base/user-error.ts';
import { reasonOf } from '../../../query/expression-error.ts';
import { LimitError } from '../../../query/limits.ts';
import type { Place } from '../../errors.ts';
import { isKeyword } from '../keywords.ts';
import type { SourceLine } from '../lines.ts';
import { DEEPEST_INCLUDE, type CheckedLine } from '../preprocess.ts';
import { Rule } from './rule.ts';
import { STANDARD_COMMANDS, STANDARD_RULE } from './standard-commands.ts';
import { standardHeader } from './standard-headers.ts';
import { endOfBrackets, splitAt, textOf, tokensOf, type Token } from './tokens.ts';

interface Definition {
  readonly parameters: readonly string[] | undefined;
  readonly tokens: readonly Token[];
}

/** One line may be rewritten this many times, and grow to this many tokens. */
const [MOST_REWRITES, MOST_TOKENS] = [2000, 20_000];
/** These commands may be followed by a parenthesis. After any other name, one starts a call. */
const BEFORE_VALUE =
  'IF ELSEIF CASE WHILE RETURN SELECT CLOSE SEEK FIND RUN WAIT ACCEPT INPUT REPLACE SUM AVERAGE CREATE LIST DISPLAY DO'.split(
    ' ',
  );
/** Whatever follows one of these words is a remark, even if it stands in parentheses. */
const BEFORE_REMARK = ['ENDIF', 'ENDDO', 'ENDCASE'];
const AFTER_OPERAND = /^([-+*/%^:]?=|\*\*=|->|:|\+\+|--|\(|\[)$/;

const HEADER_FOLDERS = ['', 'include/', 'inc/', 'ch/', '../include/', '../inc/', '../ch/'];

let standardRules: readonly Rule[] | undefined;

/** Tells whether a statement is an expression, such as a call or an assignment, and not a command. */
function isExpression(tokens: readonly Token[]): boolean {
  const [first, second] = tokens as [Token, Token?];
  if (first.kind !== 'name') return !/^[@?!=]/.test(first.text);
  if (!second || !AFTER_OPERAND.test(second.text)) return false;
  const word = first.text.toUpperCase();
  if (second.text === '(' && BEFORE_REMARK.some((closer) => isKeyword(word, closer))) return false;
  if (
    word === 'IF' &&
    second.text === '(' &&
    splitAt(tokens.slice(2, endOfBrackets(tokens, 1) - 1), ',').length === 3
  )
    return endOfBrackets(tokens, 1) === tokens.length;
  const mayStartValue = /^(\(|\+\+|--)$/.test(second.text) && tokens.length > 2 && tokens[2]!.text !== ')';
  return !((mayStartValue || word === 'RETURN') && BEFORE_VALUE.some((command) => isKeyword(word, command)));
}

/** Gives a statement's text. The value in `IF ++n > 3` gets parentheses, or IF would be read as the variable to increase. */
function statementText(tokens: readonly Token[], isCommand: boolean): string {
  return isCommand && tokens[0]!.kind === 'name' && /^(\+\+|--)$/.test(tokens[1]?.text ?? '')
    ? `${tokens[0]!.text} (${textOf(tokens.slice(1))})`
    : textOf(tokens);
}

/** Carries out the directives and the commands of one file, and of the files that it includes. */
export class ClipperPreprocessor {
  private readonly definitions = new Map<string, Definition>();
  /** The rules of both kinds, with the newest first. */
  private readonly commands = [
    ...(standardRules ??= STANDARD_COMMANDS.map((text) => new Rule(text, false)).reverse()),
  ];
  private readonly translations: Rule[] = [];
  /** Says, for each open #ifdef, whether its present branch is taken. */
  private readonly branches: boolean[] = [];
  private rewrites = 0;

  /** `include` gives the lines of the file that a line names. */
  constructor(private readonly include: (name: string, from: Place) => SourceLine[]) {
    for (const line of ['#define __CLIPPER__ 1', ...standardHeader('set.ch')!])
      this.define(line.slice('#define '.length));
  }

  run(lines: readonly SourceLine[], depth = 0): CheckedLine[] {
    const own = depth === 0 && lines[0] ? this.ownStandardLines(lines[0]) : [];
    return [...own, ...lines].flatMap((line) => {
      this.rewrites = 0;
      const outcome = attempt(() => this.take(line, depth));
      return outcome instanceof UserError ? { ...line, fault: reasonOf(outcome) } : outcome;
    });
  }

  /** A std.ch beside the sources was given to the compiler for every file. Only what it adds to Clipper's own is taken. */
  private ownStandardLines(from: Place): SourceLine[] {
    const lines = attempt(() => this.include('std.ch', from));
    const isAdded = ({ text }: SourceLine): boolean =>
      /^#\s*(define|x?trans|x?command)/i.test(text) && !STANDARD_RULE.test(text);
    return lines instanceof UserError ? [] : lines.filter(isAdded);
  }

  private take(line: SourceLine, depth: number): CheckedLine[] {
    const [, word, rest = ''] = /^#\s*(\w+)\s*(.*)$/.exec(line.text) ?? [];
    const is = (directive: string): boolean => isKeyword(word?.toUpperCase() ?? '', directive);
    const { branches } = this;
    if (is('IFDEF') || is('IFNDEF')) branches.push(this.definitions.has(rest.trim()) === is('IFDEF'));
    else if (is('ELSE') && branches.length > 0) branches.push(!branches.pop());
    else if (is('ENDIF')) branches.pop();
    else if (branches.includes(false) || is('STDOUT')) return [];
    else if (word === undefined)
      return line.textLines ? [line] : this.statements(line, tokensOf(line.text), depth);
    else if (is('DEFINE')) this.define(rest);
    else if (is('UNDEF')) this.definitions.delete(rest.trim());
    else if (is('COMMAND') || is('XCOMMAND')) this.commands.unshift(new Rule(rest, is('XCOMMAND')));
    else if (is('TRANSLATE') || is('XTRANSLATE')) this.translations.unshift(new Rule(rest, is('XTRANSLATE')));
    else if (is('INCLUDE')) return this.included(rest.replace(/^["'<[]|["'>\]].*$/g, ''), line, depth);
    else
      throw new UserError(
        is('ERROR') ? `The program says: ${rest}` : `The directive #${word} is not supported.`,
        'unsupported',
      );
    return [];
  }

  /** An application's own copy of a header is preferred, and its std.ch has been read already. */
  private included(name: string, line: SourceLine, depth: number): CheckedLine[] {
    if (depth >= DEEPEST_INCLUDE)
      throw new UserError(`#include is nested past the limit of ${DEEPEST_INCLUDE} files.`);
    if (/\bstd\.ch$/i.test(name)) return [];
    const own = attempt(() => this.include(name, line));
    const lines =
      own instanceof UserError
        ? (standardHeader(name)?.map((text) => ({ ...line, text })) ?? this.headerNearby(name, line))
        : own;
    if (!lines) throw own as UserError;
    return this.run(lines, depth + 1);
  }

  /** The compiler was told where the headers are, and nothing in the sources says so. The usual places are tried. */
  private headerNearby(name: string, from: Place): SourceLine[] | undefined {
    const bare = name.replace(/.*[\\/:]/, '');
    for (const folder of HEADER_FOLDERS) {
      const lines = attempt(() => this.include(folder + bare, from));
      if (!(lines instanceof UserError)) return lines;
    }
    return undefined;
  }

  private define(text: string): void {
    const [, name = '', list, body = ''] = /^(\w+)(?:\(([^)]*)\))?\s*(.*)$/.exec(text) ?? [];
    this.definitions.set(name, {
      parameters: list === undefined ? undefined : (list.match(/\w+/g) ?? []),
      tokens: tokensOf(body),
    });
  }

  /** Rewrites a line until no constant and no rule applies, and gives its statements. */
  private statements(line: SourceLine, tokens: readonly Token[], depth: number): CheckedLine[] {
    const parts = /^(RUN\b|!|SET\s+PATH|#)/i.test(textOf(tokens.slice(0, 2)))
      ? [[...tokens]]
      : splitAt(tokens, ';');
    return parts.flatMap((part) => {
      if (part[0]?.text === '#') {
        if (!/^#\s*\w/.test(textOf(part))) throw new UserError('The name of a directive is missing after #.');
        return this.take({ ...line, text: textOf(part) }, depth);
      }
      let [done, next]: [Token[], Token[] | undefined] = [part, part];
      while (next) {
        if (++this.rewrites > MOST_REWRITES || next.length > MOST_TOKENS)
          throw new LimitError('A #define or a rule rewrites this line without end. Check the definitions.');
        if (next !== part && splitAt(next, ';').length > 1) return this.statements(line, next, depth);
        done = next;
        next =
          done.length === 0
            ? undefined
            : (this.defined(done) ?? this.translated(done) ?? this.commanded(done));
      }
      if (done.length === 0) return [];
      const isCommand = !isExpression(done);
      return { ...line, text: statementText(done, isCommand), isExpression: !isCommand };
    });
  }

  /** Replaces each defined name once. Gives undefined if there is none. */
  private defined(tokens: readonly Token[]): Token[] | undefined {
    const result: Token[] = [];
    let isChanged = false;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at]!;
      const definition = this.definitions.get(token.text);
      const parameters = definition?.parameters;
      const end = parameters && tokens[at + 1]?.text === '(' ? endOfBrackets(tokens, at + 1) : undefined;
      const args = end === undefined ? [] : splitAt(tokens.slice(at + 2, end - 1), ',');
      if (!definition || (parameters && args.length !== Math.max(1, parameters.length))) {
        result.push(token);
        continue;
      }
      const body = definition.tokens.flatMap((one) => args[parameters?.indexOf(one.text) ?? -1] ?? one);
      result.push(...body.map((one, index) => (index === 0 ? { ...one, isSpaced: token.isSpaced } : one)));
      [at, isChanged] = [(end ?? at + 1) - 1, true];
    }
    return isChanged ? result : undefined;
  }

  private translated(tokens: readonly Token[]): Token[] | undefined {
    for (let at = 0; at < tokens.length; at++)
      for (const rule of this.translations) {
        const result = rule.apply(tokens, at, false);
        if (result) return result;
      }
    return undefined;
  }

  private commanded(tokens: readonly Token[]): Token[] | undefined {
    if (tokens[0]!.kind === 'name' && /^([-+*/:]?=|->)$/.test(tokens[1]?.text ?? '')) return undefined;
    for (const rule of this.commands) {
      const result = rule.apply(tokens, 0, true);
      if (result) return result;
    }
    return undefined;
  }
}
