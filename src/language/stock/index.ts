import type { BuiltInClass, Machine } from '../machine.ts';
import type { Datum } from '../values/datum.ts';
import type { Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { ArrayFiles } from './array-files.ts';
import { DateObject } from './date-object.ts';
import { FileObject } from './file-object.ts';
import { IniFileObject } from './ini-file-object.ts';
import { MathObject } from './math-object.ts';
import { StringObject } from './string-object.ts';
import { TimerObject } from './timer-object.ts';

/** The stock classes for files, text, dates, numbers and timers, by their names in capitals. */
export const STOCK_CLASSES: Readonly<Record<string, BuiltInClass>> = {
  DATE: (machine, args) => new DateObject(machine, args),
  FILE: (machine) => new FileObject(machine),
  INIFILE: (machine, [name]) => new IniFileObject(machine, name),
  MATH: ({ random }) => new MathObject(random),
  STRING: (machine, [text = null]) => new StringObject(machine, text),
  TIMER: ({ timers }) => new TimerObject(timers),
};

/** Gives the object that supplies a member to plain text, a date or an array, or undefined if none does. */
export function standInFor(machine: Machine, value: Datum, member: string): Instance | undefined {
  if (value?.type === 'C') return new StringObject(machine, value);
  if (value?.type === 'D' || value?.type === 'T') return new DateObject(machine, [value]);
  const isOnFiles =
    value instanceof List && ['DIR', 'DIREXT', 'GETFILE'].includes(member) && !value.has(member);
  return isOnFiles ? new ArrayFiles(machine, value) : undefined;
}
