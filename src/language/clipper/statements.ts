// The statements that Clipper's compiler knows by itself: declarations, FOR, RETURN and BEGIN SEQUENCE.
import { attempt, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { PRECEDENCE, type Tree } from '../../query/syntax/tree.ts';
import { Formula, optionalValue, valuesOf } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { runLines } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import { missingCloser, type Statement } from '../source/blocks.ts';
import { isKeyword } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asWhole, TRUE, type Box, type Datum } from '../values/datum.ts';
import { ELEMENT_LIMIT, List } from '../values/list.ts';
import { Break } from './error-objects.ts';
import { operation } from './operators.ts';
import type { Runtime } from './runtime.ts';
import { withVariables } from './text-macros.ts';
import { sized } from './values.ts';

/** Makes an array of NIL with so many elements in each dimension. */
export function nestedList([size = 0, ...inner]: readonly number[]): List {
  if (!(size >= 0 && inner.reduce((a, b) => a * b, size) <= ELEMENT_LIMIT))
    throw new UserError(`An array holds from 0 to ${grouped(ELEMENT_LIMIT)} elements. Check its size.`);
  return new List(Array.from({ length: size }, () => (inner.length > 0 ? nestedList(inner) : null)));
}

/** A statement that is an expression. There, and nowhere else, a first = stores. */
function readExpression(reader: Reader, machine: Machine): Statement {
  const left = attempt(() => machine.frontEnd!.parse(reader.text, PRECEDENCE.sign));
  const isStoring = !(left instanceof UserError) && /^\s*=(?!=)/.test(reader.text.slice(left.end));
  const trees: Tree[] = [];
  if (isStoring) {
    const target = reader.tree(PRECEDENCE.sign);
    reader.expectSign('=');
    const value = reader.tree();
    trees.push({
      kind: 'construct',
      form: 'assign',
      name: '',
      parts: [target, value],
      at: 0,
      end: value.end,
    });
  } else trees.push(reader.tree());
  while (reader.sign(',')) trees.push(reader.tree());
  const whole: Tree = {
    kind: 'construct',
    form: 'sequence',
    name: '',
    parts: trees,
    at: 0,
    end: trees.at(-1)!.end,
  };
  reader.trees.push(whole);
  return new Formula(machine, reader.text, trees.length > 1 ? whole : trees[0]!).into(() => undefined);
}

type Storage = 'LOCAL' | 'STATIC' | 'PRIVATE' | 'DECLARE' | 'PUBLIC';

function readDeclarations(reader: Reader, { calls }: Machine, storage: Storage): Statement {
  const declarations = reader.list(() => {
    const [name, sizes]: [string, Formula[]] = [reader.name(), []];
    for (; reader.sign('['); reader.expectSign(']')) sizes.push(...reader.formulas());
    const kept: Box = { value: undefined };
    return { name, sizes, value: reader.match(/^:?=/) ? reader.formula() : undefined, kept };
  });
  return function* () {
    const { frame, memory } = calls;
    for (const { name, sizes, value, kept } of declarations) {
      const own = storage === 'LOCAL' ? { value: undefined } : storage === 'STATIC' ? kept : undefined;
      if (own) frame.makeLocal(name, own);
      if (own?.value !== undefined) continue;
      const given =
        sizes.length > 0 ? nestedList((yield* valuesOf(sizes)).map(asWhole)) : yield* optionalValue(value);
      const slot = memory.slot(name);
      if (own) own.value = given ?? null;
      else if (storage !== 'PUBLIC') memory.makePrivate(slot, frame, { value: given ?? null });
      else {
        // A private variable of the name stays private.
        const box = slot.binding?.box.value === undefined ? memory.makePublic(slot) : slot.binding.box;
        if (given !== undefined || name === 'CLIPPER') box.value = given === undefined ? TRUE : given;
      }
    }
  };
}

/** Clipper evaluates the limit and the step anew in each round. */
function readFor(reader: Reader, runtime: Runtime): Statement {
  const { calls } = runtime.machine;
  const counter = reader.target();
  if (!reader.match(/^:?=/)) throw reader.missing('=');
  const first = reader.formula();
  reader.expect('TO');
  const last = reader.formula();
  const stride = reader.word('STEP') && reader.formula();
  const [add, one] = [operation(runtime, '+'), sized(1, 0)];
  return function* () {
    const { frame } = calls;
    const [body, { end }] = [frame.next, reader.line];
    if (end === undefined) throw new UserError(missingCloser(reader.line));
    yield* store(counter, yield* first.steps());
    const holder = yield* counter.holder(false);
    function* round(isFirst: boolean): Steps {
      const step = stride ? yield* stride.steps() : one;
      if (!isFirst) void holder.set(add(holder.get(), step));
      const limit = last.direct ? last.direct() : yield* last.steps();
      const past = (Number(holder.get()?.value) - Number(limit?.value)) * (asNumber(step) < 0 ? -1 : 1);
      if (Number.isNaN(past)) asNumber(limit);
      frame.next = past <= 0 ? body : end! + 1;
    }
    (frame.loops ??= new Map()).set(body - 1, () => round(false));
    yield* round(true);
  };
}

function readSequence(reader: Reader, machine: Machine): Statement {
  const { line } = reader;
  reader.rest();
  return function* () {
    const { frame } = machine.calls;
    if (line.end === undefined) throw new UserError(missingCloser(line));
    try {
      yield* runLines(machine, frame, frame.next, line.branch!);
    } catch (error) {
      if (!(error instanceof Break)) throw error;
      Object.assign(frame, {
        next: line.branch,
        isSeeking: true,
        result: line.branch === line.end ? null : error.value,
      });
    }
  };
}

/** The lines after RECOVER run only when a BREAK has led here, which leaves its value as the frame's result. */
function readRecover(reader: Reader, { calls }: Machine): Statement {
  reader.expect('RECOVER');
  const target = reader.word('USING') && reader.target();
  return () => {
    const { frame } = calls;
    const { isSeeking, result } = frame;
    if (!isSeeking) return void (frame.next = (reader.line.end ?? Infinity) + 1);
    [frame.isSeeking, frame.result] = [false, null];
    return target?.store(result);
  };
}

/** Reads a statement that means something else in Clipper. Gives undefined, with nothing read, for any other. */
export function readClipperStatement(reader: Reader, runtime: Runtime): Statement | undefined {
  const { machine } = runtime;
  const { calls } = machine;
  const { line, text } = reader;
  if (line.isExpression) return readExpression(reader, machine);
  if (line.textLines && reader.match(/^TEXT$/i))
    return () => line.textLines!.forEach((one) => machine.output.printLine(withVariables(machine, one)));
  if (line.role === 'BEGIN SEQUENCE') return readSequence(reader, machine);
  if (line.role === 'END SEQUENCE') return (reader.rest(), () => void (calls.frame.isSeeking = false));
  if (line.role === 'RECOVER') return readRecover(reader, machine);
  if (line.role === 'FOR' && reader.word('FOR')) return readFor(reader, runtime);
  const storage = /^\w+\s+ALL\b|^LOCA\s+(FOR|WHIL|REST\s|NEXT\s)/i.test(text)
    ? undefined
    : reader.word<Storage>('LOCAL', 'STATIC', 'PRIVATE', 'DECLARE', 'PUBLIC');
  if (storage) return readDeclarations(reader, machine, storage);
  if (!isKeyword(/^\w*/.exec(text)![0].toUpperCase(), 'RETURN') || /^\w+\s+TO\s/i.test(text))
    return undefined;
  reader.match(/^\w+/);
  const finish = (result: Datum): void => void Object.assign(calls.frame, { result, next: Infinity });
  return reader.isDone ? () => finish(null) : reader.formula().into(finish);
}
