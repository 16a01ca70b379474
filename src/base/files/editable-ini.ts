// An application's INI files are shared with Windows, so they are read as Windows reads them: a line that makes no sense is
// passed over. A change leaves every other line as it is. dbfdesk's own files are read by ini-file.ts, which is strict.

/** One name=value line. The name is as it was written, and `line` counts from 1. */
export interface WrittenEntry {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** One line with its line end. `section` is in capitals. */
interface IniLine {
  readonly text: string;
  readonly section: string | undefined;
  readonly isHeading: boolean;
  readonly entry: WrittenEntry | undefined;
}

const BYTE_ORDER_MARK = '\ufeff';
const READABLE_LINE = /^\s*($|[;#]|\[[^\]]*\]\s*([;#].*)?$|[^=\s][^=]*=)/;

const keyOf = (name: string): string => name.trim().toUpperCase();

function linesOf(texts: readonly string[]): IniLine[] {
  let section: string | undefined;
  return texts.map((text, index) => {
    const heading = /^\s*\[([^\]]*)\]/.exec(text)?.[1];
    const [, name, value] = (heading === undefined && /^\s*([^;#=\s][^=]*)=([^]*)/.exec(text)) || [];
    const entry =
      name === undefined ? undefined : { name: name.trim(), value: value!.trim(), line: index + 1 };
    if (heading !== undefined) section = keyOf(heading);
    return { text, section, isHeading: heading !== undefined, entry };
  });
}

/** The text of an INI file, which can be changed an entry at a time. Names are matched in any letter case. */
export class EditableIni {
  isChanged = false;
  private lines: IniLine[];
  private readonly mark: string;
  private readonly lineEnd: string;

  /** New lines get the line end of the first one, or `usualLineEnd` if there is none. */
  constructor(text: string, usualLineEnd: string) {
    this.mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
    this.lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? usualLineEnd;
    this.lines = linesOf(text.slice(this.mark.length).match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []);
  }

  get text(): string {
    return this.mark + this.lines.map(({ text }) => text).join('');
  }

  /** The numbers of the lines that are neither a heading, an entry nor a comment. */
  get strayLines(): number[] {
    return this.lines.flatMap(({ text }, index) => (READABLE_LINE.test(text.trimEnd()) ? [] : index + 1));
  }

  /** Gives the entries of a section. As in Windows, the first of two with one name counts. */
  entries(section: string): WrittenEntry[] {
    const found = new Map<string, WrittenEntry>();
    for (const { entry, section: own } of this.lines)
      if (entry && own === keyOf(section) && !found.has(keyOf(entry.name)))
        found.set(keyOf(entry.name), entry);
    return [...found.values()];
  }

  entry(section: string, name: string): WrittenEntry | undefined {
    return this.entries(section).find((one) => keyOf(one.name) === keyOf(name));
  }

  /** Adds a section after a blank line, unless it is there already. */
  addSection(section: string): void {
    if (this.endOf(section) > 0) return;
    const needsGap = Boolean(this.lines.at(-1)?.text.trim());
    this.splice(this.lines.length, 0, [...(needsGap ? [''] : []), `[${section.trim()}]`]);
  }

  /** Changes an entry, or adds it after the last one of its section. */
  set(section: string, name: string, value: string): void {
    const old = this.entry(section, name);
    const oneLine = value.replace(/[\r\n]/g, ' ');
    const [end, added] = [this.endOf(section), `${name.trim()}=${oneLine}`];
    if (old?.value === oneLine) return;
    if (old) this.splice(old.line - 1, 1, [this.lines[old.line - 1]!.text.replace(/=[^]*/, '=') + oneLine]);
    else if (end > 0) this.splice(end, 0, [added]);
    else this.splice(this.lines.length, 0, [`[${section.trim()}]`, added]);
  }

  /** Removes an entry, or with no name the whole section. */
  remove(section: string, name?: string): void {
    const goes = ({ section: own, entry }: IniLine): boolean =>
      own === keyOf(section) &&
      (name === undefined || (entry !== undefined && keyOf(entry.name) === keyOf(name)));
    this.isChanged ||= this.lines.some(goes);
    this.lines = linesOf(this.lines.filter((line) => !goes(line)).map(({ text }) => text));
  }

  /** Gives the number of a section's last entry or heading, or 0 if there is no such section. */
  private endOf(section: string): number {
    return (
      1 +
      this.lines.findLastIndex((line) => line.section === keyOf(section) && (line.isHeading || line.entry))
    );
  }

  private splice(at: number, removed: number, added: readonly string[]): void {
    const texts = this.lines.map(({ text }) => text).toSpliced(at, removed, ...added);
    this.lines = linesOf(texts.map((text) => (/[\r\n]$/.test(text) ? text : text + this.lineEnd)));
    this.isChanged = true;
  }
}
