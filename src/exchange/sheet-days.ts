// A spreadsheet counts days from the end of 1899, but takes 1900 for a leap year.
import { dayNumber } from '../base/calendar.ts';

/** The count is true from this day on. */
export const FIRST_SHEET_DAY = dayNumber(1900, 3, 1);
export const SHEET_DAY_ZERO = dayNumber(1899, 12, 30);
/** Old Macintosh workbooks count from here. */
export const MAC_DAY_ZERO = dayNumber(1904, 1, 1);
