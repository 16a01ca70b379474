import { calendarDate, clockTime, dayOf, isoDate, now, zeroPadded } from '../base/calendar.ts';
import { UserError } from '../base/user-error.ts';
import { excerpt } from '../base/wording.ts';
import { parseAssignments, type GivenValues } from '../workspace/variables.ts';

/** Reports that a macro uses a variable that has no value. */
export class MissingVariable extends UserError {
  constructor(readonly variable: string) {
    super(`The variable ${excerpt(variable)} has no value. Give it with --var ${excerpt(variable)}=VALUE.`);
  }
}

/** Returns the built-in variables. The clock is read once, so a run that passes midnight keeps its date. */
function builtIns(): Record<string, string> {
  const moment = now();
  const today = dayOf(moment);
  const { year, month, day } = calendarDate(today);
  return {
    TODAY: isoDate(today),
    YESTERDAY: isoDate(today - 1),
    YEAR: String(year),
    MONTH: zeroPadded(month, 2),
    DAY: zeroPadded(day, 2),
    TIME: clockTime(moment, ''),
    SPACE: ' ',
    TAB: '\t',
    NEWLINE: '\n',
  };
}

/**
 * Holds what each `${name}` stands for. A value from --var wins over a default, and a default over a built-in value.
 */
export class MacroVariables {
  private readonly builtIns = new Map(Object.entries(builtIns()));
  private readonly defaults = new Map<string, string>();

  constructor(private readonly given: GivenValues) {}

  /** Replaces the variables in a text by their values. `$${` gives a literal `${`. */
  filled(text: string): string {
    return text.replace(/\$\$\{|\$\{([^}]*)\}/g, (_, typed: string | undefined) => {
      if (typed === undefined) return '${';
      const name = typed.trim().toUpperCase();
      const value = this.given.get(name) ?? this.defaults.get(name) ?? this.builtIns.get(name);
      if (value === undefined) throw new MissingVariable(typed.trim());
      return value;
    });
  }

  /** Sets a default from NAME=VALUE, and returns the variable with the value that it then has. */
  withDefault(assignment: string): GivenValues {
    const [[name, value] = ['', '']] = parseAssignments([assignment.replace(/\s*=\s*/, '=')]);
    this.defaults.set(name, this.given.get(name) ?? this.filled(value));
    return new Map([[name, this.defaults.get(name)!]]);
  }
}

/** Escapes text so that a line of a macro gives exactly that text back. */
export function escapedText(text: string): string {
  return text
    .replaceAll('${', () => '$${')
    .replace(/\r\n?|\n/g, '${newline}')
    .replaceAll('\t', '${tab}')
    .replace(/^ +| +$/g, (blanks) => '${space}'.repeat(blanks.length));
}
