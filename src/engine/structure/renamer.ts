import { ifPossible } from '../../base/user-error.ts';
import type { FieldDesign } from '../../data/structure/field-design.ts';
import type { Table } from '../../data/table.ts';
import { replaceNames } from '../../query/replace-names.ts';
import { splitList } from '../../query/syntax/split-list.ts';

/**
 * Returns a function that rewrites an expression with each renamed field under its new name. Text that is not
 * an expression stays as it is.
 */
export function renamer(table: Table, design: readonly FieldDesign[]): (text: string) => string {
  const renamedIn = (text: string): string =>
    replaceNames(text, ({ name, at, end }) => {
      const source = table.fieldNamed(name);
      const renamed =
        source && design.find((field) => field.source === source && field.name !== source.label);
      return renamed && text.slice(at, end - name.length) + renamed.name;
    });
  return (text) => {
    const parts = ifPossible(() => splitList(text).map((part) => [part, renamedIn(part)])) ?? [];
    return parts.every(([was, is]) => was === is) ? text : parts.map(([, is]) => is).join(', ');
  };
}
