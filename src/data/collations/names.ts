import { CLIPPER_COLLATIONS } from './clipper.ts';
import { FOXPRO_COLLATION_NAMES } from './foxpro.ts';

/** These are the names by which a collation can be chosen, in lower case. */
export const COLLATION_NAMES: readonly string[] = [
  'machine',
  'dictionary',
  ...FOXPRO_COLLATION_NAMES.map((name) => name.toLowerCase()),
  ...CLIPPER_COLLATIONS.map(({ name }) => name.toLowerCase()),
];
