// This file carries out #define, #include and #if. A directive that fails becomes a line that fails when it is reached.
import { attempt, UserError } from '../../base/user-error.ts';
import { compileTagged } from '../../query/compile.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { LENGTH_LIMIT, LimitError } from '../../query/limits.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { scopeWithoutTables } from '../../query/scope.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import type { Place } from '../errors.ts';
import { QUOTED } from './keywords.ts';
import type { SourceLine } from './lines.ts';

/** A line after preprocessing. If it has a `fault`, that is thrown when the line is reached. */
export interface CheckedLine extends SourceLine {
  readonly fault?: string | undefined;
  /** True if Clipper takes the line for a call or an assignment, whichever word it starts with. */
  readonly isExpression?: boolean;
}

interface Definition {
  readonly parameters: readonly string[] | undefined;
  readonly text: string;
}

/** Files may include each other to this depth. */
export const DEEPEST_INCLUDE = 16;
/** The release of dBASE Plus whose manual the language follows. Programs test it to choose their lines. */
const DBASE_VERSION = '2.61';
const WORDS = new RegExp(`${QUOTED}|(?<![\\w.])[A-Za-z_]\\w*`, 'g');
const ARGUMENTS = /^\s*\(((?:"[^"]*"|'[^']*'|[^()"']|\([^()]*\))*)\)/;

/** Carries out the directives of one file, and of the files that it includes. */
export class Preprocessor {
  private readonly definitions = new Map<string, Definition>([
    ['__VERSION__', { parameters: undefined, text: DBASE_VERSION }],
  ]);
  /** Says, for each open #if, whether its present branch is taken, and whether any has been. */
  private readonly branches: { isTaken: boolean; wasTaken: boolean }[] = [];
  private region = '';

  /** `include` gives the lines of the file that a line names. */
  constructor(private readonly include: (name: string, from: Place) => SourceLine[]) {}

  run(lines: readonly SourceLine[], depth = 0): CheckedLine[] {
    return lines.flatMap((line) => {
      const outcome = attempt(() => this.take(line, depth));
      return outcome instanceof UserError ? { ...line, fault: reasonOf(outcome) } : outcome;
    });
  }

  private take(line: SourceLine, depth: number): CheckedLine[] {
    const [, word, rest = ''] = /^#\s*(\w+)\s*(.*)$/.exec(line.text) ?? [];
    const directive = word?.toLowerCase();
    if (directive !== undefined && this.branch(directive, rest)) return [];
    if (this.branches.some(({ isTaken }) => !isTaken)) return [];
    // FoxPro's screen generator keeps its own variables in region 0. Those of other regions would need renaming.
    const own = this.region === '0' ? line.text.replace(/^REGIONAL\s/i, 'PRIVATE ') : line.text;
    if (directive === undefined) return [{ ...line, text: this.expanded(own, []) }];
    const [, name = '', list, text = ''] = /^(\w+)(?:\(([^)]*)\))?\s*(.*)$/.exec(rest) ?? [];
    const parameters = list?.toUpperCase().match(/\w+/g) ?? (list === undefined ? undefined : []);
    if (directive === 'define') this.definitions.set(name.toUpperCase(), { parameters, text });
    else if (directive === 'region') this.region = name;
    else if (directive === 'undef') this.definitions.delete(name.toUpperCase());
    else if (directive !== 'include')
      throw new UserError(`The directive #${directive} is not supported.`, 'unsupported');
    else if (depth >= DEEPEST_INCLUDE)
      throw new UserError(`#include is nested past the limit of ${DEEPEST_INCLUDE} files.`);
    else return this.run(this.include(rest.replace(/^["'<[]|["'>\]]$/g, ''), line), depth + 1);
    return [];
  }

  /** Handles #if, #else and their kin. Gives false for any other directive. */
  private branch(directive: string, rest: string): boolean {
    const open = this.branches.at(-1);
    if (directive.startsWith('if')) {
      const branch = { isTaken: false, wasTaken: false };
      this.branches.push(branch);
      const isDefined = this.definitions.has(rest.toUpperCase());
      branch.isTaken = branch.wasTaken =
        directive === 'if' ? this.holds(rest) : isDefined === (directive === 'ifdef');
    } else if (open && (directive === 'else' || directive === 'elif')) {
      open.isTaken = !open.wasTaken && (directive === 'else' || this.holds(rest));
      open.wasTaken ||= open.isTaken;
    } else return directive === 'endif' && this.branches.pop() !== undefined;
    return true;
  }

  private holds(condition: string): boolean {
    const text = this.expanded(condition, []).replace(/\b(t)rue\b|\b(f)alse\b/gi, '.$1$2.');
    return Boolean(compileTagged(text, scopeWithoutTables(DEFAULT_RULES))()?.value);
  }

  /** Replaces the defined names in text. `within` are the names being expanded, which stand for themselves. */
  private expanded(text: string, within: readonly string[], definitions = this.definitions): string {
    if (definitions.size === 0) return text;
    let [result, done] = ['', 0];
    for (const { 0: word, index } of text.matchAll(WORDS)) {
      const name = word.toUpperCase();
      const definition = index >= done && !within.includes(name) && definitions.get(name);
      const call = definition && definition.parameters && ARGUMENTS.exec(text.slice(index + word.length));
      if (!definition || call === null) continue;
      const body = call ? this.withArguments(definition, call[1]!) : definition.text;
      result +=
        text.slice(done, index) +
        (definitions === this.definitions ? this.expanded(body, [...within, name]) : body);
      done = index + word.length + (call ? call[0].length : 0);
      if (result.length > LENGTH_LIMIT)
        throw new LimitError('A #define makes this line too long. Check the definitions.');
    }
    return result + text.slice(done);
  }

  private withArguments({ parameters = [], text }: Definition, list: string): string {
    const args = splitList(list);
    return this.expanded(
      text,
      [],
      new Map(parameters.map((name, index) => [name, { parameters: undefined, text: args[index] ?? '' }])),
    );
  }
}
