// The machine holds all the state of a running program, and ties its services together.
import { counted } from '../base/wording.ts';
import { codePageNamed, type CodePage } from '../data/code-pages/code-page.ts';
import type { Filter } from '../engine/work-area.ts';
import { compileCondition } from '../query/compile.ts';
import type { FunctionEntry } from '../query/functions/entry.ts';
import { FunctionRegistry } from '../query/functions/registry.ts';
import { MEMO_WIDTH } from '../query/functions/text-search.ts';
import { RULE_NAMES, rulesOf } from '../query/rules.ts';
import { scopeWithoutTables, type Scope } from '../query/scope.ts';
import { RandomNumbers } from '../query/values/random.ts';
import type { Settings } from '../workspace/settings.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { Entries } from './console/entries.ts';
import { Menus } from './console/menus.ts';
import { Output } from './console/output.ts';
import type { Stage } from './console/stage.ts';
import { programDialect, type ProgramDialect } from './dialects/program-dialect.ts';
import { FileHandles } from './files/file-handles.ts';
import { Folders } from './files/folders.ts';
import { ApplicationState } from './runtime/application-state.ts';
import { CallStack } from './runtime/call-stack.ts';
import type { DebugHook } from './runtime/debug-hook.ts';
import { ErrorHandling } from './runtime/error-handling.ts';
import type { Frame } from './runtime/frame.ts';
import type { FrontEnd } from './runtime/front-end.ts';
import { Loader } from './runtime/loader.ts';
import { PrintedPage } from './runtime/printed-page.ts';
import { SiblingSources } from './runtime/sibling-sources.ts';
import { Timers } from './runtime/timers.ts';
import { UserWait } from './runtime/user-wait.ts';
import type { Line, Statement } from './source/blocks.ts';
import { Sources } from './source/sources.ts';
import type { Steps } from './steps.ts';
import { usualSwitches } from './switches.ts';
import { Areas } from './tables/areas.ts';
import { childTotalIn } from './tables/child-totals.ts';
import { FieldsList } from './tables/fields-list.ts';
import { ProgramTransactions } from './tables/transactions.ts';
import { isTrue, numberDatum, type Datum, type Plain } from './values/datum.ts';
import type { Evaluable } from './values/evaluable.ts';
import type { Instance } from './values/instance.ts';

/** The body of a function that only programs have, or that means more in a program. */
export interface ProgramBody {
  readonly run?: (machine: Machine, ...args: Datum[]) => Plain;
  /** Takes the place of `run` in a function that may have to wait. */
  readonly steps?: (machine: Machine, ...args: Datum[]) => Steps<Plain>;
}

/** A function as a program sees it. If it has neither `run` nor `steps`, the expression compiler has its body. */
export type ProgramFunction = FunctionEntry<ProgramBody>;

/** Makes an object of a built-in class. */
export interface BuiltInClass {
  (machine: Machine, args: readonly Datum[]): Instance;
  /** The properties, events and methods that the class accepts and that have no effect. */
  readonly withoutEffect?: readonly string[];
}

/**
 * The language's functions and classes, and its readers of text. They are passed in, since their code imports the
 * machine.
 */
export interface Language {
  readonly functions: FunctionRegistry<ProgramFunction>;
  readonly classes: Readonly<Record<string, BuiltInClass>>;
  /** Gives the object that supplies a member to a value which lacks it, such as a String for plain text. */
  standInFor(machine: Machine, value: Datum, member: string): Instance | undefined;
  statementOf(machine: Machine, line: Line, text: string): Statement;
  formulaOf(machine: Machine, text: string): Evaluable;
}

/** The forms that are open, which keep a program alive after its last line. */
export interface Windows {
  readonly forms: readonly Instance[];
  /** Takes keys until the last form has closed. */
  serve(): Steps;
  closeAll(): Steps;
  /** Takes every form off the screen without firing an event, when the program is over. */
  removeAll(): void;
}

const MOST_FORMULAS = 500;
/** How many statements run between two offers of a turn to the keyboard. */
export const STATEMENTS_A_TURN = 1024;

/**
 * The state of a running program, or of the dot prompt. Code that needs only one of its services, such as `calls`,
 * takes that.
 */
export class Machine {
  readonly calls = new CallStack();
  readonly errors: ErrorHandling;
  readonly application = new ApplicationState();
  readonly switches = usualSwitches();
  readonly entries = new Entries();
  readonly menus = new Menus();
  readonly files = new FileHandles();
  readonly timers = new Timers();
  readonly random = new RandomNumbers();
  /** The rules of the dialect that the setting `dialect` named when the machine was made. */
  readonly dialect: ProgramDialect;
  readonly areas: Areas;
  readonly transactions: ProgramTransactions;
  readonly output: Output;
  readonly folders: Folders;
  readonly loader: Loader;
  readonly user: UserWait;
  readonly page: PrintedPage;
  readonly fieldsList: FieldsList;
  /** Runs the command of ON READERROR. */
  onReadError: (() => Steps) | undefined;
  /** The calls that are waiting for a DO to return. RETURN TO can leave everything that such a DO has started. */
  readonly framesInDo = new Set<Frame>();
  /** The paths of the tables that a program has backed up by PACK or ZAP. */
  readonly backedUpTables = new Set<string>();
  /** The paths of the tables that USE ... NOSAVE opened, which are erased when they are closed. */
  readonly unsavedTables = new Set<string>();
  /** Says when the interpreter next offers the keyboard a turn, and when it next looks for other users' changes. */
  readonly turns = { statementsLeft: STATEMENTS_A_TURN, nextRefresh: 0 };
  isRunning = false;
  /** The width that SET MEMOWIDTH chose. */
  memoWidth = MEMO_WIDTH;
  windows: Windows | undefined;
  /** The debugger, once the screens have attached one. */
  debugging: DebugHook | undefined;
  /** The dialect's own parser and library, if it has them. */
  frontEnd: FrontEnd | undefined;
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
    this.dialect = programDialect(workspace.settings.dialect);
    this.errors = new ErrorHandling(this.calls, this.dialect, workspace.warn);
    const { lendsCodePage, structuralExtension } = this.dialect;
    if (lendsCodePage) workspace.application = { codePage: () => this.dosPage, structuralExtension };
    this.calls.memory.nameLength = this.dialect.nameLength;
    for (const [name, isOn] of Object.entries(this.dialect.startingSwitches)) this.switches.set(name, isOn);
    this.areas = new Areas(workspace, {
      passes: (filter) => this.passes(filter),
      valueOf: (text) => this.formula(text).now(),
    });
    this.transactions = new ProgramTransactions(this.areas, () => this.calls.isAtPrompt);
    this.output = new Output(workspace, stage, this.switches, () => this.dialect.name && this.sourcePage);
    this.page = new PrintedPage(this.calls.memory, this.output);
    if (this.dialect.hasPageVariables) this.page.start();
    this.fieldsList = new FieldsList(this.areas.open);
    this.folders = new Folders(workspace, folder, this.dialect);
    const sources = new Sources(this.folders, workspace.options.encoding, workspace.warn, this.dialect);
    const siblings = new SiblingSources(sources, this.folders, workspace.warn);
    this.loader = new Loader(sources, siblings, this.folders, this.calls, this.dialect, () =>
      this.dropCompiled(true),
    );
    this.user = new UserWait(stage, this.areas, this.output);
  }

  get settings(): Settings {
    return this.workspace.settings;
  }

  /** The code page that CHR() and ASC() go by. It is the selected table's if that states one, and else the source's. */
  get codePage(): CodePage {
    const table = this.areas.current?.table;
    const stated = table?.encoding.source === 'guess' ? undefined : table?.codePage;
    return stated ?? this.sourcePage;
  }

  /** The code page that the running file was written in, or the usual one for its kind. */
  get sourcePage(): CodePage {
    const { file } = this.calls;
    return file.codePage ?? codePageNamed(file.isModern ? 'cp1252' : 'cp437');
  }

  /** The code page in which the old product would have stored this program's text. DOS had no UTF-8. */
  private get dosPage(): CodePage {
    return this.sourcePage.name === 'utf-8' ? codePageNamed('cp437') : this.sourcePage;
  }

  /**
   * The collation that the program compares text by, as FoxPro and Clipper do. Dictionary order is a person's choice
   * for looking at rows, which no old program expects, so it leaves comparisons alone.
   */
  get comparesBy(): string | undefined {
    const { collate } = this.settings;
    return ['', 'machine', 'dictionary'].includes(collate) ? undefined : collate;
  }

  /** The scope for compiling an expression now. It reaches the fields of the selected area and of every other. */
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
      dialect: this.dialect.expressions,
      programPage: () => this.codePage,
      checkChildCall: (call, checking) => childTotalIn(areas, call, checking),
    };
  }

  /** Parses an expression whose text is known only as the program runs. The result is cached. */
  formula(text: string): Evaluable {
    const { formulas } = this;
    if (formulas.size >= MOST_FORMULAS) formulas.clear();
    const formula = formulas.get(text) ?? this.language.formulaOf(this, text);
    formulas.set(text, formula);
    return formula;
  }

  /** Tells what a command did, if it was typed at the dot prompt. */
  talk(text: string): void {
    if (this.calls.isAtPrompt && this.switches.get('TALK')) this.output.printLine(text);
  }

  /** Sets _TALLY to the number of records that a command dealt with. With a `verb`, the dot prompt is told too. */
  tally(count: number, verb?: string): void {
    this.calls.memory.setPublic('_TALLY', numberDatum(count, 0));
    if (verb) this.talk(`${counted(count, 'record')} ${verb}`);
  }

  changeSettings(settings: Settings): void {
    const isSame = RULE_NAMES.every((name) => settings[name] === this.settings[name]);
    const isSameOrder = settings.collate === this.settings.collate;
    this.workspace.settings = settings;
    if (!isSame || !isSameOrder) this.dropCompiled(!isSameOrder);
  }

  /** Has every expression compiled again on its next use. With `dropsOrders`, the cached orders of the areas go too. */
  private dropCompiled(dropsOrders: boolean): void {
    this.areas.generation++;
    if (dropsOrders) for (const pointer of this.areas.open) pointer.forgetOrder();
  }

  private passes(filter: Filter): boolean {
    const { query, variables, comparesBy } = filter;
    const verdict = this.frontEnd?.passes(filter);
    if (verdict !== undefined) return verdict;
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
