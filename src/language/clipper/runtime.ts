// What a Clipper program has beyond the machine's own state, and the services that all of its library uses.
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Filter } from '../../engine/work-area.ts';
import type { FunctionEntry } from '../../query/functions/entry.ts';
import type { Tagged } from '../../query/operands.ts';
import { call } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { needs, type Box, type Datum, type Plain } from '../values/datum.ts';
import { boxed, Callable, type Instance } from '../values/instance.ts';
import type { Argument } from './values.ts';

/** The body of a function of Clipper's library. It has `steps` if it may have to wait. */
export interface ClipperBody {
  readonly run?: (runtime: Runtime, ...args: Argument[]) => Plain;
  readonly steps?: (runtime: Runtime, ...args: Argument[]) => Steps<Plain>;
}

/** A function of Clipper's library. */
export type ClipperFunction = FunctionEntry<ClipperBody>;

/** The state of a READ that is running. */
export interface ActiveRead {
  get: Instance | undefined;
  isKilled: boolean;
}

/** The state of a running Clipper program. */
export class Runtime {
  errorBlock: Callable | undefined;
  /** The number of error handlers that are running. */
  handlerDepth = 0;
  /** The answer of NETERR(). */
  hasNetError = false;
  /** The name of the driver that new indexes are made for. */
  driver = 'DBFNTX';
  /** The colours of SETCOLOR after the first two, which the screen itself holds. */
  moreColors = ['N/N', 'N/N', 'N/W'];
  /** The list of SETCOLOR while COLORSELECT has put another of its colours in use. */
  selectedFrom: string | undefined;
  /** The place that DEVPOS chose on the paper, until something is written there. */
  printerPlace: { readonly row: number; readonly column: number } | undefined;
  read: ActiveRead = { get: undefined, isKilled: false };
  readonly filters = new WeakMap<Filter, Callable>();
  /** The areas whose table was opened with SHARED. */
  readonly sharedAreas = new WeakSet<Pointer>();
  /** The first and the last key that ORDSCOPE has set for each area's orders, by the order's name. */
  readonly scopes = new WeakMap<Pointer, Map<string, readonly (Tagged | undefined)[]>>();
  /** The blocks of SETKEY, by the key's code. */
  readonly keyBlocks = new Map<number, Callable>();
  /** The values of the options of SET() that nothing else holds. */
  readonly options = new Map<string, Datum>();

  /** The pieces of text that TOKENINIT found, and the index of the one that TOKENNEXT gives next. */
  tokens: { readonly all: readonly string[]; next: number } = { all: [], next: 0 };
  /** The lines of the text file that FT_FUSE opened, and the number of the current one. */
  textFile: { readonly lines: readonly string[]; current: number } = { lines: [], current: 1 };

  /** `usualErrorBlock` stands for the handler of a program that has set none. `callByName` calls any function, and is passed in since the library imports this file. */
  constructor(
    readonly machine: Machine,
    readonly usualErrorBlock: Callable,
    readonly callByName: (name: string, args: readonly Datum[]) => Steps<Datum>,
  ) {}

  /** Runs steps with other local variables, as a macro does, which sees none. */
  *withLocals<T>(locals: Map<string, Box> | undefined, work: () => Steps<T>): Steps<T> {
    const { frame } = this.machine.calls;
    const own = frame.locals;
    frame.locals = locals;
    try {
      return yield* work();
    } finally {
      frame.locals = own;
    }
  }

  /** Evaluates text as the macro operator does. */
  evaluate(text: string): Steps<Datum> {
    return this.withLocals(undefined, () => this.machine.formula(text).steps());
  }

  /** Runs a command that every dialect has. It sees `values` as _1, _2 and so on, so that they are never read as code. */
  command(text: string, ...values: Plain[]): Steps {
    const { machine } = this;
    const line = {
      path: machine.calls.frame.line?.path,
      number: machine.calls.frame.line?.number ?? 0,
      text,
    };
    return this.withLocals(new Map(boxed(values).map((box, index) => [`_${index + 1}`, box])), function* () {
      const steps = machine.language.statementOf(machine, line, text)();
      if (steps) yield* steps;
    });
  }

  /** Calls a code block, or the program's routine that text names. */
  invoke(code: Datum | undefined, ...args: Plain[]): Steps<Datum> {
    if (code instanceof Callable) return code.call(undefined, boxed(args));
    if (code?.type !== 'C') throw needs('A code block', code);
    const name = String(code.value).replace(/\(.*/, '').trim();
    return call(this.machine, this.machine.loader.routineNamed(name), boxed(args));
  }
}
