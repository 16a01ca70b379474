// Takes the README's picture of the query editor from the built program, by playing a macro on the demo.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

const MACRO = `keys /ARcustomer{Enter}{Enter}/QNBIGOHIO{Enter}Big orders to Ohio{Enter}
keys AMOUNT{Enter}>={Enter}10000{Enter}And{Enter}{Right}
screen picture.txt
keys {Ctrl+W}`;

export function withPicture(readme) {
  const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-'));
  const env = { ...process.env, XDG_CONFIG_HOME: cwd };
  const dbfdesk = (...args) =>
    execFileSync(process.execPath, [pathOf('dist/dbfdesk.cjs'), ...args], { cwd, env, stdio: 'pipe' });
  dbfdesk('demo', '.');
  writeFileSync(join(cwd, 'picture.keys'), MACRO);
  dbfdesk('run', 'picture.keys', 'orders', '--size', '80x15');
  const picture = readFileSync(join(cwd, 'picture.txt'), 'utf8');
  rmSync(cwd, { recursive: true });
  return readme.replace(/(?<=```text\n)[^`]*(?=```)/, () => picture);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(pathOf('README.md'), withPicture(readFileSync(pathOf('README.md'), 'utf8')));
}
