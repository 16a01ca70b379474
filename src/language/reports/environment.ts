// Opens the tables and relations that were saved with a FoxPro design, by the language's own commands.
import { basename, dirname, win32 } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Environment } from '../../reports/old/old-design.ts';
import { Interrupted } from '../errors.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';

const NAME = /^\w+$/;

/** Gives an expression whose value is this text, whatever quotes or macros the text holds. */
function literal(text: string): string {
  return `("${text.replace(/["&\r\n]/g, (character) => `"+CHR(${character.charCodeAt(0)})+"`)}")`;
}

/** A design names a file by the folders of the machine that it was made on, so the bare name is tried as well. */
function fileNamed(
  { folders }: Machine,
  design: string,
  name: string,
  extension: string,
): string | undefined {
  const beside = attempt(() => folders.pathOf(name, dirname(design)));
  return [beside, name, win32.basename(name)]
    .map((one) =>
      typeof one === 'string' ? attempt(() => folders.find(one, [extension], [dirname(design)])) : undefined,
    )
    .find((path) => typeof path === 'string');
}

/** Opens those of a design's tables that are not open, relates them, and selects the one that the report goes through. */
export function* openEnvironment(machine: Machine, path: string, environment: Environment): Steps {
  const { areas, workspace, language } = machine;
  const areaOf = (alias: string): Pointer | undefined =>
    areas.open.find((one) => one.alias === alias.toUpperCase());
  function* run(text: string, pointer?: Pointer): Steps {
    const { selected } = areas;
    try {
      if (pointer) areas.select(pointer.number);
      const steps = language.statementOf(machine, { path, number: 1, text }, text)();
      if (steps) yield* steps;
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof Interrupted) throw error;
      throw new UserError(
        `${reasonOf(error)} It is in the environment of ${basename(path)}, at: ${excerpt(text, 120)}`,
        error.kind,
      );
    } finally {
      areas.select(selected);
    }
  }
  const opened: Pointer[] = [];
  for (const { file, alias, indexes, order, filter } of environment.tables) {
    if (areaOf(alias)) continue;
    const table = fileNamed(machine, path, file, '.dbf');
    if (!table) {
      workspace.warn(
        `${basename(path)} was saved with ${excerpt(file)}, which is not found as a table, and so is not opened.`,
      );
      continue;
    }
    const found = indexes.map((index) => literal(fileNamed(machine, path, index, '.idx') ?? index));
    yield* run(
      `USE ${literal(table)} IN 0 AGAIN ALIAS ${literal(alias)}${found.length > 0 ? ` INDEX ${found.join(', ')}` : ''}`,
    );
    const pointer = areas.open.at(-1)!;
    opened.push(pointer);
    if (NAME.test(order)) yield* run(`SET ORDER TO ${order}`, pointer);
    if (filter) yield* run(`SET FILTER TO ${filter}`, pointer);
    pointer.goToEdge(1);
  }
  for (const relation of environment.relations) {
    const [parent, child] = [areaOf(relation.parent), areaOf(relation.child)];
    if (!parent || !child || workspace.relations.some((one) => one.child === child.area)) continue;
    if (NAME.test(relation.order)) yield* run(`SET ORDER TO ${relation.order}`, child);
    yield* run(`SET RELATION TO ${relation.key} INTO ${child.number} ADDITIVE`, parent);
  }
  const many = environment.relations.filter(
    (one) => one.isOneToMany && areaOf(one.parent) && areaOf(one.child),
  );
  const children = many.map(({ child }) => areaOf(child)!.alias).join(', ');
  for (const { parent } of many) yield* run(`SET SKIP TO ${children}`, areaOf(parent));
  const isChild = ({ area }: Pointer): boolean => workspace.relations.some(({ child }) => child === area);
  const first = areaOf(
    environment.tables.find(({ alias }) => areaOf(alias) && !isChild(areaOf(alias)!))?.alias ?? '',
  );
  const selected =
    areaOf(environment.selected ?? '') ?? (opened.length > 0 || !areas.current ? first : undefined);
  if (selected) areas.select(selected.number);
}

/** Runs `work`, and then closes the tables that it opened, drops its relations and selects the former area. */
export function* thenClosing<T>({ areas, workspace }: Machine, work: () => Steps<T>): Steps<T> {
  const [open, { relations }, { selected }] = [[...areas.open], workspace, areas];
  try {
    return yield* work();
  } finally {
    for (const pointer of areas.open.filter((one) => !open.includes(one))) areas.close(pointer);
    workspace.relations = relations.filter(
      ({ parent, child }) => areas.pointerOf(parent) && areas.pointerOf(child),
    );
    areas.select(selected);
  }
}
