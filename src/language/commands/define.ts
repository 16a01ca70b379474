// The designer of Visual dBASE 5 wrote DEFINE where later designers write NEW and WITH.
import type { CommandEntry } from '../command.ts';
import { valuesOf, type Formula } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { newInstance } from '../objects/classes.ts';
import { FORMULA, FORMULAS, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, type Plain } from '../values/datum.ts';
import { asInstance, boxed } from '../values/instance.ts';

type Setting = readonly [name: string, value: Formula];

function readSettings(reader: Reader): Setting[] {
  return reader.list(() => [reader.name(), reader.formula()]);
}

/** Reads the rest of a DEFINE that makes an object of the class `kind`. */
export function readObject(reader: Reader, machine: Machine, kind = reader.name()): Statement {
  const name = reader.name();
  const {
    OF,
    AT,
    FROM = AT,
    TO,
    PROPERTY = [],
    CUSTOM = [],
  } = reader.clauses({
    OF: FORMULA,
    AT: FORMULAS,
    FROM: FORMULAS,
    TO: FORMULAS,
    PROPERTY: readSettings,
    CUSTOM: readSettings,
  });
  return function* () {
    const parent = OF && asInstance(yield* OF.steps());
    const made = yield* newInstance(machine, kind, boxed(parent ? [parent, name] : []));
    const [top, left, bottom, right] = (yield* valuesOf([...(FROM ?? []), ...(TO ?? [])])).map(asNumber);
    const place = {
      TOP: top,
      LEFT: left,
      ...(TO && { HEIGHT: bottom! - top! + 1, WIDTH: right! - left! + 1 }),
    };
    const set = (key: string, value: Plain): Steps => store({ set: (datum) => made.set(key, datum) }, value);
    if (parent) parent.properties.set(name, made);
    else machine.calls.boxNamed(name).value = made;
    if (FROM) for (const [key, value] of Object.entries(place)) yield* set(key, value);
    for (const [key, formula] of [...PROPERTY, ...CUSTOM]) yield* set(key, yield* formula.steps());
  };
}

/** The command that makes a form or a control and sets its properties. */
export const DEFINE: CommandEntry = {
  usage: 'class name [OF parent] [AT row, column] [PROPERTY name value, ...]',
  help: 'Makes a form or a control, and sets its properties',
  example: ['DEFINE Object o PROPERTY size 4; ? o.size', '4'],
  read: readObject,
};
