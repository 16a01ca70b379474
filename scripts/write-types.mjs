// Writes the library's type declarations. Its interface names nothing of the inner modules but the error class and its kinds.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import typescript from 'typescript';

for (const name of ['index', 'base/user-error', 'base/error-kinds']) {
  const { outputText } = typescript.transpileDeclaration(readFileSync(`src/${name}.ts`, 'utf8'), {});
  mkdirSync(dirname(`dist/${name}`), { recursive: true });
  writeFileSync(`dist/${name}.d.ts`, outputText.replaceAll(".ts';", ".js';"));
}
