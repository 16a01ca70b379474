// A data folder with one of each kind of file, and other folders beside it, for trying what each kind of access allows.
import { linkSync, lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { userFolder } from '../../src/base/environment.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { oldLibrary, shopFiles } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

/** Every file that lies outside the folders of tables holds this word, or has it in its name. */
export const SECRET = 'Zugzwang';

/** A dBASE III memo file whose first memo is this text. */
const memoFile = (text: string) => Buffer.concat([Buffer.alloc(512), Buffer.from(`${text}\x1a\x1a`)]);

export function premises() {
  const root = scratch();
  const [data, outside] = [join(root, 'data'), join(root, 'outside')];
  const notes = tableBytes('BODY M10', [['         1']], { version: 0x83 });
  addFiles(data, {
    ...shopFiles(),
    'notes.dbf': notes,
    'notes.dbt': memoFile('A memo'),
    'ledger.dat': shopFiles()['rep.dbf'],
    'orders.rules': '[rules]\nversion=1\n',
    'customer.cpg': '1252',
    'ORDERS.QDB': oldLibrary({ BIG: 'AMOUNT > 10000' }),
    'ORDERS.popup': '[popup]\nversion=1\n',
    'mine.view': '[view]\nversion=1\n[area]\nfile=orders.dbf\n',
    'mine.report': '[report]\nversion=1\n[column]\nexpression=ITEM\n',
    'mine.keys': 'keys {Down}\n',
    'dbfdesk.ini': 'date=british\n',
    'rows.csv': 'REPNO,REGION\n3,North\n',
    'letter.txt': 'Dear customer',
    'sub/deep.txt': 'Further down',
    'shared.txt': '[rules]\nversion=1\n',
  });
  addFiles(outside, {
    'private.txt': SECRET,
    'private.bin': memoFile(SECRET),
    'private.csv': `REPNO,REGION\n3,${SECRET}\n`,
    'private.prg': `? "${SECRET}"`,
    'private.h': `#define WORD "${SECRET}"`,
    'private.keys': `expect ${SECRET}`,
    'private.json': `{"${SECRET}": 1}`,
    'private.report': `[report]\nversion=1\ntitle=${SECRET}\n[column]\nexpression=ITEM\n`,
    'private.view': `[view]\nversion=1\n[area]\nfile=../data/orders.dbf\nalias=${SECRET}\n`,
    'fake.dbf': `${SECRET} is no table. `.repeat(9),
    [`${SECRET}.txt`]: '',
  });
  addFiles(root, {
    'branch/stock.dbf': tableBytes('ITEM C8', [['Anchor']]),
    'branch/stock.txt': 'Beside the stock',
    'odd/stock.dat': tableBytes('ITEM C8', [['Buoy']]),
    'linked/notes.dbf': notes,
    'data-2/private.txt': SECRET,
  });
  const links = {
    'data/link.txt': '../outside/private.txt',
    'data/away': '../outside',
    'data/disguised.dbf': '../outside/private.txt',
    'data/to-rules.txt': 'orders.rules',
    'data/to-rules.csv': 'orders.rules',
    'data/to-nothing.txt': 'orders.cpg',
    'data/rep.rules': 'shared.txt',
    'linked/notes.dbt': '../outside/private.bin',
  };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, join(root, link));
  linkSync(join(data, 'customer.cpg'), join(data, 'hard.txt'));
  return { root, data, outside };
}

function contentsOf(path: string): [string, string][] {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return readdirSync(path).flatMap((name) => contentsOf(join(path, name)));
  if (!stats) return [];
  return [[path, stats.isSymbolicLink() ? readlinkSync(path) : readFileSync(path, 'latin1')]];
}

/** Gives a function that lists the files made, changed or removed since now, here or in the user's own folder. */
export function watchFiles(root: string) {
  const snapshot = () => new Map([root, userFolder()].flatMap(contentsOf));
  const before = snapshot();
  return () => {
    const after = snapshot();
    return [...new Set([...before.keys(), ...after.keys()])].filter(
      (path) => before.get(path) !== after.get(path),
    );
  };
}
