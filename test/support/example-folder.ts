// The files that the examples of commands and of programs' functions work on. The reference describes them.
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { attemptProgram } from './program.ts';
import { scratch } from './scratch.ts';

/** This program makes the tables. */
export const EXAMPLE_TABLES = `CREATE TABLE bins (BIN C(1), PLACE C(5))
INSERT INTO bins VALUES ("A", "Front")
INSERT INTO bins VALUES ("B", "Back")
INDEX ON BIN TAG BIN
CREATE TABLE stock (ITEM C(5), QTY N(3), BIN C(1), NOTE M)
INSERT INTO stock VALUES ("Mask", 2, "A", "blue")
INSERT INTO stock VALUES ("Fins", 10, "B", "")
INSERT INTO stock VALUES ("Tank", 3, "A", "")
INDEX ON ITEM TAG ITEM`;

export const EXAMPLE_FILES = {
  'note.txt': 'one\r\ntwo',
  'old/past.txt': 'past',
  'lib.prg': 'FUNCTION twice(n)\nRETURN n * 2',
  'card.fmt': '@ 0, 0 SAY "Quantity" GET QTY',
  'stock.report': '[report]\nversion=1\n[column]\nexpression=ITEM',
  'stock.label': '[label]\nversion=1\n[line]\nexpression=ITEM',
};

let tables: Record<string, Buffer> | undefined;

export async function exampleFolder() {
  if (!tables) {
    const { folder, error } = await attemptProgram(EXAMPLE_TABLES, { folder: scratch() });
    if (error) throw new Error(error);
    const names = readdirSync(folder).filter((name) => /^(bins|stock)\.(dbf|dbt|fpt|cdx|mdx)$/.test(name));
    tables = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
  }
  const folder = scratch({ ...tables, ...EXAMPLE_FILES });
  const changed = new Date(1991, 7, 1, 14, 30);
  utimesSync(join(folder, 'note.txt'), changed, changed);
  return folder;
}
