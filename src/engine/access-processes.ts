// Starting other programs. It is apart from `Access`, so that the commands which start none need not load the module.
import { spawn } from 'node:child_process';
import type { Access } from './access.ts';

/** Gives the function that starts another program. It throws if the user may not start one. */
export function spawnerOf(access: Access): typeof spawn {
  access.check('startProcesses');
  return spawn;
}
