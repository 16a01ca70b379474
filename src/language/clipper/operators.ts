// Clipper's operators look at their operands only as they run, and hand a mismatch to the program's error handler.
import { trimBlanks } from '../../base/value.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import type { Tagged } from '../../query/operands.ts';
import type { EagerOperator } from '../../query/syntax/tree.ts';
import { joined } from '../../query/values/text.ts';
import type { Machine } from '../machine.ts';
import { datumOf, FALSE, TRUE, type Datum } from '../values/datum.ts';
import { raise, raiseArgumentError } from './error-objects.ts';
import type { Runtime } from './runtime.ts';
import { sized } from './values.ts';

type Operation = (a: Datum, b: Datum) => Datum;

const SUB_CODES: Readonly<Record<EagerOperator, number>> = {
  '==': 1070, '=': 1071, '<>': 1072, '<': 1073, '<=': 1074, '>': 1075, '>=': 1076,
  '+': 1081, '-': 1082, '*': 1083, '/': 1084, '%': 1085, '^': 1088, $: 1109,
}; // prettier-ignore

/** Without SET EXACT the left text is cut to the length of the right. With it, trailing blanks do not count. */
function compareTexts(machine: Machine, left: string, right: string): number {
  const { exact } = machine.settings;
  const a = exact ? trimBlanks(left) : left.slice(0, right.length);
  const b = exact ? trimBlanks(right) : right;
  if (a === b) return 0;
  const collator = machine.settings.collate && collatorNamed(machine.comparesBy, machine.codePage);
  return collator ? collator.compare(a, b) : compareBytes(machine, a, b);
}

/** Compares two different texts by their bytes in the code page, which is the order of an index and of DESCEND. */
function compareBytes(machine: Machine, a: string, b: string): number {
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  const [left, right] =
    a.charCodeAt(at) > 127 && b.charCodeAt(at) > 127
      ? [a, b].map((text) => machine.codePage.encode(text.charAt(at)))
      : [];
  return (left && right && Buffer.compare(left, right)) || (a < b ? -1 : 1);
}

/** Gives the order of two values as the sign of a number, or undefined if they have none. */
export function compare(machine: Machine, a: Datum, b: Datum): number | undefined {
  if (!a || a.type !== b?.type || a.type === 'O') return undefined;
  return a.type === 'C'
    ? compareTexts(machine, a.value as string, b.value as string)
    : Number(a.value) - Number(b.value);
}

function dateOf(value: number): Tagged {
  return { type: 'D', value: Math.trunc(value) };
}

/** Makes the function that carries out a binary operator. */
export function operation(runtime: Runtime, operator: EagerOperator): Operation {
  const { machine } = runtime;
  const refuse: Operation = (a, b) => raiseArgumentError(runtime, SUB_CODES[operator], operator, [a, b]);
  const places = (number: Tagged): number => number.decimals ?? machine.settings.decimals;
  const ordering =
    (holds: (order: number) => boolean): Operation =>
    (a, b) => {
      const order = compare(machine, a, b);
      if (order !== undefined) return holds(order) ? TRUE : FALSE;
      return (!a || !b) && (operator === '=' || operator === '<>')
        ? datumOf(holds(Number(a !== b)))
        : refuse(a, b);
    };
  const dividing =
    (work: (a: number, b: number) => number, subCode?: number): Operation =>
    (a, b) => {
      if (a?.type !== 'N' || b?.type !== 'N') return refuse(a, b);
      if (b.value !== 0 || !subCode)
        return sized(work(a.value as number, b.value as number), machine.settings.decimals);
      return raise(
        runtime,
        { kind: 'zeroDivisor', subCode, operation: operator, args: [a, b] },
        'A number is divided by zero.',
      );
    };
  const adding =
    (sign: number): Operation =>
    (a, b) => {
      if (a?.type === 'N' && b?.type === 'N')
        return sized((a.value as number) + sign * (b.value as number), Math.max(places(a), places(b)));
      if (a?.type === 'C' && b?.type === 'C') {
        const [left, right] = [a.value as string, b.value as string];
        return datumOf(
          sign > 0 ? joined(left, right) : joined(trimBlanks(left), right).padEnd(left.length + right.length),
        );
      }
      const types = `${a?.type}${b?.type}`;
      const sum = Number(a?.value) + sign * Number(b?.value);
      if (types === 'DN' || (types === 'ND' && sign > 0)) return dateOf(sum);
      return types === 'DD' && sign < 0 ? sized(sum, 0) : refuse(a, b);
    };
  const operations: Record<EagerOperator, Operation> = {
    '+': adding(1),
    '-': adding(-1),
    '*': (a, b) =>
      a?.type === 'N' && b?.type === 'N'
        ? sized((a.value as number) * (b.value as number), places(a) + places(b))
        : refuse(a, b),
    '/': dividing((a, b) => a / b, 1340),
    '%': dividing((a, b) => a % b, 1341),
    '^': dividing((a, b) => a ** b),
    $: (a, b) =>
      a?.type === 'C' && b?.type === 'C'
        ? datumOf(a.value !== '' && (b.value as string).includes(a.value as string))
        : refuse(a, b),
    '==': (a, b) => (!a || !b || a.type === b.type ? datumOf(a?.value === b?.value) : refuse(a, b)),
    '=': ordering((order) => order === 0),
    '<>': ordering((order) => order !== 0),
    '<': ordering((order) => order < 0),
    '<=': ordering((order) => order <= 0),
    '>': ordering((order) => order > 0),
    '>=': ordering((order) => order >= 0),
  };
  return operations[operator];
}
