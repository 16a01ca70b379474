import { unquoted } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import { Target } from '../../language/expressions/target.ts';
import { valuesOfRows } from '../../language/rowsets/query.ts';
import { RowField } from '../../language/rowsets/row-field.ts';
import { asRowset, type Rowset } from '../../language/rowsets/rowset.ts';
import { nameAmong } from '../../language/source/keywords.ts';
import { runNow } from '../../language/steps.ts';
import { asText, datumOf, type Datum } from '../../language/values/datum.ts';
import type { Accessor } from '../../language/values/instance.ts';
import { List } from '../../language/values/list.ts';
import { parse } from '../../query/syntax/parser.ts';
import { isLike } from '../../query/values/text.ts';
import { rowsetLike } from '../area-rows.ts';
import type { Control } from '../control.ts';

/** Holds the values that a dataSource offers. */
export interface Choices {
  readonly values: readonly Datum[];
  /** This is set when the values come from the rows of a rowset. */
  readonly rows?: { readonly rowset: Rowset; readonly recnos: readonly number[] } | undefined;
}

const NONE: Choices = { values: [] };

/** Evaluates an expression in which `this` stands for the control. */
function evaluatedFor(control: Control, text: string): Datum {
  const { machine } = control.host;
  const { frame } = machine.calls;
  const { self } = frame;
  frame.self = control;
  try {
    return machine.formula(text).now();
  } finally {
    frame.self = self;
  }
}

function ofField(field: RowField): () => Choices {
  const rowset = asRowset(field.parent?.parent);
  const read = valuesOfRows(rowset, () => [field]);
  return () => {
    const rows = rowset.isOpen ? read() : [];
    return {
      values: rows.map(({ values }) => values[0]!),
      rows: { rowset, recnos: rows.map(({ recno }) => recno) },
    };
  };
}

function fixed(names: readonly string[]): () => Choices {
  const choices = { values: names.map(datumOf) };
  return () => choices;
}

function ofText(control: Control, text: string): () => Choices {
  const { machine } = control.host;
  const [, word = '', rest = ''] = /^\s*(\w*)\s*(.*)$/s.exec(text) ?? [];
  const files = (pattern: string): string[] =>
    machine.workspace.access.files
      .namesIn(machine.folders.current)
      .filter((name) => isLike(pattern.toUpperCase(), name.toUpperCase()))
      .sort();
  switch (nameAmong([word.toUpperCase()], ['ARRAY', 'FIELD', 'FILES', 'STRUCTURE', 'TABLES']) ?? '') {
    case 'ARRAY':
      return readerOf(control, evaluatedFor(control, rest));
    case 'FIELD': {
      const { pointer, field } = runNow(new Target(machine, rest, parse(rest)).holder(true)).source ?? {};
      if (!pointer)
        throw new UserError(
          `There is no field ${excerpt(rest)} to list. Open its table first.`,
          'noVariable',
        );
      return ofField(
        rowsetLike(machine, pointer).fields.items.find((one) => one.field?.name === field!.name)!,
      );
    }
    case 'FILES':
      return fixed(files(unquoted(rest.trim()) || '*'));
    case 'TABLES':
      return fixed(files('*.dbf'));
    case 'STRUCTURE':
      return fixed(machine.areas.here.table.fields.map(fullName));
  }
  if (word === '' && rest === '') return () => NONE;
  throw new UserError(
    `"${excerpt(text)}" is no dataSource. Start it with ARRAY, FIELD, FILE, TABLES or STRUCTURE.`,
  );
}

function readerOf(control: Control, source: Datum): () => Choices {
  if (source instanceof List) return () => ({ values: source.items });
  if (source instanceof RowField) return ofField(source);
  return source === null ? () => NONE : ofText(control, asText(source));
}

/** Supplies the values that a list, a combo box or a row of tabs offers. */
export class DataSource {
  private source: Datum = datumOf('');
  private read: (() => Choices) | undefined;

  constructor(private readonly control: Control) {}

  get choices(): Choices {
    return (this.read ??= readerOf(this.control, this.source))();
  }

  /** Returns the `dataSource` property. Until the form opens, it may name an array that does not exist yet. */
  get accessor(): Accessor {
    const set = (source: Datum): void => {
      const read = attempt(() => readerOf(this.control, source));
      const mayWait =
        !this.control.host.isOpen && source?.type === 'C' && /^\s*ARRAY\b/i.test(asText(source));
      if (read instanceof UserError && !mayWait) throw read;
      [this.source, this.read] = [source, read instanceof UserError ? undefined : read];
    };
    return { get: () => this.source, set };
  }
}
