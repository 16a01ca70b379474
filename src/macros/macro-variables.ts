import { calendarDate, clockTime, dayOf, isoDate, now, zeroPadded } from '../base/calendar.ts';
import { UserError } from '../base/user-error.ts';
import { excerpt } from '../base/wording.ts';
import { parseAssignments, type GivenValues } from '../workspace/variables.ts';

export class MissingVariable extends UserError {
  constructor(readonly variable: string) {
    super(`The variable ${excerpt(variable)} has no value. Give it with --var ${excerpt(variable)}=VALUE.`);
  }
}

/** The clock is read once, so a run that passes midnight keeps its date. */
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

/** What `${name}` stands for. A value from --var wins over a default, and that over a built-in one. */
export class MacroVariables {
  private readonly builtIns = new Map(Object.entries(builtIns()));
  private readonly defaults = new Map<string, string>();

  constructor(private readonly given: GivenValues) {}

  /** `$${` gives `${` itself. */
  filled(text: string): string {
    return text.replace(/\$\$\{|\$\{([^}]*)\}/g, (_, typed: string | undefined) => {
      if (typed === undefined) return '${';
      const name = typed.trim().toUpperCase();
      const value = this.given.get(name) ?? this.defaults.get(name) ?? this.builtIns.get(name);
      if (value === undefined) throw new MissingVariable(typed.trim());
      return value;
    });
  }

  /** Takes NAME=VALUE, and gives the variable as it then stands. */
  withDefault(assignment: string): GivenValues {
    const [[name, value] = ['', '']] = parseAssignments([assignment.replace(/\s*=\s*/, '=')]);
    this.defaults.set(name, this.given.get(name) ?? this.filled(value));
    return new Map([[name, this.defaults.get(name)!]]);
  }
}

/** Text as a line of a macro must hold it, to give the same text back. */
export function escapedText(text: string): string {
  return text
    .replaceAll('${', () => '$${')
    .replace(/\r\n?|\n/g, '${newline}')
    .replaceAll('\t', '${tab}')
    .replace(/^ +| +$/g, (blanks) => '${space}'.repeat(blanks.length));
}
