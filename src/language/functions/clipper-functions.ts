import type { ProgramFunction } from '../machine.ts';

/** The functions that come from Clipper, under the headings that the reference uses. */
export const CLIPPER_FUNCTIONS: Readonly<Record<string, readonly ProgramFunction[]>> = {};
