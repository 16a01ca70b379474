// The jobs on whole folders. They have the shape of those in jobs.mjs, and make their own files in `prepare`.
import { execFileSync } from 'node:child_process';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { dbfdesk } from './jobs.mjs';

const TABLES = 500;
const [HEADER, RECORD, ITEM_AT] = [354, 114, 32];
const MARK = 'Zither';

/** Runs `make` on a new sub-folder, unless an earlier round or job has made it. */
const once = (name, make) => (cwd) => {
  if (existsSync(join(cwd, name))) return;
  mkdirSync(join(cwd, name));
  make(join(cwd, name), cwd);
};

/** Fills a folder with copies of the demo's tables, under names in capitals as DOS gave them. */
const makeMany = once('many', (folder, cwd) => {
  const stems = ['orders', 'customer', 'rep'];
  for (let number = 0; number < TABLES; number++) {
    const stem = stems[number % stems.length];
    const name = `${stem.toUpperCase()}${number < stems.length ? '' : number}.DBF`;
    copyFileSync(join(cwd, 'small', `${stem}.dbf`), join(folder, name));
  }
});

/** Copies the large orders, with another item in ten of them. */
const makeEdited = (rows) =>
  once('edited', (folder, cwd) => {
    copyFileSync(join(cwd, 'orders.dbf'), join(folder, 'orders.dbf'));
    const file = openSync(join(folder, 'orders.dbf'), 'r+');
    const deleted = (index) =>
      readFileSync(join(cwd, 'small', 'orders.dbf'))[HEADER + (index % 2000) * RECORD] === 0x2a;
    for (let tenth = 0; tenth < 10; tenth++) {
      let index = Math.floor((tenth * rows) / 10);
      while (deleted(index)) index++;
      writeSync(file, MARK, HEADER + index * RECORD + ITEM_AT, 'latin1');
    }
    closeSync(file);
  });

/** Copies the edited orders in a scattered order, which is the worst case for a comparison by key. */
const makeShuffled = (rows) => (cwd) => {
  makeEdited(rows)(cwd);
  once('shuffled', (folder) => {
    // This goes a record at a time, since a child process is charged with the memory that this one has when it starts.
    const [from, to] = [join(cwd, 'edited', 'orders.dbf'), join(folder, 'orders.dbf')];
    copyFileSync(from, to);
    const [source, target, record] = [openSync(from, 'r'), openSync(to, 'r+'), Buffer.alloc(RECORD)];
    // The step is a prime, so every place gets one record.
    for (let index = 0, place = 0; index < rows; index++, place = (place + 15_485_863) % rows) {
      readSync(source, record, 0, RECORD, HEADER + place * RECORD);
      writeSync(target, record, 0, RECORD, HEADER + index * RECORD);
    }
    [source, target].forEach((file) => closeSync(file));
  })(cwd);
};

/** Makes a job whose answer is the number of lines that start in a certain way. */
function counting(name, prepare, args, start, expected) {
  const own = dbfdesk(...args);
  const linesOf = (cwd) =>
    execFileSync(own[0], own.slice(1), { cwd, encoding: 'utf8', stdio: 'pipe' }).split('\n');
  const answer = (cwd) => String(linesOf(cwd).filter((line) => start.test(line)).length);
  return { name, prepare, own, answer, expected: () => String(expected), mostMemory: 250 };
}

export function folderJobsFor(rows) {
  const [edited, shuffled] = [makeEdited(rows), makeShuffled(rows)];
  const diff = (name, prepare, ...args) =>
    counting(name, prepare, ['diff', 'orders', ...args], /^(changed|added|removed)/, 10);
  return [
    counting(
      `Overview of a folder of ${TABLES} tables`,
      makeMany,
      ['info', 'many'],
      /^\S+ +\d+ .*dBASE III/,
      TABLES,
    ),
    counting('Find a word in a folder', edited, ['find', MARK.toLowerCase(), 'edited'], /^orders/, 10),
    counting('Find a number in a folder', edited, ['find', '87654321', 'edited'], /^orders/, 0),
    diff('Diff by record number', edited, 'edited/orders'),
    diff('Diff by key', edited, 'edited/orders', '--key', 'ORDERNO'),
    diff('Diff by key, with the records shuffled', shuffled, 'shuffled/orders', '--key', 'ORDERNO'),
  ];
}
