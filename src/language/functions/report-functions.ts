import type { ProgramFunction } from '../machine.ts';

/** The functions that come from old reports and labels, under the headings that the reference uses. */
export const REPORT_FUNCTIONS: Readonly<Record<string, readonly ProgramFunction[]>> = {};
