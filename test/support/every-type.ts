import { join } from 'node:path';
import { finish } from '../../src/base/job.ts';
import { FAMILIES } from '../../src/data/structure/families.ts';
import { createTable } from '../../src/engine/structure/restructure.ts';
import { openTable } from '../../src/index.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { scratch } from './scratch.ts';

const FIELDS =
  'NAME C 40,STORY M 4,LARGE N 20 2,QTY N 5,WHOLE I 4,MONEY Y 8 4,RATIO B 8 2,BORN D 8,SEEN T 8,OK L 1,PHOTO W 4';

/** In the spelling of JSON output. */
export const AWKWARD_ROWS = [
  {
    NAME: `O'Hara "Zoë" \\N`,
    STORY: 'one\r\ntwo\n\\.\n\\! echo ;\tЖук 日本 _x000D_',
    LARGE: '12345678901234567.89',
    QTY: -7,
    WHOLE: 2147483647,
    MONEY: '922337203685477.5807',
    RATIO: 0.1,
    BORN: '1899-12-31',
    SEEN: '2024-03-10T02:30:00',
    OK: true,
    PHOTO: 'AP8nXA==',
  },
  {
    NAME: '=1+2 <b>&|*',
    STORY: '',
    LARGE: 0.05,
    QTY: 0,
    WHOLE: 0,
    MONEY: -0.0001,
    RATIO: 1234.5,
    BORN: '2000-02-29',
    SEEN: '1999-12-31T23:59:59',
    OK: false,
    PHOTO: '',
  },
  Object.fromEntries(FIELDS.split(',').map((field) => [field.split(' ')[0], null])),
];

/** A folder with all.dbf, a Visual FoxPro table in UTF-8 whose fields all take NULL. */
export async function everyType() {
  const folder = scratch();
  const fields = FIELDS.split(',').map((field) => {
    const [name, type, length, decimals = 0] = field.split(' ');
    return { name, type, length: Number(length), decimals: Number(decimals), isNullable: true };
  });
  finish(createTable(new Workspace(), join(folder, 'all.dbf'), fields, FAMILIES.vfp, 'utf-8'));
  const table = openTable(join(folder, 'all'));
  for (const row of AWKWARD_ROWS) await table.append(row);
  table.close();
  return folder;
}
