// `do --check` reads every line of a program, and of the programs that it calls, without running any.
import { basename, dirname, extname, join, resolve } from 'node:path';
import { isFile, keepingListings } from '../base/files/find-file.ts';
import { finish, type Job } from '../base/job.ts';
import { attempt, isOfKind, UserError } from '../base/user-error.ts';
import { ExpressionError, reasonOf } from '../query/expression-error.ts';
import { childrenOf, type Call, type Construct, type Tree } from '../query/syntax/tree.ts';
import { isOldDesign } from '../reports/design.ts';
import { readOldDesign } from '../reports/old/read-old-design.ts';
import { openApplication } from './application/open-application.ts';
import { faultOfCall } from './check/constant-calls.ts';
import { expressionsOf } from './check/design-expressions.ts';
import { EffectNotes } from './check/effect-notes.ts';
import { suggestDialect, type Suggestion } from './check/suggest-dialect.ts';
import { causesOf, type Cause, type Fault } from './check/summary.ts';
import { queryManagerNamed } from './commands/query-manager.ts';
import { findDesignFile } from './commands/report-commands.ts';
import { faultText, type Place } from './errors.ts';
import { builtInFor } from './expressions/calls.ts';
import { classLibraryFolder } from './files/class-library.ts';
import type { Machine } from './machine.ts';
import { Reader } from './reader.ts';
import { Frame } from './runtime/frame.ts';
import { PROGRAM_EXTENSIONS, sourceName } from './runtime/loader.ts';
import { isUnclosed, missingCloser, type Line } from './source/blocks.ts';
import { isKeyword, leadingWords } from './source/keywords.ts';
import type { ProgramFile, Routine } from './source/program-file.ts';
import { hasSubstitution } from './source/substitution.ts';
import { readStatement } from './statements.ts';

/** What a check of a program or of a folder found. */
export interface CheckReport {
  readonly faults: readonly string[];
  /** The line of each of `faults`. */
  readonly places: readonly Place[];
  /** The sources and designs that were read. */
  readonly paths: readonly string[];
  /** One line for each command, clause or property that is accepted and has no effect. These are no faults. */
  readonly notes: readonly string[];
  readonly fileCount: number;
  /** The number of lines that contain &, and so can be read only when they run. */
  readonly unreadCount: number;
  readonly causes: readonly Cause[];
  readonly faultyFileCount: number;
  readonly suggestion: Suggestion | undefined;
}

/** The extensions of the sources that a check of a whole folder reads. */
export const CHECKED_EXTENSIONS = [...PROGRAM_EXTENSIONS, '.spr', '.mpr', '.qpr', '.fmt'];
const NAMED_DESIGN = /^(?:REPO|LABE)\w*\s+FORM\w*\s+["']?([\w$\\:-]+(?:\.\w+)?)["']?(?=\s+[A-Z]|$)/i;
const NAMED_FORMAT = /^SET\s+FORM\w*\s+TO\s+(?!SCREEN$)([\w$.\\:-]+)$/i;
/** Matches a handler such as ON ERROR, and gives the DO that it will run. */
const HANDLER_CALL = /^ON\s[^"']*?\s(DO\s.+)$/i;

/** Gives the lines of a routine that a run can reach. What follows a RETURN that stands in no block is never read. */
function reachable({ lines }: Routine): readonly Line[] {
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!;
    if (isUnclosed(line)) break;
    const [word = ''] = leadingWords(line.text);
    if (['RETURN', 'QUIT', 'CANCEL'].some((last) => isKeyword(word, last))) return lines.slice(0, index + 1);
    index = Math.max(index, line.end ?? 0);
  }
  return lines;
}

interface Mention {
  readonly line: Line;
  readonly tree: Call | Construct;
  /** The name of the report or label file that holds the tree, if the line itself does not. */
  readonly design: string | undefined;
}

function usesIn(tree: Tree): (Call | Construct)[] {
  if (tree.kind === 'construct' && tree.form === 'new')
    return [tree, ...childrenOf(tree.parts[0]!).flatMap(usesIn)];
  return [...(tree.kind === 'call' ? [tree] : []), ...childrenOf(tree).flatMap(usesIn)];
}

class Check {
  readonly files: ProgramFile[] = [];
  readonly faults: Fault[] = [];
  readonly designs = new Set<string>();
  readonly notes: EffectNotes;
  unreadCount = 0;
  /** The names that were found in sibling sources, which may differ from the routines' own after ten letters. */
  private readonly linked = new Set<string>();
  private readonly namedFiles = new Map<string, ProgramFile | undefined>();
  private readonly madeNames = new Map<string, boolean>();
  private readonly uses: Mention[] = [];
  private readonly programs: { readonly line: Line; readonly name: string }[] = [];

  constructor(private readonly machine: Machine) {
    this.notes = new EffectNotes(machine);
  }

  *run(firsts: readonly ProgramFile[]): Job {
    for (const first of firsts) this.add(first);
    // Reading a file can add more to the list.
    for (const [index, file] of this.files.entries()) {
      this.read(file);
      yield index / this.files.length;
    }
    for (const { line, name } of this.programs)
      if (!this.isRoutine(name) && !queryManagerNamed(name) && !this.fileNamed(name, line))
        this.faults.push({
          line,
          error: new UserError(`There is no program or procedure ${name}.`, 'noFile'),
        });
    const text = this.files
      .flatMap(({ parts }) => parts.flatMap(({ lines }) => lines.map((line) => line.text)))
      .join('\n')
      .toUpperCase();
    for (const use of this.uses) {
      this.checkUse(use, text);
      yield 1;
    }
  }

  private add(file: ProgramFile): void {
    if (!this.files.includes(file)) this.files.push(file);
  }

  private isRoutine(name: string): boolean {
    return (
      this.linked.has(name.toUpperCase()) ||
      this.files.some(({ routines }) => routines.has(name.toUpperCase()))
    );
  }

  private fileNamed(name: string, line: Place, extensions = PROGRAM_EXTENSIONS): ProgramFile | undefined {
    const key = [name.toUpperCase(), dirname(line.path!), ...extensions].join('\0');
    if (!this.namedFiles.has(key)) this.namedFiles.set(key, this.searchFile(name, line, extensions));
    return this.namedFiles.get(key);
  }

  private searchFile(name: string, line: Place, extensions: readonly string[]): ProgramFile | undefined {
    const { loader, folders } = this.machine;
    const path = attempt(() =>
      folders.find(sourceName(name), extensions, [dirname(line.path!), classLibraryFolder()]),
    );
    const file = typeof path === 'string' ? attempt(() => loader.sources.read(path)) : undefined;
    return file instanceof UserError ? undefined : file;
  }

  private follow(name: string, line: Place, extensions?: string[]): void {
    const file =
      this.isRoutine(name) || queryManagerNamed(name) ? undefined : this.fileNamed(name, line, extensions);
    if (file) this.add(file);
    else if (!this.isRoutine(name) && (!extensions || this.machine.dialect.linksFunctions)) this.link(name);
  }

  private link(name: string): void {
    const routine = attempt(() => this.machine.loader.linkedRoutine(name.toUpperCase()));
    if (!routine || routine instanceof UserError) return;
    this.linked.add(name.toUpperCase());
    this.add(routine.file);
  }

  /** Reports a report, label or format file that a line names and that is missing. */
  private checkNamedFile(line: Line): void {
    const [design, format] = [NAMED_DESIGN, NAMED_FORMAT].map((pattern) => pattern.exec(line.text)?.[1]);
    if (format) {
      this.follow(format, line, ['.fmt']);
      if (!this.isRoutine(format) && !this.fileNamed(format, line, ['.fmt']))
        this.faults.push({ line, error: new UserError(`There is no format file ${format}.`) });
    }
    const kind = /^L/i.test(line.text) ? 'label' : 'report';
    const error =
      design === undefined
        ? undefined
        : attempt(() => this.readDesign(line, findDesignFile(this.machine, design, kind)));
    if (error instanceof UserError) this.faults.push({ line, error });
  }

  /** Notes the functions that an old report or label calls. Throws if its file cannot be read. */
  private readDesign(line: Line, path: string): void {
    this.designs.add(path);
    if (!isOldDesign(path)) return;
    for (const text of expressionsOf(readOldDesign(this.machine.workspace, path))) {
      const reader = new Reader(this.machine, line, text);
      attempt(() => reader.formulas());
      this.noteUses(reader, false, basename(path));
    }
  }

  /** A line with & can be read only when it runs, but its command is known if no & comes before the third word. */
  private checkCommandOf(line: Line): void {
    this.unreadCount++;
    const start = /^[A-Z]\w*\s+(?:[A-Z]\w*\s+)?(?=[^=:])/i.exec(line.text)?.[0];
    if (!start || (/^\w+\s+$/.test(start) && line.text.charAt(start.length) === '&')) return;
    const outcome = attempt(() =>
      readStatement(new Reader(this.machine, line, line.text.replaceAll('&', '_'))),
    );
    if (
      isOfKind(outcome, 'noCommand', 'unsupported') &&
      outcome instanceof ExpressionError &&
      outcome.at === 0
    )
      this.faults.push({ line, error: new ExpressionError(outcome.reason, line.text, 0, outcome.kind) });
  }

  private read(file: ProgramFile): void {
    const { machine } = this;
    for (const { base, place } of file.classes.values())
      if (base?.from) this.follow(base.from, place, ['.cfm', '.cc']);
    for (const routine of file.parts) {
      machine.calls.frame = new Frame(routine, machine.calls.root, [], undefined);
      let endOfWith = -1;
      for (const [index, line] of reachable(routine).entries()) {
        this.readLine(line, index < endOfWith);
        if (line.role === 'WITH') endOfWith = Math.max(endOfWith, line.end ?? Infinity);
      }
    }
    machine.calls.frame = machine.calls.root;
  }

  /** Reads one line and notes what it names. Within WITH, calls are not checked, as they may be of the object's methods. */
  private readLine(line: Line, isInWith: boolean): void {
    if (isUnclosed(line)) this.faults.push({ line, error: new UserError(missingCloser(line)) });
    if (hasSubstitution(line.text) && !line.fault) return this.checkCommandOf(line);
    this.checkNamedFile(line);
    this.readText(line, line.text, isInWith);
    const handler = HANDLER_CALL.exec(line.text)?.[1];
    if (handler) this.readText(line, handler, isInWith);
  }

  private readText(line: Line, text: string, isInWith: boolean): void {
    const reader = new Reader(this.machine, line, text);
    const outcome = attempt(() => {
      readStatement(reader);
      for (const check of reader.checks) check();
    });
    if (outcome instanceof UserError) return void this.faults.push({ line, error: outcome });
    this.notes.addRead(reader);
    for (const name of reader.mentions) {
      this.programs.push({ line, name });
      this.follow(name, line);
    }
    this.noteUses(reader, isInWith);
  }

  private noteUses({ line, trees }: Reader, isInWith: boolean, design?: string): void {
    for (const tree of trees.flatMap(usesIn)) {
      if (!isInWith || tree.kind !== 'call') this.uses.push({ line, tree, design });
      if (tree.kind !== 'call') continue;
      const builtIn = builtInFor(this.machine, tree.name);
      if (!builtIn) this.follow(tree.name, line, ['.prg']);
    }
  }

  /** Reports an unknown function or class. A name with parentheses passes if any line could make an array of that name. */
  private checkUse({ line, tree, design }: Mention, text: string): void {
    const report = (error: UserError): void =>
      void this.faults.push({
        line,
        error: design ? new UserError(`${reasonOf(error)} It is in ${design}.`, error.kind) : error,
      });
    const { name } = tree.kind === 'call' ? tree : (tree.parts[0] as Call);
    const making = new RegExp(
      `^(DIME|DECL|PUBL|PRIV|LOCA|L?PARA|SCAT|COPY|FUNC|PROC|EXTERN)\\w*\\s.*\\b${name}\\b|\\b${name}\\s*:?=|((AFIELDS|ADIR|ALINES)\\(\\s*|ACOPY\\(.*|ARRAY\\s+)${name}\\b`,
      'm',
    );
    const isMade = (): boolean => {
      if (!this.madeNames.has(name)) this.madeNames.set(name, making.test(text));
      return this.madeNames.get(name)!;
    };
    const builtIn =
      tree.kind === 'call' && !this.isRoutine(name) ? builtInFor(this.machine, name) : undefined;
    const error = builtIn && faultOfCall(this.machine, builtIn, tree as Call);
    if (error && !isMade()) report(error);
    const isKnown =
      tree.kind === 'call'
        ? builtIn !== undefined ||
          this.isRoutine(name) ||
          this.fileNamed(name, line, ['.prg']) !== undefined ||
          isMade()
        : name in this.machine.language.classes || this.files.some(({ classes }) => classes.has(name));
    if (!isKnown)
      report(
        new ExpressionError(
          `There is no ${tree.kind === 'call' ? 'function' : 'class'} ${name}.`,
          line.text,
          tree.at,
        ),
      );
  }
}

/** `unreadable` are the faults of files that could not be read at all. */
function* reportOf(
  machine: Machine,
  firsts: readonly ProgramFile[],
  folder: string,
  unreadable: readonly Fault[],
): Job<CheckReport> {
  const check = new Check(machine);
  machine.folders.besides.push(folder);
  yield* keepingListings(check.run(firsts));
  const ranks = new Map(check.files.map(({ path }, index) => [path, index]));
  const rank = ({ path }: Place): number => ranks.get(path) ?? -1;
  const faults = [...unreadable, ...check.faults].sort(
    (a, b) => rank(a.line) - rank(b.line) || a.line.number - b.line.number,
  );
  const statements = check.files.flatMap(({ parts }) =>
    parts.flatMap(({ lines }) => lines.map(({ text }) => text)),
  );
  const worded = new Map(faults.map(({ line, error }) => [faultText(error, line), line]));
  return {
    faults: [...worded.keys()],
    places: [...worded.values()],
    paths: [...check.files.flatMap(({ path }) => path ?? []), ...check.designs],
    notes: check.notes.texts(check.files),
    fileCount: check.files.length + unreadable.length,
    unreadCount: check.unreadCount,
    causes: causesOf(faults),
    faultyFileCount: new Set(faults.map(({ line }) => resolve(line.path ?? ''))).size,
    suggestion: machine.dialect.name
      ? undefined
      : suggestDialect(statements, machine.folders.files.namesIn(folder)),
  };
}

/** Checks a program and all the files that it names, and gives the faults in the order of the text. */
export function checkProgram(machine: Machine, name: string): CheckReport {
  openApplication(machine, name, { isOnlyRead: true });
  const first = machine.loader.load(name, PROGRAM_EXTENSIONS);
  return finish(reportOf(machine, [first, ...machine.loader.customClassFiles], dirname(first.path!), []));
}

/** Checks every source in a folder. A routine counts as known if any of them has it. */
export function checkFolder(machine: Machine, folder: string): CheckReport {
  const paths = machine.folders.files
    .namesIn(folder)
    .map((name) => join(folder, name))
    .filter((path) => CHECKED_EXTENSIONS.includes(extname(path).toLowerCase()) && isFile(path));
  if (paths.length === 0)
    throw new UserError(
      `There is no program in ${resolve(folder)}. Name a folder with .prg files.`,
      'noFile',
    );
  return finish(checkFiles(machine, paths, folder));
}

/** Checks these sources, as seen from a folder. `known` are faults that the caller has found, which come first. */
export function* checkFiles(
  machine: Machine,
  paths: readonly string[],
  folder: string,
  known: readonly Fault[] = [],
): Job<CheckReport> {
  const [files, unreadable] = [[] as ProgramFile[], [...known]];
  machine.folders.current = folder;
  for (const path of paths) {
    const file = attempt(() => machine.loader.sources.read(path));
    if (file instanceof UserError) unreadable.push({ line: { path, number: 1, text: '' }, error: file });
    else files.push(file);
    yield 0;
  }
  return yield* reportOf(machine, files, folder, unreadable);
}
