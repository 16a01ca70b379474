// Writes the library's type declarations. Its interface names nothing of the inner modules but the error class.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import typescript from 'typescript';

for (const name of ['index', 'base/user-error']) {
  const { outputText } = typescript.transpileDeclaration(readFileSync(`src/${name}.ts`, 'utf8'), {});
  mkdirSync(dirname(`dist/${name}`), { recursive: true });
  writeFileSync(`dist/${name}.d.ts`, outputText.replaceAll(".ts';", ".js';"));
}
