// A compiler linked many sources into one program, so a routine may stand in a file that no line names.
import { basename, extname, join, resolve } from 'node:path';
import { isFile, stemOf } from '../../base/files/find-file.ts';
import { attempt } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import type { Folders } from '../files/folders.ts';
import type { ProgramFile, Routine } from '../source/program-file.ts';
import type { Sources } from '../source/sources.ts';

const PUBLIC_ROUTINE = /^[ \t]*(?:PROC(?:E|ED|EDU|EDUR|EDURE)?|FUNC(?:T|TI|TIO|TION)?)[ \t]+(\w+)/gim;
/** These are the files that told a linker which sources make up a program. */
const LINK_SCRIPTS = ['.lnk', '.rmk', '.clp', '.hbp', '.mak'];
/** The old products looked at only so many letters of a routine's name. */
const SIGNIFICANT_LETTERS = 10;

interface Definition {
  readonly name: string;
  readonly path: string;
}

interface FolderIndex {
  /** Holds the routines of every source, by the significant letters of their names. */
  readonly definitions: Map<string, Definition[]>;
  /** Holds the words of each link script, in upper case. */
  readonly scripts: Set<string>[];
}

/** Finds routines in the sources that lie beside a program. Each folder is read once, when a routine is first missed. */
export class SiblingSources {
  private readonly indexes = new Map<string, FolderIndex>();
  private readonly linked = new Set<string>();
  private readonly found = new Map<string, Routine | undefined>();

  constructor(
    private readonly sources: Sources,
    private readonly folders: Folders,
    private readonly warn: (warning: string) => void,
  ) {}

  /** Finds a routine by its name in upper case. `first` is the program that was started. */
  find(name: string, places: readonly string[], first: ProgramFile): Routine | undefined {
    const key = [name, first.path, ...places].join('\0');
    if (!this.found.has(key)) this.found.set(key, this.search(name, places, first));
    return this.found.get(key);
  }

  private search(name: string, places: readonly string[], first: ProgramFile): Routine | undefined {
    for (const place of places) {
      const { definitions, scripts } = this.indexOf(resolve(place));
      const all = definitions.get(name.slice(0, SIGNIFICANT_LETTERS));
      if (!all) continue;
      // A program file of that name is found in the usual way, and comes before any routine of another file.
      if (this.folders.find(`${name}.prg`, [], places)) return undefined;
      const isListed = ({ path }: Definition): boolean =>
        scripts.some((words) =>
          [path, first.path ?? ''].every((one) => words.has(stemOf(one).toUpperCase())),
        );
      const best = [
        (one: Definition): boolean => one.name === name,
        isListed,
        ({ path }: Definition): boolean => this.linked.has(path),
      ].reduce((left, test) => (left.some(test) ? left.filter(test) : left), all);
      const routine = this.take(best);
      if (routine) return routine;
    }
    return undefined;
  }

  private take(definitions: readonly Definition[]): Routine | undefined {
    const real = definitions.flatMap(({ name, path }) => {
      const file = attempt(() => this.sources.read(path));
      return file instanceof Error ? [] : (file.routines.get(name) ?? []);
    });
    const [routine] = real;
    if (!routine) return undefined;
    this.linked.add(resolve(routine.file.path!));
    const names = [...new Set(real.map(({ file }) => basename(file.path!)))];
    if (names.length > 1)
      this.warn(
        `${routine.name} is in ${listed(names, 'and')}, and the first is used. To use another, give its file with --procedure.`,
      );
    return routine;
  }

  private indexOf(folder: string): FolderIndex {
    const known = this.indexes.get(folder);
    if (known) return known;
    const index: FolderIndex = { definitions: new Map(), scripts: [] };
    const { files } = this.folders;
    for (const path of files.namesIn(folder).map((name) => join(folder, name))) {
      const extension = extname(path).toLowerCase();
      if ((extension !== '.prg' && !LINK_SCRIPTS.includes(extension)) || !isFile(path)) continue;
      const text = attempt(() => files.readDecoded(path, 'cp437').text.toUpperCase());
      if (typeof text !== 'string') continue;
      if (extension !== '.prg') index.scripts.push(new Set(text.match(/[\w$-]+/g)));
      else
        for (const [, name = ''] of text.matchAll(PUBLIC_ROUTINE)) {
          const key = name.slice(0, SIGNIFICANT_LETTERS);
          index.definitions.set(key, [...(index.definitions.get(key) ?? []), { name, path }]);
        }
    }
    this.indexes.set(folder, index);
    return index;
  }
}
