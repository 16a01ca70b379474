// All that a running program has: its variables, work areas, screen and calls.
import { dirname, join } from 'node:path';
import { codePageNamed, type CodePage } from '../data/code-pages/code-page.ts';
import type { Filter } from '../engine/work-area.ts';
import { compileCondition } from '../query/compile.ts';
import { MEMO_WIDTH } from '../query/functions/text-search.ts';
import { RULE_NAMES, rulesOf } from '../query/rules.ts';
import { scopeWithoutTables, type Scope } from '../query/scope.ts';
import { RandomNumbers } from '../query/values/random.ts';
import type { Settings } from '../workspace/settings.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { classLibraryFolder } from './class-library.ts';
import { Entries, type Evaluable } from './console/entries.ts';
import { Menus } from './console/menus.ts';
import { Output } from './console/output.ts';
import type { ProgramError } from './errors.ts';
import { FileHandles } from './file-handles.ts';
import { Folders } from './folders.ts';
import { Frame } from './frame.ts';
import { Memory, type Slot } from './memory.ts';
import type { Line, Statement } from './source/blocks.ts';
import { ProgramFile, type Routine } from './source/program-file.ts';
import { Sources } from './source/sources.ts';
import type { Screens, Stage } from './stage.ts';
import { awaited, type Steps } from './steps.ts';
import { usualSwitches } from './switches.ts';
import { Areas } from './tables/areas.ts';
import { isTrue, type Box, type Datum, type Plain } from './values/datum.ts';
import type { Instance } from './values/instance.ts';

/** A function that only programs have, or that means more in one. */
export interface ProgramFunction {
  /** Arguments in brackets may be left out. One that starts with @ is passed as a name. */
  readonly usage: string;
  readonly help: string;
  readonly synonyms?: readonly string[];
  /** True if a program file or a variable with code of this name wins, as it did before this function was built in. */
  readonly yieldsToPrograms?: boolean;
  readonly run?: (machine: Machine, ...args: Datum[]) => Plain;
  /** In place of `run`, for one that may have to wait. */
  readonly steps?: (machine: Machine, ...args: Datum[]) => Steps<Plain>;
}

/** Makes an object of a built-in class. */
export type BuiltInClass = (machine: Machine, args: readonly Datum[]) => Instance;

/** The tables of the language, and the ways into the code that reads them. */
export interface Language {
  readonly functions: ReadonlyMap<string, ProgramFunction>;
  readonly classes: Readonly<Record<string, BuiltInClass>>;
  statementOf(machine: Machine, line: Line, text: string): Statement;
  formulaOf(machine: Machine, text: string): Evaluable;
}

/** The forms that are open, which keep a program alive after its last line. */
export interface Windows {
  /** Takes keys until the last has closed. */
  serve(): Steps;
  closeAll(): Steps;
  /** Takes them all off the screen, with no event, when the program is over. */
  strike(): void;
}

const MOST_FORMULAS = 500;
export const PROGRAM_EXTENSIONS = ['.prg', '.wfm', '.mnu', '.cc', '.cfm', '.dmd'];

export class Machine {
  readonly memory = new Memory();
  readonly switches = usualSwitches();
  readonly entries = new Entries();
  readonly menus = new Menus();
  readonly files = new FileHandles();
  readonly random = new RandomNumbers();
  readonly areas: Areas;
  readonly output: Output;
  readonly folders: Folders;
  readonly sources: Sources;
  /** The dot prompt's own frame, whose variables are public. */
  readonly root: Frame;
  frame: Frame;
  /** From SET PROCEDURE. */
  libraries: ProgramFile[] = [];
  /** The commands of ON ERROR and ON ESCAPE. */
  readonly handlers = new Map<'ERROR' | 'ESCAPE', string>();
  /** How many TRY blocks are open, which come before ON ERROR. */
  guards = 0;
  lastError: ProgramError | undefined;
  /** While one of them runs, an error is fatal. */
  isHandling = false;
  /** Set by RETRY. */
  isRetrying = false;
  isRunning = false;
  /** From SET MEMOWIDTH. */
  memoWidth = MEMO_WIDTH;
  windows: Windows | undefined;
  /** The filters that a program set, which see its variables as they are at each moment. */
  readonly ownFilters = new WeakSet<Filter>();
  private readonly formulas = new Map<string, Evaluable>();
  private readonly tests = new WeakMap<
    Filter,
    { readonly generation: number; readonly holds: () => boolean }
  >();

  constructor(
    readonly workspace: Workspace,
    readonly stage: Stage,
    readonly language: Language,
    folder: string,
  ) {
    this.areas = new Areas(workspace, {
      passes: (filter) => this.passes(filter),
      valueOf: (text) => this.formula(text).now(),
    });
    this.output = new Output(workspace, stage, this.switches);
    this.folders = new Folders(workspace, folder);
    this.sources = new Sources(this.folders, workspace.options.encoding, workspace.warn);
    this.frame = this.root = new Frame(new ProgramFile(undefined, []).main, undefined, [], undefined);
  }

  get settings(): Settings {
    return this.workspace.settings;
  }

  get file(): ProgramFile {
    return this.frame.routine.file;
  }

  /** What CHR() and ASC() go by. */
  get codePage(): CodePage {
    const table = this.areas.current?.table;
    const stated = table?.encoding.source === 'guess' ? undefined : table?.codePage;
    return stated ?? this.sourcePage;
  }

  /** The code page that the running file was written in, or the usual one for its kind. */
  get sourcePage(): CodePage {
    return this.file.codePage ?? codePageNamed(this.file.isModern ? 'cp1252' : 'cp437');
  }

  /**
   * The collation that the program compares text by, as FoxPro and Clipper do. Dictionary order is a person's choice
   * for looking at rows, which no old program expects, so it leaves comparisons alone.
   */
  get comparesBy(): string | undefined {
    const { collate } = this.settings;
    return ['', 'machine', 'dictionary'].includes(collate) ? undefined : collate;
  }

  /** The names of an expression that the selected area, and every other, give meaning to. */
  get scope(): Scope {
    const { areas, workspace } = this;
    const { current, open } = areas;
    const reachable = current && !open.includes(current) ? [current, ...open] : [...open];
    return {
      ...scopeWithoutTables(rulesOf(this.settings)),
      current,
      reachable,
      open: reachable,
      warn: workspace.warn,
      comparesBy: this.comparesBy,
      programPage: () => this.codePage,
    };
  }

  /** For text that is known only as the program runs. It is read once. */
  formula(text: string): Evaluable {
    const { formulas } = this;
    if (formulas.size >= MOST_FORMULAS) formulas.clear();
    const formula = formulas.get(text) ?? this.language.formulaOf(this, text);
    formulas.set(text, formula);
    return formula;
  }

  /** `name` is in upper case. */
  variable(name: string): Datum | undefined {
    const local = this.frame.locals?.get(name);
    return local ? local.value : this.memory.valueOf(name);
  }

  /** The variable's own box, made private to the running routine if there is none. */
  boxOf(slot: Slot): Box {
    return (
      this.frame.locals?.get(slot.name) ?? slot.binding?.box ?? this.memory.makePrivate(slot, this.frame)
    );
  }

  /** Where routines and classes are looked for: the running file, the procedure files, and then the callers'. */
  get loadedFiles(): ProgramFile[] {
    return [
      ...new Set([this.file, ...this.libraries, ...this.frame.chain.map(({ routine }) => routine.file)]),
    ];
  }

  findRoutine(name: string): Routine | undefined {
    return (
      this.file.routines.get(name) ??
      this.loadedFiles.find(({ routines }) => routines.has(name))?.routines.get(name)
    );
  }

  /** A file of source, looked for beside the running one too. :dbfdesk:NAME is only ever the class library's. */
  load(name: string, extensions: readonly string[] = ['.prg']): ProgramFile {
    const shipped = /^:dbfdesk:(.*)/i.exec(name)?.[1];
    if (shipped)
      return this.sources.read(
        this.folders.existing(join(classLibraryFolder(), shipped), extensions, 'program'),
      );
    const beside = this.file.path === undefined ? [] : [dirname(this.file.path)];
    const path =
      this.folders.find(name, extensions, beside) ??
      this.folders.existing(name, extensions, 'program', [classLibraryFolder()]);
    return this.sources.read(path);
  }

  /** Tells what a command did, if it was typed at the dot prompt. */
  talk(text: string): void {
    if (this.frame === this.root && this.switches.get('TALK')) this.output.printLine(text);
  }

  changeSettings(settings: Settings): void {
    const isSame = RULE_NAMES.every((name) => settings[name] === this.settings[name]);
    const isSameOrder = settings.collate === this.settings.collate;
    this.workspace.settings = settings;
    if (!isSame || !isSameOrder) this.areas.generation++;
    if (!isSameOrder) for (const pointer of this.areas.open) pointer.forgetOrder();
  }

  /** Waits for the user. No change is left unwritten meanwhile, and afterwards others' changes are seen. */
  *wait<T>(work: () => Promise<T>): Steps<T> {
    this.areas.commit(true);
    this.output.flush();
    const result = yield* awaited(work);
    this.areas.refresh();
    return result;
  }

  /** Opens one of dbfdesk's own screens on the selected area, and takes over what the user did there. */
  *onScreens<T>(purpose: string, work: (screens: Screens) => Promise<T>): Steps<T> {
    this.areas.publish();
    try {
      return yield* this.wait(async () => work(await this.stage.screens(purpose)));
    } finally {
      this.areas.adopt();
    }
  }

  private passes(filter: Filter): boolean {
    const { query, variables, comparesBy } = filter;
    if (this.ownFilters.has(filter)) return isTrue(this.formula(query.condition).now());
    const { generation } = this.areas;
    if (this.tests.get(filter)?.generation !== generation) {
      const scope = {
        ...this.scope,
        rules: query.rules,
        variables,
        comparesBy,
        program: this.workspace.program,
      };
      this.tests.set(filter, { generation, holds: compileCondition(query.condition, scope).holds });
    }
    return this.tests.get(filter)!.holds();
  }
}
