// This file makes objects for NEW, and finds the methods that class:: and super:: name.
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { runLines } from '../interpreter.ts';
import type { BuiltInClass, Machine } from '../machine.ts';
import { Frame } from '../runtime/frame.ts';
import type { ClassDefinition, ProgramFile } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import { asWhole, type Box } from '../values/datum.ts';
import { Instance, type Callable } from '../values/instance.ts';
import { KeyedList, List } from '../values/list.ts';
import { RoutinePointer } from './code.ts';

/** Finds a class in the loaded files. `from` is the class whose parent is sought, if any. */
function findClass(machine: Machine, name: string, from?: ClassDefinition): ClassDefinition | undefined {
  const named =
    from?.base?.from === undefined ? undefined : machine.loader.load(from.base.from, ['.cfm', '.cc', '.cdm']);
  const files = [named, from?.file, ...machine.loader.loadedFiles];
  return files.map((file) => file?.classes.get(name)).find((found) => found && found !== from);
}

function unknownClass(machine: Machine, name: string): UserError {
  const known = [
    ...machine.loader.loadedFiles.flatMap(({ classes }) => [...classes.keys()]),
    ...Object.keys(machine.language.classes),
  ];
  return new UserError(
    `There is no class ${excerpt(name)}.${suggestion(name, known, 'Load its file with SET PROCEDURE TO ... ADDITIVE.')}`,
  );
}

function* argumentsOf(machine: Machine, list = ''): Steps<Box[]> {
  const boxes: Box[] = [];
  for (const text of list.trim() === '' ? [] : splitList(list))
    boxes.push({ value: yield* machine.formula(text).steps() });
  return boxes;
}

/** Makes an object of a program's class. Parents come first; each class then adds its methods and runs its own lines. */
function* construct(machine: Machine, definition: ClassDefinition, args: readonly Box[]): Steps<Instance> {
  const { name, base, methods, place } = definition;
  const body = definition.body!;
  const frame = new Frame(body, machine.calls.frame, args, undefined);
  frame.line = place;
  yield* machine.calls.inFrame(frame, function* () {
    try {
      definition.parent = base && findClass(machine, base.name, definition);
      const given = base?.args === undefined ? args : yield* argumentsOf(machine, base.args);
      frame.self = yield* instanceOf(machine, base?.name ?? 'OBJECT', given, definition.parent);
    } catch (error) {
      throw error instanceof UserError ? machine.errors.placed(error) : error;
    }
    frame.self.put({ className: name });
    for (const [key, routine] of methods)
      frame.self.properties.set(key, new RoutinePointer(machine, routine));
    yield* runLines(machine, frame, 0, body.lines.length);
  });
  return frame.self!;
}

function* instanceOf(
  machine: Machine,
  name: string,
  args: readonly Box[],
  definition: ClassDefinition | undefined,
): Steps<Instance> {
  if (definition) return yield* construct(machine, definition, args);
  const { classes } = machine.language;
  if (!Object.hasOwn(classes, name)) throw unknownClass(machine, name);
  return classes[name]!(
    machine,
    args.map(({ value }) => value ?? null),
  );
}

/** Makes an object of the named class, which is a program's own or else a built-in one. */
export function newInstance(machine: Machine, name: string, args: readonly Box[]): Steps<Instance> {
  return instanceOf(machine, name, args, findClass(machine, name));
}

/** Makes an object of a class in the given file, which need not be loaded. */
export function instanceIn(machine: Machine, file: ProgramFile, name: string): Steps<Instance> {
  return instanceOf(machine, name, [], file.classes.get(name));
}

/** Finds the method of owner::name, in which `owner` is CLASS, SUPER, or the name of a class. */
export function scopedMethod(machine: Machine, owner: string, name: string): Callable {
  const { routine, self } = machine.calls.frame;
  const own = routine.owner;
  let definition = owner === 'CLASS' ? own : owner === 'SUPER' ? own?.parent : findClass(machine, owner);
  while (definition && !definition.methods.has(name)) definition = definition.parent;
  const method = definition
    ? new RoutinePointer(machine, definition.methods.get(name)!)
    : self?.builtInMethod(name);
  if (method) return method;
  throw new UserError(
    `There is no method ${name} in ${owner === 'CLASS' ? (own?.name ?? 'this class') : owner === 'SUPER' ? 'the classes above this one' : owner}.`,
  );
}

/** The built-in classes that need neither a table nor a screen. */
export const PLAIN_CLASSES: Readonly<Record<string, BuiltInClass>> = {
  OBJECT: () => new Instance(),
  ARRAY: (_, sizes) => new List().resize(sizes.map(asWhole)),
  ASSOCARRAY: () => new KeyedList(),
  EXCEPTION: () => new Instance('EXCEPTION').put({ message: '', code: 0, filename: '', lineNo: 0 }),
};
