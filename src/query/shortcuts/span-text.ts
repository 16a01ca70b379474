// Making strings costs more than all else in a test on text. This shortcut takes a call that turns text into a number
// or a logical value, and runs it and the text functions inside it on spans of one buffer. Any other part of the call
// is evaluated in the ordinary way, and its text is copied in.
import type { Value } from '../../base/value.ts';
import { generateValue } from '../generate.ts';
import type { AreaAccess } from '../operands.ts';
import type { Scope } from '../scope.ts';
import {
  argumentsOf,
  constant,
  type Runner,
  type RunValue,
  type Typed,
  type TypedCall,
  type TypedField,
} from '../typed.ts';
import { spanFormOf, type SpanRunner } from './span-forms.ts';
import { CAPACITY, TextBuffer, type Span } from './text-buffer.ts';

/** A call that falls back evaluates its parts again, and so do the calls inside it, so only a small one is taken. */
const MOST_PARTS = 48;

/** Gives the one area that a call reads, if it is small, reads no memo, and may be evaluated twice. */
function soleAreaOf(call: TypedCall): AreaAccess | undefined {
  const parts: Typed[] = [call];
  let sole: AreaAccess | undefined;
  for (const node of parts) {
    const part = (node.kind === 'call' && node.original) || node;
    if (part.kind === 'pause' || (part.kind === 'call' && part.reads)) return undefined;
    if (part.kind === 'field' && (part.field.kind.isMemo || (sole ??= part.area) !== part.area))
      return undefined;
    if (parts.length + argumentsOf(part).length > MOST_PARTS) return undefined;
    parts.push(...argumentsOf(part));
  }
  return sole;
}

/** Gives a call's arguments if its form takes them. PADL and the like are given text that has been tagged. */
function formArguments(call: TypedCall, scope: Scope): readonly Typed[] | undefined {
  const takes = spanFormOf(call, scope)?.[0];
  const args = call.args.map((arg, index) =>
    index === 0 &&
    call.name.startsWith('PAD') &&
    arg.kind === 'call' &&
    arg.type === 'varies' &&
    arg.name === '' &&
    arg.args.length === 1
      ? arg.args[0]!
      : arg,
  );
  return takes && args.every(({ type }, index) => type === takes[index]) ? args : undefined;
}

/** Tells whether a call reads a text field by way of forms alone. Otherwise spans would save nothing. */
function reachesField(call: TypedCall, scope: Scope): boolean {
  return (formArguments(call, scope) ?? []).some((arg) =>
    arg.kind === 'field' ? arg.field.kind.isPlainText : arg.kind === 'call' && reachesField(arg, scope),
  );
}

/** Makes a node of the rewritten tree. There null means that the ordinary code must take over, and ends the work. */
function step(run: Runner, args: readonly Typed[]): Typed {
  return { kind: 'call', name: '', type: 'N', run, args, takesNull: false, nullable: true };
}

function isCount(value: Value): boolean {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= CAPACITY;
}

/** Rewrites a call so that its texts are spans. The constants are put at the start of the buffer, once. */
class SpanCompiler {
  readonly buffer = new TextBuffer();

  constructor(private readonly scope: Scope) {}

  call(call: TypedCall): Typed {
    const run: SpanRunner = spanFormOf(call, this.scope)![1](call, this.scope);
    const args = formArguments(call, this.scope)!.map((arg) =>
      arg.type === 'C' ? this.text(arg) : this.count(arg),
    );
    return step(run.bind(undefined, this.buffer), args);
  }

  private text(node: Typed): Typed {
    const { buffer } = this;
    if (node.kind === 'constant')
      return constant('N', node.value === null ? null : buffer.addText(String(node.value)));
    if (node.kind === 'field' && node.field.kind.isPlainText && !node.field.isNull) return this.field(node);
    if (node.kind === 'call' && formArguments(node, this.scope)) return this.call(node);
    return step((text: string) => buffer.addText(text), [node]);
  }

  private field({ area: { locate }, field: { offset, length, reader } }: TypedField): Typed {
    const { buffer } = this;
    // Standard SQL reads a field without its trailing blanks.
    const isTrimmed = this.scope.sql?.blanks === 'null';
    const read = (): Span | null => {
      const record = locate();
      const span = buffer.addAscii(record, offset, length);
      if (span === null) return buffer.addText(reader.value(record) as string);
      return isTrimmed ? buffer.trimEnd(span) : span;
    };
    return step(read, []);
  }

  private count(node: Typed): Typed {
    if (node.kind === 'constant' && isCount(node.value)) return node;
    return step((value: number) => (isCount(value) ? value : null), [node]);
  }
}

function onSpans(call: TypedCall, scope: Scope): () => RunValue {
  const compiler = new SpanCompiler(scope);
  const evaluate = generateValue(compiler.call(call));
  const { buffer } = compiler;
  const afterConstants = buffer.top;
  let plain: (() => RunValue) | undefined;
  return () => {
    buffer.top = afterConstants;
    return evaluate() ?? (plain ??= generateValue(call))();
  };
}

/** Rewrites a call that measures, searches or compares text, or gives undefined for any other call. */
export function spanCall(call: TypedCall, scope: Scope): Typed | undefined {
  const area = (call.type === 'L' || call.type === 'N') && spanFormOf(call, scope) && soleAreaOf(call);
  if (!area || !reachesField(call, scope)) return undefined;
  let compiled: (() => RunValue) | undefined;
  const run = (): RunValue => (compiled ??= onSpans(call, scope))();
  return { ...call, name: '', run, args: [], reads: area, original: call };
}
