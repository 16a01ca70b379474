// These functions of the later dBASE find objects, and convert between dates and date-times.
import { BLANK_DATE, clockTime, dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { functionTable } from '../../query/functions/entry.ts';
import type { Machine, ProgramBody } from '../machine.ts';
import { asTagged, asText, needs, type Datum } from '../values/datum.ts';
import { Instance } from '../values/instance.ts';
import { KeyedList, List } from '../values/list.ts';

function asDateTime(datum: Datum): number {
  const { type, value } = asTagged(datum);
  if (type === 'T' || type === 'D') return Number(value) * (type === 'D' ? SECONDS_A_DAY : 1);
  throw needs('A date or a date-time', datum);
}

/** Reads a time of day such as 14:30:05. Its minutes and seconds may be left out. */
function secondsIn(time: Datum): number {
  const [, hours, minutes = 0, seconds = 0] =
    /^(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d+)?))?)?$/.exec(asText(time).trim()) ?? [];
  if (hours !== undefined) return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  throw new UserError(`"${excerpt(asText(time))}" is not a time of day. Write it as in "14:30:00".`);
}

/**
 * Lists the objects that the program can still reach from its variables, open forms and enabled timers. dBASE destroys
 * an object with its last reference, so these are the ones that would exist there.
 */
function reachableObjects({ calls, windows, timers }: Machine): Instance[] {
  const found = new Set<Instance>([...(windows?.forms ?? []), ...timers.all]);
  const add = (value: Datum | undefined): void => void (value instanceof Instance && found.add(value));
  add(calls.memory.valueOf('_APP'));
  for (const { value } of calls.memory.visible()) add(value);
  for (const { self, locals } of calls.frame.chain) {
    add(self);
    for (const { value } of locals?.values() ?? []) add(value);
  }
  for (const object of found) {
    object.properties.forEach(add);
    if (object instanceof List) object.items.forEach(add);
    if (object instanceof KeyedList) object.entries.forEach(add);
  }
  return [...found];
}

function findInstance(machine: Machine, name: Datum, previous?: Datum): Datum {
  const wanted = asText(name).trim().toUpperCase();
  const objects = reachableObjects(machine)
    .filter(({ className }) => className.toUpperCase() === wanted)
    .sort((a, b) => b.serial - a.serial);
  return objects.find(({ serial }) => !(previous instanceof Instance) || serial < previous.serial) ?? null;
}

/** The later dBASE's functions for objects and date-times. */
export const OBJECT_FUNCTIONS = functionTable<ProgramBody>({
  'FINDINSTANCE(class, [previous])': {
    help: 'The newest object of a class that is still in use, or the one before `previous`, or NULL',
    example: ['t = NEW Timer(); ? FINDINSTANCE("timer") == t, ISNULL(FINDINSTANCE("timer", t))', '.T. .T.'],
    isOverridable: true,
    run: findInstance,
  },
  'DTTOD(moment)': {
    help: 'The day of a date-time',
    example: ['? DTTOD({^1991-08-01 14:30})', '08/01/1991'],
    isOverridable: true,
    run: (_, moment) => moment && { type: 'D', value: dayOf(asDateTime(moment)) },
  },
  'DTTOT(moment)': {
    help: 'The time of day of a date-time, as text',
    example: ['? DTTOT({^1991-08-01 14:30})', '14:30:00'],
    isOverridable: true,
    run: (_, moment) => moment && (asDateTime(moment) === BLANK_DATE ? '' : clockTime(asDateTime(moment))),
  },
  'ELAPSED(stop, start)': {
    help: 'The seconds from one time of day to another. They are negative if `stop` is the earlier',
    example: ['? ELAPSED("12:01:30", "12:00"), ELAPSED("11:59:59", "12")', '90 -1'],
    isOverridable: true,
    run: (_, stop, start) => secondsIn(stop) - secondsIn(start),
  },
  'DTODT(date)': {
    help: 'The midnight that starts a day',
    example: ['? TTOC(DTODT({^1991-08-01}), 1)', '19910801000000'],
    isOverridable: true,
    run: (_, date) => date && { type: 'T', value: asDateTime(date) },
  },
});
