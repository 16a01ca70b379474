// Some commands, clauses and properties are accepted so that old programs run, but have no effect here. The dot
// prompt and `do --check` say so, and a running program stays quiet.
import { attempt } from '../base/user-error.ts';
import type { BuiltInClass, Machine } from './machine.ts';
import { Instance } from './values/instance.ts';

/** Matches a statement that sets a property or calls a method. It gives the object, if one is named, and the member. */
const MEMBER_USE = /^(?:([A-Z_][\w.]*)\.)?([A-Z_]\w*)\s*(?::?=(?!=)|\()/i;

/** Marks properties, events and methods of a built-in class as having no effect. Blanks divide the `names`. */
export function withoutEffect(make: BuiltInClass, names: string): BuiltInClass {
  const added = names.split(/\s+/).filter(Boolean);
  const marked: BuiltInClass = (machine, args) => make(machine, args);
  return Object.assign(marked, { withoutEffect: [...(make.withoutEffect ?? []), ...added] });
}

/** The properties of _app that describe a desktop of Windows, or work that is never done here. */
const APPLICATION_WITHOUT_EFFECT =
  'speedBar statusBar tabBar allowDEOExeOverride allowYieldOnMsg ddeServiceName terminateTimerInterval detailNavigationOverride'.split(
    ' ',
  );

/** Splits a statement that sets a property or calls a method into its object and its member, both in upper case. */
export function memberUsedBy(text: string): { owner: string | undefined; member: string } | undefined {
  const [, owner, member] = MEMBER_USE.exec(text.toUpperCase()) ?? [];
  return member === undefined ? undefined : { owner, member };
}

/** Names a member of a built-in class for a message if it has no effect, and otherwise gives undefined. */
export function memberWithoutEffect(
  { language }: Machine,
  className: string,
  member: string,
): string | undefined {
  const isApplication = className === 'APPLICATION';
  const names = isApplication ? APPLICATION_WITHOUT_EFFECT : language.classes[className]?.withoutEffect;
  const name = names?.find((one) => one.toUpperCase() === member);
  return name && `${name} of ${isApplication ? '_app' : className}`;
}

/** Says at the dot prompt which parts of a typed statement have no effect. `subjects` are those that its reader noted. */
export function tellNoEffect(machine: Machine, text: string, subjects: readonly string[]): void {
  const use = memberUsedBy(text);
  const owner = use?.owner && attempt(() => machine.formula(use.owner!).now());
  const member = owner instanceof Instance && memberWithoutEffect(machine, owner.baseClassName, use!.member);
  for (const subject of new Set([...subjects, ...(member ? [member] : [])]))
    machine.output.printLine(`${subject} has no effect here.`);
}
