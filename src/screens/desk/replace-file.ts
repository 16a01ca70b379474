import type { Layer } from '../../widgets/layer.ts';
import { confirm } from '../session/dialogs.ts';
import type { Desk } from './desk.ts';

const questionOf = (name: string): string => `Replace ${name}?`;

/** Whether to go on and write a file, which the user is asked if there is one already. */
export async function mayWrite(
  { session, macros }: Desk,
  name: string,
  exists: boolean,
  what = 'a file of that name',
): Promise<boolean> {
  if (exists && !(await confirm(session, questionOf(name), `There is ${what} already.`))) return false;
  macros?.noteWrite(name, exists);
  return true;
}

export function asksToReplace(layer: Layer | undefined, name: string): boolean {
  return layer?.isQuestion === true && layer.help().title === questionOf(name);
}
