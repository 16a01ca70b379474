import type { ActionInfo } from '../session/action.ts';

/** The dot prompt carries out these actions itself. They are in no menu. */
export const DOT_ACTIONS: readonly ActionInfo[] = [
  { id: 'dot.run', title: 'Run again', help: 'Run a block of earlier commands at the dot prompt' },
  { id: 'dot.save', title: 'Save commands', help: 'Save a block of earlier commands as a program' },
];
