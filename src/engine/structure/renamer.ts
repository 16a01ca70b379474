import { attempt, UserError } from '../../base/user-error.ts';
import type { FieldDesign } from '../../data/structure/field-design.ts';
import type { Table } from '../../data/table.ts';
import { parse } from '../../query/syntax/parser.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { namesIn } from '../../query/syntax/tree.ts';

/** An expression with each renamed field under its new name. Text that is no expression stays as it is. */
export function renamer(table: Table, design: readonly FieldDesign[]): (text: string) => string {
  const renamedIn = (text: string): string =>
    namesIn(parse(text)).reduceRight((done, { name, end }) => {
      const source = table.fieldNamed(name);
      const renamed =
        source && design.find((field) => field.source === source && field.name !== source.label);
      return renamed ? done.slice(0, end - name.length) + renamed.name + done.slice(end) : done;
    }, text);
  return (text) => {
    const parts = attempt(() => splitList(text).map((part) => [part, renamedIn(part)]));
    return parts instanceof UserError || parts.every(([was, is]) => was === is)
      ? text
      : parts.map(([, is]) => is).join(', ');
  };
}
