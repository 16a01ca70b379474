import type { Layer } from '../../widgets/layer.ts';
import type { Desk } from './desk.ts';

const questionOf = (name: string): string => `Replace ${name}?`;

/** Returns true if a file may be written. If it exists, the user is asked first. A recording is told of the write. */
export async function mayWrite(
  { session, macros }: Pick<Desk, 'session' | 'macros'>,
  name: string,
  exists: boolean,
  what = 'a file of that name',
): Promise<boolean> {
  if (exists && !(await session.confirm(questionOf(name), `There is ${what} already.`))) return false;
  macros?.noteWrite(name, exists);
  return true;
}

/** Returns true if the layer is the question whether to replace this file. */
export function asksToReplace(layer: Layer | undefined, name: string): boolean {
  return layer?.isQuestion === true && layer.help.title === questionOf(name);
}
