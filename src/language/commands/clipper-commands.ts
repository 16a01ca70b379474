import type { ListedCommand } from '../command.ts';

/** The commands that come from Clipper, under the headings that HELP and the reference use. */
export const CLIPPER_COMMANDS: Readonly<Record<string, readonly ListedCommand[]>> = {};
