import { CLIPPER_COLLATIONS } from './clipper.ts';

/** These are the names by which a collation can be chosen, in lower case. */
export const COLLATION_NAMES: readonly string[] = [
  'machine',
  'dictionary',
  ...CLIPPER_COLLATIONS.map(({ name }) => name.toLowerCase()),
];
