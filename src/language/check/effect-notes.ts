// `do --check` lists what a program asks for that is accepted and has no effect here.
import { counted } from '../../base/wording.ts';
import { placeText, type Place } from '../errors.ts';
import type { Machine } from '../machine.ts';
import { memberUsedBy, memberWithoutEffect } from '../no-effect.ts';
import type { Reader } from '../reader.ts';
import type { ClassDefinition, ProgramFile, Routine } from '../source/program-file.ts';

const MAKING = /^([A-Z_][\w.]*)\s*:?=\s*NEW\s+(\w+)/;
const WITH_OBJECT = /^WITH\s*\(?\s*([\w.]+)\s*\)?$/;
/** No chain of classes is followed further than this, since a program may have written a circle. */
const MOST_ANCESTORS = 32;

/** Gives the built-in class that a class comes from in the end. */
function stockClassOf(name: string, definitions: ReadonlyMap<string, ClassDefinition>): string {
  let stock = name;
  for (let left = MOST_ANCESTORS; left > 0 && definitions.has(stock); left--)
    stock = definitions.get(stock)!.base?.name ?? 'OBJECT';
  return stock;
}

/** Collects the lines that have no effect, under the command, clause or property that they use. */
export class EffectNotes {
  private readonly places = new Map<string, Set<Place>>();

  constructor(private readonly machine: Machine) {}

  /** Takes what a reader has noted about its line. */
  addRead({ line, ineffective }: Reader): void {
    for (const subject of ineffective) this.add(subject, line);
  }

  /** Gives one line of text for each thing that has no effect, once the properties in these files have been looked at. */
  texts(files: readonly ProgramFile[]): string[] {
    const definitions = new Map(files.flatMap(({ classes }) => [...classes]));
    for (const { parts } of files) for (const routine of parts) this.addMembers(routine, definitions);
    return [...this.places].map(([subject, places]) => {
      const others = places.size > 1 ? ` It is on ${counted(places.size - 1, 'more line')}.` : '';
      return `${placeText([...places][0]!)}: ${subject} has no effect here.${others}`;
    });
  }

  private add(subject: string, place: Place): void {
    this.places.set(subject, (this.places.get(subject) ?? new Set<Place>()).add(place));
  }

  /** The class of an object is known where the same routine has made it with NEW, or where it is `this` in a constructor. */
  private addMembers(routine: Routine, definitions: ReadonlyMap<string, ClassDefinition>): void {
    const classNames = new Map([['_APP', 'APPLICATION']]);
    if (routine.owner?.body === routine) classNames.set('THIS', routine.owner.name);
    const withs: (string | undefined)[] = [];
    for (const line of routine.lines) {
      const text = line.text.toUpperCase();
      if (line.role === 'WITH') withs.push(WITH_OBJECT.exec(text)?.[1]);
      if (line.role === 'ENDWITH') withs.pop();
      const [, made, madeClass] = MAKING.exec(text) ?? [];
      if (made) classNames.set(made, madeClass!);
      const use = memberUsedBy(text);
      const className = use && classNames.get(use.owner ?? withs.at(-1) ?? '');
      const subject =
        className && memberWithoutEffect(this.machine, stockClassOf(className, definitions), use.member);
      if (subject) this.add(subject, line);
    }
  }
}
