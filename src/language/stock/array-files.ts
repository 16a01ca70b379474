// These methods of an array fill it with a row for each of some files.
import { basename, resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { fileRow, timesOf } from '../functions/files.ts';
import { pickOne } from '../input/run-menu.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import type { List } from '../values/list.ts';

/** Supplies an array with dir(), dirExt() and getFile(), which need the program's folders and its screen. */
export class ArrayFiles extends Instance {
  constructor(
    private readonly machine: Machine,
    private readonly list: List,
  ) {
    super('ARRAY');
  }

  protected override members(): Members {
    const patternIn = (given: Datum | undefined): string => (given && asText(given).trim()) || '*';
    const { folders } = this.machine;
    const fitting = (pattern: Datum | undefined, attributes: Datum | undefined): string[] =>
      folders.fitting(patternIn(pattern), Boolean(attributes) && /D/i.test(asText(attributes)));
    return {
      dir: (pattern, attributes) =>
        this.fill(fitting(pattern, attributes).map((path) => fileRow(folders, path, basename(path)))),
      dirExt: (pattern, attributes) =>
        this.fill(fitting(pattern, attributes).map((path) => this.extendedRow(path))),
      getFile: (pattern) => this.pick(patternIn(pattern)),
    };
  }

  /** Adds the short name, the date and time of creation, and the date of the last access to a file's usual row. */
  private extendedRow(path: string): Datum[] {
    const { folders } = this.machine;
    const { birthtime, atime } = folders.files.stats(path)!;
    const created = timesOf({ mtime: birthtime });
    const more = [basename(path), created.day, created.time, timesOf({ mtime: atime }).day];
    return [...fileRow(folders, path, basename(path)), ...more.map(datumOf)];
  }

  /** With no files the array is left as it was, as in dBASE. */
  private fill(rows: readonly Datum[][]): number {
    if (rows.length > 0) this.list.resize([rows.length, rows[0]!.length]).items = rows.flat();
    return rows.length;
  }

  /** Lets the user tick files with Enter, and finish with the first line of the list. Esc picks none. */
  private *pick(patterns: string): Steps<number> {
    const { machine } = this;
    const paths = [...new Set(patterns.split(/\s*[;,]\s*/).flatMap((one) => machine.folders.fitting(one)))];
    if (paths.length === 0)
      throw new UserError(`No file fits ${excerpt(patterns)}, so there is none to pick.`, 'noFile');
    const ticked = new Set<string>();
    for (let line = 2; line !== 1;) {
      const texts = paths.map((path) => `[${ticked.has(path) ? 'x' : ' '}] ${basename(path)}`);
      line = yield* pickOne(machine, ['Use the ticked files', ...texts], line, { top: 3, left: 25 });
      if (line === 0) return 0;
      const path = paths[line - 2];
      if (path !== undefined && !ticked.delete(path)) ticked.add(path);
    }
    const picked = paths.filter((path) => ticked.has(path));
    return this.fill(picked.map((path) => fileRow(machine.folders, path, resolve(path))));
  }
}
