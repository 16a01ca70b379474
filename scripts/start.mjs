// `npm start` opens the demo. `npm start -- ARGUMENTS` runs dbfdesk with those instead.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './set-up.mjs';

const given = process.argv.slice(2);
const args = [join(ROOT, 'dist/dbfdesk.cjs'), ...(given.length > 0 ? given : ['demo'])];
// npm runs scripts in the package's folder, but the user's paths count from where they stood.
const { status } = spawnSync(process.execPath, args, { cwd: process.env.INIT_CWD, stdio: 'inherit' });
process.exit(status ?? 1);
