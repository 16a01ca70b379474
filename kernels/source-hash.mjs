import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

/** Gives a hash of the kernels' sources. White space and commas do not count, so that formatting leaves it as it is. */
export function sourceHash() {
  const folder = new URL('.', import.meta.url);
  const names = readdirSync(folder).filter((name) => name.endsWith('.ts'));
  const sources = names.sort().map((name) => readFileSync(new URL(name, folder), 'utf8'));
  return createHash('sha256').update(sources.join('').replace(/[\s,]/g, '')).digest('hex');
}
