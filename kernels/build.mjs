// Compiles the kernels, which are AssemblyScript, into src/base/kernels/compiled.ts. That file is committed, so that an
// install needs no compiler. Usage: node kernels/build.mjs [--check]. With --check it fails if the file is stale.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { sourceHash } from './source-hash.mjs';

const TARGET = '../src/base/kernels/compiled.ts';
const OPTIONS = `-O3 --disableWarning 112 --noAssert --runtime stub --enable simd,threads --importMemory --noExportMemory
  --sharedMemory --initialMemory 1 --maximumMemory 16384 --outFile kernels.wasm`;

process.chdir(fileURLToPath(new URL('.', import.meta.url)));
if (!existsSync('node_modules/assemblyscript'))
  execFileSync('npm', ['install', '--no-package-lock', '--no-audit'], { stdio: 'inherit' });
const { default: compiler } = await import('assemblyscript/asc');

let binary;
const { error } = await compiler.main(['index.ts', ...OPTIONS.split(/\s+/)], {
  stderr: process.stderr,
  writeFile: (_, bytes) => void (binary = Buffer.from(bytes)),
});
if (error) process.exit(1);

const text = `// kernels/build.mjs writes this file from the sources in kernels/. Do not edit it.

/** This is the hash of the sources that were compiled. A test compares it with that of the present ones. */
export const SOURCE_HASH = '${sourceHash()}';

/** This is the WebAssembly module of the kernels, in base64. */
export const COMPILED_KERNELS =
  '${binary.toString('base64')}';
`;
if (!process.argv.includes('--check')) writeFileSync(TARGET, text);
else if (text !== readFileSync(TARGET, 'utf8'))
  throw new Error('Run node kernels/build.mjs, and commit the result.');
