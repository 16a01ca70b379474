// The command's entry point. It runs the bundle from V8's cached code, which spares compiling it at each start.
// The build writes the cache; under another version of Node it is ignored, and the bundle is compiled as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type * as Main from './main.ts';

type Bundle = (module: { exports: Partial<typeof Main> }, load: NodeJS.Require) => void;

const [bundlePath, cachePath] = [join(__dirname, 'bundle.js'), join(__dirname, 'bundle.cache')];
const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const script = new Script(readFileSync(bundlePath, 'latin1'), { filename: bundlePath, cachedData });
const bundle: Parameters<Bundle>[0] = { exports: {} };
(script.runInThisContext() as Bundle)(bundle, require);

export const main = bundle.exports.main!;

/** The cache holds the code of every function that has run so far. */
export function writeCache(): void {
  writeFileSync(cachePath, script.createCachedData());
}

if (require.main === module) void main(process.argv.slice(2));
