import type { ListedCommand } from '../command.ts';

/** The commands that come from FoxPro, under the headings that HELP and the reference use. */
export const FOXPRO_COMMANDS: Readonly<Record<string, readonly ListedCommand[]>> = {};
