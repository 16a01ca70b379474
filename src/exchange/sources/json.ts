// Reads JSON and JSON Lines, which hold objects in one list or one after another. The objects are cut out of the text
// one at a time, so a file can be of any size. Numbers are taken as written, so no digit is lost.
import { basename } from 'node:path';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import {
  COLUMN_LIMIT,
  faultAt,
  LINE_LIMIT,
  lineEndsIn,
  lineTooLong,
  type ReadingChoices,
  type Row,
  type Source,
  type SourceFile,
} from './source.ts';
import { encodingOf, textPieces } from './text-pieces.ts';

/** Matches the start of a list, which may be the only member of an object. */
const OPENING = /^\s*(?:\[|(\{\s*"[^"]*"\s*:\s*\[)(?=\s*\{))/;
const TYPES: Readonly<Record<string, ValueType>> = { '"': 'C', '{': 'C', '[': 'C', t: 'L', f: 'L' };

function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '"') return at + 1;
  }
  return -1;
}

/** Gives the position at which the value at `start` ends, or -1 if the text ends first. */
function endOfValue(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at >= 0 && at < text.length;) {
    const character = text[at]!;
    if (depth === 0 && ',]}'.includes(character)) return at;
    at = character === '"' ? endOfString(text, at) : at + 1;
    if (character === '{' || character === '[') depth++;
    else if ((character === '}' || character === ']') && --depth === 0) return at;
  }
  return -1;
}

/** Gives each name with the text of its value. The object must be valid JSON. */
function membersOf(object: string): [name: string, value: string][] {
  const members: [string, string][] = [];
  for (let at = object.indexOf('"'); at >= 0; at = object.indexOf('"', at)) {
    const nameEnd = endOfString(object, at);
    const [name, start] = [textOf(object.slice(at, nameEnd)), object.indexOf(':', nameEnd) + 1];
    at = endOfValue(object, start);
    members.push([name, object.slice(start, at).trim()]);
  }
  return members;
}

function textOf(literal: string): string {
  return literal.includes('\\') ? (JSON.parse(literal) as string) : literal.slice(1, -1);
}

function isSound(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function* objectsIn(
  file: SourceFile,
  encoding: string,
  mayBeList: boolean,
): Generator<{ line: number; text: string } | number> {
  const about = { name: basename(file.path), unit: 'line' } as const;
  let [pending, line] = ['', 1];
  let closing: string | undefined;
  const take = (length: number): string => {
    const taken = pending.slice(0, length);
    [pending, line] = [pending.slice(length), line + lineEndsIn(taken)];
    return taken;
  };
  for (const { text, progress } of textPieces(file, encoding)) {
    pending += text;
    if (closing === undefined) {
      const [opening = '', wrapper] = OPENING.exec(pending) ?? [];
      closing = !opening || (wrapper && !mayBeList) ? '' : wrapper ? ']}' : ']';
      take(closing ? opening.length : 0);
    }
    for (let gap; (gap = /^[\s,]*(?=\{)/.exec(pending));) {
      const end = endOfValue(pending, gap[0].length);
      if (end < 0) break;
      take(gap[0].length);
      yield { line, text: take(end - gap[0].length) };
    }
    if (pending.length > LINE_LIMIT) throw lineTooLong(about.name, line);
    yield progress;
  }
  take(/^[\s,]*/.exec(pending)![0].length);
  if (pending.replace(/\s/g, '') === closing) return;
  throw faultAt(
    about,
    line,
    /^(\{|$)/.test(pending)
      ? 'The file ends too soon. It may have been cut short; save it again.'
      : `"${excerpt(pending, 20)}" is no row. Give one list of objects, such as [{"name": "Ames"}].`,
  );
}

class JsonSource implements Source {
  readonly unit = 'line';
  readonly headings: string[] = [];
  readonly name: string;
  private readonly places = new Map<string, number>();

  constructor(
    private readonly file: SourceFile,
    readonly reading: ReadingChoices & { readonly encoding: string },
    readonly notes: Set<string>,
  ) {
    this.name = basename(file.path);
  }

  *each(visit: (row: Row) => void): Job {
    for (const object of objectsIn(this.file, this.reading.encoding, /\.json$/i.test(this.file.path))) {
      if (typeof object === 'number') yield object;
      else visit(this.rowOf(object.text, object.line));
    }
  }

  private rowOf(object: string, place: number): Row {
    if (!isSound(object))
      throw faultAt(
        this,
        place,
        'This object is not valid JSON. Look for a missing or stray comma, quote or brace.',
      );
    const [cells, types]: [(string | null)[], ValueType[]] = [[], []];
    for (const [name, value] of membersOf(object)) {
      const index = this.indexOf(name);
      if (cells[index] !== undefined)
        throw faultAt(this, place, 'The object has two values of this name. Keep one.', name);
      if (/^[[{]/.test(value))
        this.notes.add(`Lists and objects in ${excerpt(name)} were kept as JSON text.`);
      cells[index] = value === 'null' ? null : value.startsWith('"') ? textOf(value) : value;
      types[index] = TYPES[value[0]!] ?? 'N';
    }
    return { place, cells, types };
  }

  private indexOf(name: string): number {
    if (!this.places.has(name)) this.places.set(name, this.headings.push(name) - 1);
    if (this.places.size <= COLUMN_LIMIT) return this.places.get(name)!;
    throw new UserError(
      `${this.name} has more names than the limit of ${grouped(COLUMN_LIMIT)}. Remove some.`,
    );
  }
}

/** Opens a JSON or JSON Lines file. Its headings are the names in its objects. */
export function* openJson(file: SourceFile, choices: ReadingChoices): Job<Source> {
  const notes = new Set<string>();
  const encoding = yield* encodingOf(file, choices.encoding, notes);
  return new JsonSource(file, { ...choices, encoding }, notes);
}
