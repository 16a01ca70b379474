import fc from 'fast-check';
import { expect, test } from 'vitest';
import { calendarDate, dayNumber, FIRST_DAY, isoDate, LAST_DAY } from '../../src/base/calendar.ts';

const UNIX_EPOCH = 2_440_588;

test("day numbers agree with JavaScript's calendar, both ways", () => {
  fc.assert(
    fc.property(fc.integer({ min: FIRST_DAY, max: LAST_DAY }), (number) => {
      const { year, month, day } = calendarDate(number);
      expect(isoDate(number)).toBe(new Date((number - UNIX_EPOCH) * 86_400_000).toISOString().slice(0, 10));
      expect(dayNumber(year, month, day)).toBe(number);
    }),
  );
});
