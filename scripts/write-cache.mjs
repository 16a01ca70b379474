// Runs the everyday jobs once, so that the code which they need is in the command's cache.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { main, writeCache } from '../dist/dbfdesk.cjs';

const folder = mkdtempSync(join(tmpdir(), 'dbfdesk-'));
process.env.XDG_CONFIG_HOME = folder;
process.chdir(folder);
await main(['demo', '.']);
await main(['count', 'orders', '--for', '"rush" $ LOWER(NOTE) .AND. .NOT. PAID .OR. AMOUNT >= 1']);
await main(['list', 'orders', '--query', 'OVERDRAW', '--order', 'ITEM', '--format', 'csv']);
await main(['calc', 'orders', 'SUM(AMOUNT)', '--by', 'ITEM']);
await main(['run', 'bigohio.keys', 'orders', '--var', 'least=10000']);
process.chdir(tmpdir());
rmSync(folder, { recursive: true });
writeCache();
