// These commands make, hide, save and show variables and arrays.
import { unquoted } from '../../base/files/ini-file.ts';
import { stepless } from '../../base/job.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { codePageNamed, type CodePage } from '../../data/code-pages/code-page.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import type { Rules } from '../../query/rules.ts';
import { isLike } from '../../query/values/text.ts';
import { DESTINATION, outputPath, sentTo } from '../clauses/destination.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import { optionalValue, valuesOf, type Formula } from '../expressions/formula.ts';
import { store } from '../expressions/target.ts';
import { memoryFileBytes, readMemoryFile } from '../files/memory-file.ts';
import { provideQuerySettings, QUERY_SETTINGS_FILE } from '../files/query-settings.ts';
import type { Machine } from '../machine.ts';
import { FLAG, NAMED, NAMES, type Reader } from '../reader.ts';
import type { Slot } from '../runtime/memory.ts';
import type { Statement } from '../source/blocks.ts';
import { asText, asWhole, printedText, type Box, type Datum } from '../values/datum.ts';
import { asInstance } from '../values/instance.ts';
import { declaredList, List } from '../values/list.ts';

interface Declaration {
  readonly name: string;
  readonly sizes: readonly Formula[];
  readonly value: Formula | undefined;
}

function readDeclaration(reader: Reader): Declaration {
  const name = reader.name();
  const opener = reader.match(/^[[(]/);
  const sizes = opener ? reader.formulas() : [];
  if (opener) reader.expectSign(opener === '[' ? ']' : ')');
  return { name, sizes, value: reader.match(/^:?=/) ? reader.formula() : undefined };
}

/** Makes the reader of PUBLIC, PRIVATE, LOCAL or DIMENSION. An array that exists already keeps its elements. */
function declaring(boxOf: (machine: Machine, slot: Slot) => Box): Command['read'] {
  return (reader, machine) => {
    reader.match(/^ARRAY\s+(?=\w)/i);
    const declarations = reader.list(readDeclaration);
    // The old interpreters let a blank stand for the comma between two names.
    while (machine.dialect.name !== undefined && /^(?!AS\b)[A-Z_]/i.test(reader.ahead))
      declarations.push(...reader.list(readDeclaration));
    return function* () {
      for (const { name, sizes, value } of declarations) {
        const [shape, given] = [(yield* valuesOf(sizes)).map(asWhole), yield* optionalValue(value)];
        const box = boxOf(machine, machine.calls.memory.slot(name));
        if (shape.length > 0) box.value = declaredList(box.value, shape, !machine.calls.file.isModern);
        if (given !== undefined) box.value = given;
      }
    };
  };
}

/** Reads an optional LIKE or EXCEPT with its pattern, and gives a test of variables' names. */
function readPattern(reader: Reader): (name: string) => boolean {
  const sense = reader.word('LIKE', 'EXCEPT');
  const pattern = sense && reader.match(/^\S+/);
  if (sense && !pattern) throw reader.missing('A pattern such as m*');
  return (name) => !pattern || isLike(unquoted(pattern).toUpperCase(), name) === (sense === 'LIKE');
}

const makePrivate = declaring(({ calls }, slot) => calls.memory.makePrivate(slot, calls.frame));

function readPrivate(reader: Reader, machine: Machine): Statement {
  if (!reader.match(/^ALL\b/i)) return makePrivate(reader, machine);
  const matches = readPattern(reader);
  return () => {
    const { memory, frame } = machine.calls;
    for (const { name, level } of memory.visible())
      if (matches(name) && level < frame.depth) memory.makePrivate(memory.slot(name), frame);
  };
}

/** In a routine, RELEASE ALL takes only that routine's own variables. */
/** Reads RELEASE OBJECT, which does what the built-in release() does. An object that has none needs no freeing. */
function readReleaseObject(reader: Reader): Statement {
  return reader.formula().into(function* (value) {
    const object = asInstance(value);
    yield* object.builtInMethod('RELEASE')?.call(object, []) ?? [];
  });
}

function readRelease(reader: Reader, machine: Machine): Statement {
  // Alone or before a comma, OBJECT is the name of a variable.
  if (reader.match(/^OBJECT\b(?=\s*[^\s,])/i)) return readReleaseObject(reader);
  const { memory } = machine.calls;
  const matches = reader.match(/^ALL\b/i) && readPattern(reader);
  const names = matches ? undefined : NAMES(reader);
  if (matches) reader.word('EXTENDED');
  return () => {
    const { frame } = machine.calls;
    const own = (): string[] =>
      memory
        .visible()
        .flatMap(({ name, level }) => (level === frame.depth && matches && matches(name) ? name : []));
    for (const name of names ?? own()) if (!frame.locals?.delete(name)) memory.release(memory.slot(name));
  };
}

function readStore(reader: Reader): Statement {
  const formula = reader.formula();
  reader.expect('TO');
  const targets = reader.targets();
  if (targets.length === 1) return formula.into((value) => targets[0]!.store(value));
  return formula.into(function* (value) {
    for (const target of targets) yield* store(target, value);
  });
}

/** Gives the code page of .mem files. It does not depend on the open tables, so a file is read as it was written. */
function memoryPage({ calls, workspace }: Machine): CodePage {
  return calls.file.codePage ?? codePageNamed(workspace.options.encoding ?? 'cp437');
}

function readSave(reader: Reader, machine: Machine): Statement {
  const { TO, ALL = () => true } = reader.clauses({ TO: NAMED, ALL: readPattern });
  if (!TO) throw reader.missing('TO and a file');
  return function* () {
    const path = outputPath(machine, yield* TO(), '.mem');
    const bytes = memoryFileBytes(
      machine.calls.memory.visible().filter(({ name }) => ALL(name)),
      memoryPage(machine),
      machine.settings,
    );
    yield* writeWholeFile(machine.workspace.access, path, true, (output) =>
      stepless(() => output.add(bytes)),
    );
  };
}

function readRestore(reader: Reader, machine: Machine): Statement {
  const { FROM, ADDITIVE } = reader.clauses({ FROM: NAMED, ADDITIVE: FLAG });
  if (!FROM) throw reader.missing('FROM and a file');
  return function* () {
    const { calls, folders } = machine;
    const file = yield* FROM();
    if (file.toLowerCase() === QUERY_SETTINGS_FILE) provideQuerySettings(machine.workspace, folders);
    const variables = readMemoryFile(
      machine.workspace.access,
      folders.existing(file, ['.mem'], 'file'),
      memoryPage(machine),
    );
    if (!ADDITIVE) calls.memory.clear();
    for (const [name, value] of variables) machine.calls.boxNamed(name).value = value;
  };
}

function memoryLines(name: string, kind: string, value: Datum, rules: Rules): string[] {
  const lineOf = (label: string, one: Datum): string => {
    const shown = one?.type === 'C' ? `"${excerpt(asText(one), 200)}"` : printedText(one, rules).trim();
    return `${label.padEnd(18)} ${one === null ? 'X' : one.type === 'O' ? one.letter : one.type}  ${shown}`;
  };
  const head = lineOf(`${name.padEnd(11)} ${kind}`, value);
  if (!(value instanceof List)) return [head];
  const place = (element: number): string =>
    value.columns > 0 ? `${value.subscript(element, 1)}, ${value.subscript(element, 2)}` : String(element);
  return [head, ...value.items.map((item, index) => lineOf(`  (${place(index + 1)})`, item))];
}

function readDisplayMemory(reader: Reader, machine: Machine): Statement {
  const matches = readPattern(reader);
  const destination = reader.clauses(DESTINATION);
  return () =>
    sentTo(machine, destination, function* () {
      const { calls, output, settings } = machine;
      const locals = [...(calls.frame.locals ?? [])].map(([name, { value = null }]) => ({
        name,
        value,
        kind: 'Local',
      }));
      const others = calls.memory
        .visible()
        .map((one) => ({ ...one, kind: one.level === 0 ? 'Pub' : 'Priv' }));
      const shown = [...others, ...locals].filter(({ name }) => matches(name));
      for (const { name, kind, value } of shown) {
        for (const line of memoryLines(name, kind, value, settings)) output.printLine(line);
        yield 0;
      }
      output.printLine(`${counted(shown.length, 'variable')} defined`);
    });
}

/** The commands for variables and arrays. */
export const VARIABLES = commandTable({
  STORE: {
    usage: 'value TO variable, ...',
    help: 'Gives variables a value, as variable = value does for one',
    example: ['STORE 4 TO a, b; ? a + b', '8'],
    read: readStore,
  },
  PUBLIC: {
    usage: 'name, ...',
    help: 'Makes variables or arrays that every routine sees, and that outlast it',
    example: ['DO p; ? n; PROCEDURE p; PUBLIC n; n = 5', '5'],
    read: declaring(({ calls }, slot) => calls.memory.makePublic(slot)),
  },
  PRIVATE: {
    usage: 'name, ... | ALL [LIKE | EXCEPT pattern]',
    help: "Hides the callers' variables of these names",
    example: ['n = 1; DO p; ? n; PROCEDURE p; PRIVATE n; n = 2', '1'],
    read: readPrivate,
  },
  LOCAL: {
    usage: 'name, ...',
    help: 'Makes variables that only this routine sees',
    example: ['LOCAL n; n = 1; ? n; DO p; PROCEDURE p; ? TYPE("n")', '1 U'],
    read: declaring(({ calls }, { name }) => calls.frame.makeLocal(name)),
  },
  DIMENSION: {
    synonyms: ['DECLARE'],
    usage: 'name[rows [, columns]], ...',
    help: 'Makes arrays, or changes their size',
    example: ['DIMENSION a[2, 3]; a[2, 1] = 7; ? ALEN(a), a[4]', '6 7'],
    read: declaring((machine, slot) => machine.calls.boxOf(slot)),
  },
  RELEASE: {
    usage: 'name, ... | ALL [LIKE | EXCEPT pattern] | OBJECT object',
    help: 'Removes variables, or releases a form, a control or another object',
    example: ['STORE 1 TO a, b; RELEASE a; ? TYPE("a"), TYPE("b")', 'U N'],
    read: readRelease,
  },
  'CLEAR MEMORY': {
    help: 'Removes every variable',
    example: ['n = 1; CLEAR MEMORY; ? TYPE("n")', 'U'],
    read: withoutClauses(({ calls }) => calls.memory.clear()),
  },
  SAVE: {
    usage: 'TO file [ALL LIKE | EXCEPT pattern]',
    help: 'Writes variables to a .mem file',
    example: ['STORE 1 TO a, b; SAVE TO v ALL LIKE a*; RESTORE FROM v; ? TYPE("a"), TYPE("b")', 'N U'],
    read: readSave,
  },
  RESTORE: {
    usage: 'FROM file [ADDITIVE]',
    help: 'Reads them back, in place of all others unless ADDITIVE',
    example: ['a = 1; SAVE TO v; STORE 2 TO a, b; RESTORE FROM v ADDITIVE; ? a, b', '1 2'],
    read: readRestore,
  },
  'DISPLAY MEMORY': {
    synonyms: ['LIST MEMORY'],
    usage: '[LIKE pattern] [output]',
    help: 'Lists the variables',
    example: ['n = 5; DISPLAY MEMORY', 'N Priv N 5 1 variable defined'],
    read: readDisplayMemory,
  },
});
