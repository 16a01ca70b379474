// A Clipper program sees an error as an object, which goes to the block of ERRORBLOCK.
import type { ErrorKind } from '../../base/error-kinds.ts';
import { UserError } from '../../base/user-error.ts';
import { LimitError } from '../../query/limits.ts';
import { Interrupted, ProgramError } from '../errors.ts';
import type { Frame } from '../runtime/frame.ts';
import { Halt, type Pause, type Steps } from '../steps.ts';
import { datumOf, kindOf, type Datum, type Plain } from '../values/datum.ts';
import { asInstance, boxed, Instance } from '../values/instance.ts';
import type { Runtime } from './runtime.ts';
import { listOf } from './values.ts';

/** The general code and the description of each kind of error. */
const KINDS = {
  argument: [1, 'Argument error'],
  bound: [2, 'Bound error'],
  zeroDivisor: [5, 'Zero divisor'],
  noMethod: [13, 'No exported method'],
  noVariable: [14, 'Variable does not exist'],
  noAlias: [15, 'Alias does not exist'],
  noProperty: [16, 'No exported variable'],
  aliasInUse: [18, 'Alias already in use'],
  open: [21, 'Open error'],
  dataType: [33, 'Data type error'],
  dataWidth: [34, 'Data width error'],
  noTable: [35, 'Workarea not in use'],
  noOrder: [36, 'Workarea not indexed'],
  shared: [37, 'Exclusive required'],
  readOnly: [39, 'Write not allowed'],
} as const;

/** What is known of an error, in Clipper's terms. `facts` are further properties of its object. */
export interface Fault {
  readonly kind: keyof typeof KINDS;
  readonly subCode: number;
  readonly operation?: string;
  readonly args?: readonly Plain[];
  readonly facts?: Readonly<Record<string, Plain>>;
}

const OF_DRIVER = { subSystem: 'DBFNTX' };
const OF_AREA = { subSystem: 'DBCMD' };
const OF_FILE = { ...OF_DRIVER, canRetry: true, canDefault: true };

const ALIAS_IN_USE: Fault = { kind: 'aliasInUse', subCode: 1011, facts: OF_AREA };

/** Clipper's terms for the errors of the commands that all dialects share. */
const SHARED_FAULTS: Readonly<Partial<Record<ErrorKind, Fault>>> = {
  noTable: { kind: 'open', subCode: 1001, facts: { ...OF_FILE, osCode: 2 } },
  noIndex: { kind: 'open', subCode: 1003, facts: { ...OF_FILE, osCode: 2 } },
  emptyArea: { kind: 'noTable', subCode: 2001, facts: OF_AREA },
  aliasInUse: ALIAS_IN_USE,
  tableOpen: ALIAS_IN_USE,
  noAlias: { kind: 'noAlias', subCode: 1002 },
  noOrder: { kind: 'noOrder', subCode: 1201, facts: OF_DRIVER },
  fieldType: { kind: 'dataType', subCode: 1020, facts: OF_DRIVER },
  overflow: { kind: 'dataWidth', subCode: 1021, facts: OF_DRIVER },
  readOnly: { kind: 'readOnly', subCode: 1025, facts: OF_DRIVER },
  notLogical: { kind: 'argument', subCode: 1066, operation: 'conditional' },
};

/** The shared kinds of the errors that Clipper's own expressions raise. */
const SHARED_KINDS: Readonly<Partial<Record<Fault['kind'], ErrorKind>>> = {
  argument: 'operands',
  bound: 'noElement',
  noVariable: 'noVariable',
  noAlias: 'noAlias',
};

/** Is thrown by BREAK, and caught by the innermost BEGIN SEQUENCE. Outside any sequence it ends the program. */
export class Break extends Halt {
  constructor(readonly value: Datum) {
    super('quit');
  }
}

/** An error that the handler has seen already, or, with `rest`, is still handling because it had to wait for a key. */
class OfferedError extends UserError {
  constructor(
    message: string,
    kind?: ErrorKind,
    readonly rest?: { readonly steps: Steps<Datum>; readonly wait: Pause; readonly frame: Frame },
  ) {
    super(message, kind);
  }
}

/** Makes the object of ERRORNEW. */
export function newError(): Instance {
  return new Instance('ERROR')
    .declare('args cargo')
    .put({
      canDefault: false,
      canRetry: false,
      canSubstitute: false,
      description: '',
      fileName: '',
      operation: '',
    })
    .put({ subSystem: '', genCode: 0, osCode: 0, severity: 0, subCode: 0, tries: 0 });
}

function objectOf({ kind, subCode, operation = '', args, facts }: Fault): Instance {
  const [genCode, description] = KINDS[kind];
  const canSubstitute =
    ['argument', 'zeroDivisor', 'noMethod', 'noProperty'].includes(kind) &&
    !/^(array|conditional)/.test(operation);
  const usual = {
    subSystem: 'BASE',
    severity: 2,
    canSubstitute,
    canRetry: kind === 'noVariable' || kind === 'noAlias',
  };
  return newError().put({
    ...usual,
    genCode,
    description,
    subCode,
    operation,
    args: args && listOf(args),
    ...facts,
  });
}

/** Handles an error as Clipper does by default: a division by zero gives 0, and anything else stops the program. */
export function usualAnswer(error: Datum | undefined): Datum {
  const object = asInstance(error);
  if (object.number('genCode') === KINDS.zeroDivisor[0]) return datumOf(0);
  const parts = [
    `${object.text('subSystem')}/${object.number('subCode')}`,
    object.text('description'),
    object.text('operation') || object.text('fileName'),
  ];
  throw new OfferedError(`Error ${parts.filter(Boolean).join(' ')}.`);
}

function hasHandler({ errorBlock, handlerDepth, machine }: Runtime): boolean {
  return errorBlock !== undefined && handlerDepth < 4 && machine.errors.tryDepth === 0;
}

function* handled(runtime: Runtime, error: Instance): Steps<Datum> {
  runtime.handlerDepth++;
  try {
    return yield* runtime.errorBlock!.call(undefined, boxed([error]));
  } finally {
    runtime.handlerDepth--;
  }
}

/** Runs a handler until it ends, or has to wait. */
function untilWait({ machine: { errors } }: Runtime, steps: Steps<Datum>): IteratorResult<Pause, Datum> {
  errors.substitutingDepth++;
  try {
    let step = steps.next();
    while (!step.done && typeof step.value === 'number') step = steps.next();
    return step;
  } finally {
    errors.substitutingDepth--;
  }
}

/**
 * Reports an error from the middle of an expression, and gives the value that the handler puts in its place. A
 * handler that waits for a key goes on once the statement has been given up, and so cannot give a value.
 */
export function raise(runtime: Runtime, fault: Fault, message: string): Datum {
  if (!hasHandler(runtime)) {
    if (fault.kind === 'zeroDivisor') return datumOf(0);
    throw new OfferedError(message, SHARED_KINDS[fault.kind]);
  }
  const { calls } = runtime.machine;
  const [error, own] = [objectOf(fault), calls.frame];
  const steps = handled(runtime, error);
  const step = untilWait(runtime, steps);
  if (step.done && error.flag('canSubstitute')) return step.value;
  const rest = step.done ? undefined : { steps, wait: step.value, frame: calls.frame };
  calls.frame = own;
  throw new OfferedError(message, SHARED_KINDS[fault.kind], rest);
}

/** Reports that an operator or a function cannot take these values. */
export function raiseArgumentError(
  runtime: Runtime,
  subCode: number,
  operation: string,
  args: readonly Datum[],
): Datum {
  const kinds = args.map((arg) => (arg ? kindOf(arg) : 'NIL')).join(' and ');
  return raise(
    runtime,
    { kind: 'argument', subCode, operation, args },
    `${operation} does not work on ${kinds || 'nothing'}.`,
  );
}

/** Offers the error of a whole statement to the handler. Errors that Clipper does not have are never offered. */
export function* recover(runtime: Runtime, error: unknown): Steps<'retry' | 'next' | undefined> {
  const { calls } = runtime.machine;
  if (error instanceof OfferedError && error.rest) {
    const [own, { steps, wait, frame }] = [calls.frame, error.rest];
    calls.frame = frame;
    try {
      yield wait;
      yield* steps;
    } finally {
      calls.frame = own;
    }
  }
  const isFinal = [OfferedError, ProgramError, Interrupted, LimitError].some((kind) => error instanceof kind);
  if (isFinal || !(error instanceof UserError) || !hasHandler(runtime)) return undefined;
  const fault = error.kind && SHARED_FAULTS[error.kind];
  if (!fault) return undefined;
  const object = objectOf(fault).put({
    fileName: fault.kind === 'open' ? error.subject : '',
  });
  const answer = (yield* handled(runtime, object))?.value;
  if (answer === true && object.flag('canRetry')) return 'retry';
  return answer === false && object.flag('canDefault') ? 'next' : undefined;
}
