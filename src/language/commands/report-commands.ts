import type { ListedCommand } from '../command.ts';

/** The commands that come from old reports and labels, under the headings that HELP and the reference use. */
export const REPORT_COMMANDS: Readonly<Record<string, readonly ListedCommand[]>> = {};
