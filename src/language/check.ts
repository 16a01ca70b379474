// `do --check` reads every line of a program, and of the programs that it calls, without running any.
import { dirname } from 'node:path';
import { attempt, UserError } from '../base/user-error.ts';
import { ExpressionError } from '../query/expression-error.ts';
import { childrenOf, type Call, type Construct, type Tree } from '../query/syntax/tree.ts';
import { queryManagerNamed } from './commands/query-manager.ts';
import { faultText, type Place } from './errors.ts';
import { builtInFor } from './expressions/calls.ts';
import { classLibraryFolder } from './files/class-library.ts';
import type { Machine } from './machine.ts';
import { Reader } from './reader.ts';
import { Frame } from './runtime/frame.ts';
import { PROGRAM_EXTENSIONS } from './runtime/loader.ts';
import { isUnclosed, missingCloser, type Line } from './source/blocks.ts';
import type { ProgramFile } from './source/program-file.ts';
import { hasSubstitution } from './source/substitution.ts';
import { readStatement } from './statements.ts';

/** What a check of a program found. */
export interface CheckOutcome {
  readonly faults: readonly string[];
  readonly fileCount: number;
  /** The number of lines that contain &, and so can be read only when they run. */
  readonly unreadCount: number;
}

interface Mention {
  readonly line: Line;
  readonly tree: Call | Construct;
}

function usesIn(tree: Tree): (Call | Construct)[] {
  if (tree.kind === 'construct' && tree.form === 'new')
    return [tree, ...childrenOf(tree.parts[0]!).flatMap(usesIn)];
  return [...(tree.kind === 'call' ? [tree] : []), ...childrenOf(tree).flatMap(usesIn)];
}

class Check {
  readonly files: ProgramFile[] = [];
  readonly faults: { readonly line: Place; readonly error: UserError }[] = [];
  unreadCount = 0;
  private readonly uses: Mention[] = [];
  private readonly programs: { readonly line: Line; readonly name: string }[] = [];

  constructor(private readonly machine: Machine) {}

  run(first: ProgramFile): void {
    this.add(first);
    // Reading a file can add more to the list.
    for (const file of this.files) this.read(file);
    for (const { line, name } of this.programs)
      if (!this.isRoutine(name) && !queryManagerNamed(name) && !this.fileNamed(name, line))
        this.faults.push({ line, error: new UserError(`There is no program or procedure ${name}.`) });
    const text = this.files
      .flatMap(({ parts }) => parts.flatMap(({ lines }) => lines.map((line) => line.text)))
      .join('\n')
      .toUpperCase();
    for (const { line, tree } of this.uses) this.checkUse(line, tree, text);
  }

  private add(file: ProgramFile): void {
    if (!this.files.includes(file)) this.files.push(file);
  }

  private isRoutine(name: string): boolean {
    return this.files.some(({ routines }) => routines.has(name.toUpperCase()));
  }

  private fileNamed(name: string, line: Place, extensions = PROGRAM_EXTENSIONS): ProgramFile | undefined {
    const { loader, folders } = this.machine;
    const path = attempt(() => folders.find(name, extensions, [dirname(line.path!), classLibraryFolder()]));
    const file = typeof path === 'string' ? attempt(() => loader.sources.read(path)) : undefined;
    return file instanceof UserError ? undefined : file;
  }

  private follow(name: string, line: Place, extensions?: string[]): void {
    const file =
      this.isRoutine(name) || queryManagerNamed(name) ? undefined : this.fileNamed(name, line, extensions);
    if (file) this.add(file);
  }

  private read(file: ProgramFile): void {
    const { machine } = this;
    for (const { base, place } of file.classes.values())
      if (base?.from) this.follow(base.from, place, ['.cfm', '.cc']);
    for (const routine of file.parts) {
      machine.calls.frame = new Frame(routine, machine.calls.root, [], undefined);
      let endOfWith = -1;
      for (const [index, line] of routine.lines.entries()) {
        this.readLine(line, index < endOfWith);
        if (line.role === 'WITH') endOfWith = Math.max(endOfWith, line.end ?? Infinity);
      }
    }
    machine.calls.frame = machine.calls.root;
  }

  /** Reads one line and notes what it names. Within WITH, calls are not checked, as they may be of the object's methods. */
  private readLine(line: Line, isInWith: boolean): void {
    if (isUnclosed(line)) this.faults.push({ line, error: new UserError(missingCloser(line)) });
    if (hasSubstitution(line.text) && !line.fault) return void this.unreadCount++;
    const reader = new Reader(this.machine, line, line.text);
    const outcome = attempt(() => readStatement(reader));
    if (outcome instanceof UserError) return void this.faults.push({ line, error: outcome });
    for (const name of reader.mentions) {
      this.programs.push({ line, name });
      this.follow(name, line);
    }
    for (const tree of reader.trees.flatMap(usesIn)) {
      if (!isInWith || tree.kind !== 'call') this.uses.push({ line, tree });
      if (tree.kind === 'call' && builtInFor(this.machine, tree.name) === undefined)
        this.follow(tree.name, line, ['.prg']);
    }
  }

  /** Reports an unknown function or class. A name with parentheses passes if any line could make an array of that name. */
  private checkUse(line: Line, tree: Call | Construct, text: string): void {
    const { name } = tree.kind === 'call' ? tree : (tree.parts[0] as Call);
    const making = new RegExp(
      `^(DIME|DECL|PUBL|PRIV|LOCA|L?PARA|SCAT|COPY|FUNC|PROC|EXTERN)\\w*\\s.*\\b${name}\\b|\\b${name}\\s*:?=|((AFIELDS|ADIR|ALINES)\\(\\s*|ACOPY\\(.*|ARRAY\\s+)${name}\\b`,
      'm',
    );
    const isKnown =
      tree.kind === 'call'
        ? builtInFor(this.machine, name) !== undefined ||
          this.isRoutine(name) ||
          this.fileNamed(name, line, ['.prg']) !== undefined ||
          making.test(text)
        : name in this.machine.language.classes || this.files.some(({ classes }) => classes.has(name));
    if (!isKnown)
      this.faults.push({
        line,
        error: new ExpressionError(
          `There is no ${tree.kind === 'call' ? 'function' : 'class'} ${name}.`,
          line.text,
          tree.at,
        ),
      });
  }
}

/** Checks a program and all the files that it names, and gives the faults in the order of the text. */
export function checkProgram(machine: Machine, name: string): CheckOutcome {
  const check = new Check(machine);
  check.run(machine.loader.load(name, PROGRAM_EXTENSIONS));
  const rank = ({ path }: Place): number => check.files.findIndex((file) => file.path === path);
  const faults = check.faults.sort((a, b) => rank(a.line) - rank(b.line) || a.line.number - b.line.number);
  return {
    faults: faults.map(({ line, error }) => faultText(error, line)),
    fileCount: check.files.length,
    unreadCount: check.unreadCount,
  };
}
