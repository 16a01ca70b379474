// Some statements have no command word: NAME = value, its shorthands such as +=, and a call on its own.
import { PRECEDENCE, type BinaryOperator, type Tree } from '../../query/syntax/tree.ts';
import { Formula } from '../expressions/formula.ts';
import { Target } from '../expressions/target.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';

function combined(reader: Reader, left: Tree, operator: BinaryOperator, operand: Tree): Formula {
  const links = [{ operator, at: left.end, operand }];
  return new Formula(reader.machine, reader.text, {
    kind: 'chain',
    first: left,
    links,
    at: left.at,
    end: operand.end,
  });
}

/** Reads an assignment or a call. Gives undefined for text that is neither. */
export function readAssignment(reader: Reader): Statement | undefined {
  const { machine, text } = reader;
  if (!/^[A-Za-z_(\u00a1-\uffff]/.test(text)) return undefined;
  const left = reader.tree(PRECEDENCE.sign);
  const sign = reader.match(/^([-+*/:]?=|\+\+|--)/);
  if (sign === undefined) {
    reader.trees.push(left);
    const isCall =
      left.kind === 'call' || left.kind === 'construct' || (left.kind === 'group' && reader.isDone);
    return isCall && reader.isDone ? new Formula(machine, text, left).into(() => undefined) : undefined;
  }
  const target = new Target(machine, text, left);
  const one: Tree = { kind: 'number', digits: '1', at: left.end, end: left.end };
  const right = sign.endsWith('=') ? reader.formula() : undefined;
  const operator = /^[-+*/]/.exec(sign)?.[0] as BinaryOperator | undefined;
  const formula = operator ? combined(reader, left, operator, right?.tree ?? one) : right!;
  return formula.into((value) => target.store(value));
}
