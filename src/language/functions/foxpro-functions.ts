import type { ProgramFunction } from '../machine.ts';

/** The functions that come from FoxPro, under the headings that the reference uses. */
export const FOXPRO_FUNCTIONS: Readonly<Record<string, readonly ProgramFunction[]>> = {};
