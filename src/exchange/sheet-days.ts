// A spreadsheet counts days from the end of 1899, but takes 1900 for a leap year.
import { dayNumber } from '../base/calendar.ts';

/** The first day for which a spreadsheet's count is right. */
export const FIRST_SHEET_DAY = dayNumber(1900, 3, 1);
/** The day that a spreadsheet's dates count from. */
export const SHEET_DAY_ZERO = dayNumber(1899, 12, 30);
/** The day that the dates of old Macintosh workbooks count from. */
export const MAC_DAY_ZERO = dayNumber(1904, 1, 1);
