// This file joins Clipper's parser, statements and library to a machine.
import { stepless } from '../../base/job.ts';
import type { Filter } from '../../engine/work-area.ts';
import type { FunctionDescription } from '../../query/functions/entry.ts';
import type { Checking } from '../../query/scope.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import type { Typed } from '../../query/typed.ts';
import { Formula } from '../expressions/formula.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { FrontEnd } from '../runtime/front-end.ts';
import type { Line, Statement } from '../source/blocks.ts';
import { endOfBrackets, tokensOf } from '../source/clipper/tokens.ts';
import type { ProgramFile } from '../source/program-file.ts';
import { substituted } from '../source/substitution.ts';
import { Halt, runNow, type Steps } from '../steps.ts';
import { asText, isTrue, type Box } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { List } from '../values/list.ts';
import { callByName } from './calls.ts';
import { recover, usualAnswer } from './error-objects.ts';
import { ClipperChecker } from './expressions.ts';
import { libraryFunction } from './library.ts';
import { parseClipper } from './parser.ts';
import { BuiltInBlock, type PlaceReference } from './places.ts';
import { Runtime } from './runtime.ts';
import { readClipperStatement } from './statements.ts';

/** These commands take only expressions, in which & is an operator. In any other, it puts text into the line. */
const TAKES_EXPRESSIONS = /^(@|RETU|LOCAL|STATIC|SEEK|WAIT|ACCEPT|MENU)/i;

/** Runs programs by the rules of Clipper Summer '87 and 5. */
export class ClipperFrontEnd implements FrontEnd {
  readonly parse = parseClipper;
  private readonly runtime: Runtime;

  constructor(private readonly machine: Machine) {
    this.runtime = new Runtime(
      machine,
      new BuiltInBlock((error) => stepless(() => usualAnswer(error))),
      (name, args) => callByName(this.runtime, name, args),
    );
    machine.calls.memory.provide('GETLIST', new List());
  }

  check(tree: Tree, checking: Checking): Typed | undefined {
    return new ClipperChecker(this.runtime, checking).check(tree);
  }

  place(text: string, tree: Tree): () => Steps<Holder> {
    const reference = new Formula(this.machine, text, {
      kind: 'construct',
      form: 'reference',
      name: '',
      parts: [tree],
      at: tree.at,
      end: tree.end,
    });
    return function* () {
      return ((yield* reference.steps()) as PlaceReference).holder;
    };
  }

  substitutesIn(line: Line, text: string): boolean {
    return !line.isExpression && !line.role && !TAKES_EXPRESSIONS.test(text);
  }

  /** Reads a statement that means something else in Clipper, or gives undefined. */
  read(reader: Reader): Statement | undefined {
    const statement = readClipperStatement(reader, this.runtime);
    if (statement) reader.end();
    return statement;
  }

  functionNamed(name: string): FunctionDescription | undefined {
    return libraryFunction(name);
  }

  passes(filter: Filter): boolean | undefined {
    const block = this.runtime.filters.get(filter);
    return block && isTrue(runNow(block.call(undefined, [])));
  }

  recover(error: unknown): Steps<'retry' | 'next' | undefined> {
    return recover(this.runtime, error);
  }

  *start(file: ProgramFile, args: readonly Box[]): Steps {
    const { machine } = this;
    const handlers = file.routines.get('ERRORSYS') ?? this.handlerFile()?.routines.get('ERRORSYS');
    try {
      // Clipper binds F1 to a procedure named HELP without being asked.
      if (file.routines.has('HELP') || machine.folders.find('help', ['.prg']))
        yield* this.runtime.evaluate('__SETKEY(28, "HELP")');
      if (handlers) yield* call(machine, handlers, []);
      yield* call(machine, file.entry, args);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
    }
    for (const routine of machine.calls.exitRoutines) yield* call(machine, routine, []);
  }

  /** An application that sets up its own handling of errors does so in errorsys.prg, which nothing calls by name. */
  private handlerFile(): ProgramFile | undefined {
    const { folders, loader } = this.machine;
    return folders.find('errorsys', ['.prg']) ? loader.load('errorsys') : undefined;
  }

  expanded(text: string): string {
    const { machine } = this;
    const tokens = tokensOf(text);
    const start = tokens.findIndex((token, index) => token.text === '&' && tokens[index + 1]?.text === '(');
    if (start < 0) return substituted(text, (name) => machine.calls.variable(name), true).trim();
    const end = tokens[endOfBrackets(tokens, start + 1) - 1]!.at + 1;
    const value = asText(machine.formula(text.slice(tokens[start + 1]!.at, end)).now());
    return `${this.expanded(text.slice(0, tokens[start]!.at))}${tokens[start]!.isSpaced ? ' ' : ''}${value} ${this.expanded(text.slice(end))}`.trim();
  }
}
