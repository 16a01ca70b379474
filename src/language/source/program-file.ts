// A file of source has a main part, procedures and classes.
import { stemOf } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import type { Place } from '../errors.ts';
import type { Box } from '../values/datum.ts';
import { linkBlocks, type Line } from './blocks.ts';
import { leadingWords, nameAmong } from './keywords.ts';
import type { CheckedLine } from './preprocess.ts';

/** A procedure, a function, a method, a code block, or the main part of a file. */
export interface Routine {
  readonly name: string;
  readonly file: ProgramFile;
  /** The parameters that stand in parentheses after the routine's name. */
  readonly parameters: readonly string[];
  /** The class in which the routine is written. */
  readonly owner?: ClassDefinition | undefined;
  /** True if only its own file can call it. */
  isStatic?: boolean;
  /** The alias that a FIELD or MEMVAR statement gives to each name that it lists. */
  aliases?: Map<string, string>;
  lines: readonly Line[];
}

/** A class as a program defines it, from CLASS to ENDCLASS. */
export interface ClassDefinition {
  readonly name: string;
  readonly file: ProgramFile;
  readonly place: Place;
  /** The class that it extends, with the text of its arguments and the file that it comes from. */
  readonly base: { readonly name: string; readonly args?: string; readonly from?: string } | undefined;
  readonly methods: Map<string, Routine>;
  /** The constructor, which is the lines before the first method. */
  body?: Routine;
  /** The definition of the class that it extends. It is looked up whenever an object is made. */
  parent?: ClassDefinition | undefined;
}

const HEADS = [
  'PROCEDURE',
  'FUNCTION',
  'STATIC PROCEDURE',
  'STATIC FUNCTION',
  'INIT PROCEDURE',
  'INIT FUNCTION',
  'EXIT PROCEDURE',
  'CLASS',
  'ENDCLASS',
  'ENDPROC',
  'ENDFUNC',
];
const ROUTINE = /^(?:(?:STAT\w*|INIT|EXIT)\s+)?\w+\s+([\w$\u00a1-\uffff-]+)(?:\.PRG)?\s*(?:\((.*)\))?/i;
const CLASS =
  /^\w+\s+(\w+)\s*(?:\(([^)]*)\))?(?:\s*\bOF\s+(\w+|"\w+"|'\w+')\s*(?:\((.*?)\)(?=\s*(?:$|CUST|FROM)))?)?(?:\s*CUST\w*)?(?:\s*FROM\s*("[^"]*"|'[^']*'|\S+))?(?:\s+CUST\w*)?$/i;
const DECLARED = /^(FIELD?S?|MEMV\w*)\s+(.*?)(?:\s+IN\s+(\w+))?$/;
const MODERN = /^CLASS\s+\w|=\s*NEW\s+\w+\s*\(|^NEW\s+\w+\s*\(/i;

/** Gives the names in a list of parameters, in upper case. */
export function parameterNames(list: string | undefined): string[] {
  return list?.toUpperCase().match(/\w+/g) ?? [];
}

/** A file of source, divided into its routines and classes. */
export class ProgramFile {
  readonly main: Routine;
  readonly routines = new Map<string, Routine>();
  readonly classes = new Map<string, ClassDefinition>();
  /** Every routine, whatever its kind, in the order of the text. */
  readonly parts: Routine[] = [];
  /** True if the file is written for the later dBASE, which has objects and slightly different rules. */
  readonly isModern: boolean;
  /** The procedures that Clipper runs before the program, and after it. */
  readonly initRoutines: Routine[] = [];
  readonly exitRoutines: Routine[] = [];
  /** Clipper's STATIC statements before the first routine, and the variables that they have made, once they have run. */
  readonly declarations: Routine;
  statics: Map<string, Box> | undefined;
  private readonly texts = new Map<Routine, CheckedLine[]>();
  private inClass: ClassDefinition | undefined;

  constructor(
    readonly path: string | undefined,
    lines: readonly CheckedLine[],
    /** The code page of the source. ASCII and Unicode have none. */
    readonly codePage?: CodePage,
    readonly isClipper = false,
  ) {
    const isOtherKind = /\.(wfm|cfm|cc|mnu|dmd|cdm)$/i.test(path ?? '');
    this.isModern = !isClipper && (isOtherKind || lines.some(({ text }) => MODERN.test(text)));
    const outer = (this.main = this.begin(stemOf(path ?? '').toUpperCase(), []));
    this.declarations = { name: '', file: this, parameters: [], lines: [] };
    this.texts.set(this.declarations, []);
    let routine = outer;
    for (const line of lines) routine = this.take(line, routine);
    if (isClipper) this.parts.push(this.declarations);
    for (const [part, text] of this.texts) part.lines = linkBlocks(text);
  }

  /**
   * The routine that DO runs. A file with no main part starts at the procedure of its own name, at MAIN, or at its
   * first.
   */
  get entry(): Routine {
    if (this.main.lines.length > 0 || this.isModern) return this.main;
    return (
      this.routines.get(this.main.name) ??
      this.routines.get('MAIN') ??
      [...this.routines.values()][0] ??
      this.parts[1] ??
      this.main
    );
  }

  /** Takes in one line, and gives the routine that the next line belongs to. */
  private take(line: CheckedLine, routine: Routine): Routine {
    const words = line.isExpression ? [] : leadingWords(line.text);
    if (this.isClipper && words.length > 0 && this.takeDeclaration(line, routine)) return routine;
    const head = words[0] === 'ENDF' || words[0] === 'ENDC' ? undefined : nameAmong(words, HEADS);
    if (head === 'ENDCLASS') this.inClass = undefined;
    if (head?.startsWith('END')) return this.begin('', []);
    const parts = head && (head === 'CLASS' ? CLASS : ROUTINE).exec(line.text);
    if (!parts) {
      this.texts
        .get(routine)!
        .push(head ? { ...line, fault: `This ${head} is not written as one. Check its name.` } : line);
      return routine;
    }
    const [, written = '', list, base, args, from] = parts;
    const name = written.toUpperCase();
    if (head === 'CLASS') {
      this.inClass = {
        name,
        file: this,
        place: line,
        methods: new Map(),
        base:
          base === undefined
            ? undefined
            : { name: unquoted(base).toUpperCase(), args, from: from && unquoted(from) },
      };
      this.classes.set(name, this.inClass);
      return (this.inClass.body = this.begin(name, parameterNames(list)));
    }
    const next = this.begin(name, parameterNames(list));
    const known = this.inClass?.methods ?? this.routines;
    if (head.startsWith('INIT')) this.initRoutines.push(next);
    else if (head.startsWith('EXIT')) this.exitRoutines.push(next);
    else if (!known.has(name)) known.set(name, next);
    next.isStatic = this.isClipper && head.startsWith('STATIC');
    return next;
  }

  /** Takes in a line that Clipper's compiler acts on and that does not run in its place. Gives false for any other. */
  private takeDeclaration(line: CheckedLine, routine: Routine): boolean {
    const [, word, names, alias] = DECLARED.exec(line.text.toUpperCase()) ?? [];
    for (const name of parameterNames(names))
      (routine.aliases ??= new Map()).set(name, alias ?? (word!.startsWith('M') ? 'M' : 'FIELD'));
    const isStatic =
      routine === this.main && nameAmong(leadingWords(line.text), ['STATIC', ...HEADS]) === 'STATIC';
    if (isStatic) this.texts.get(this.declarations)!.push(line);
    return isStatic || word !== undefined;
  }

  private begin(name: string, parameters: readonly string[]): Routine {
    const routine = { name, file: this, parameters, owner: this.inClass, lines: [] };
    this.texts.set(routine, []);
    this.parts.push(routine);
    return routine;
  }
}
