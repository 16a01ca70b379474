// This file stores a question for totals as sections of a view; see docs/views.md.
import { iniSection, type IniSection } from '../../base/files/ini-file.ts';
import { GROUPING_CHOICES, groupingNamed } from '../totals/group-keys.ts';
import {
  callOf,
  type Figure,
  type GroupKey,
  type SummaryQuestion,
  type TotalsOrder,
} from '../totals/question.ts';

/** These are the keys of the sections that store a question. */
export const TOTALS_KEYS = {
  totals: ['alias', 'of', 'query', 'fields', 'duplicates', 'top', 'lowest', 'within', 'order'],
  key: ['expression', 'by', 'name', 'across'],
  figure: ['aggregate', 'name', 'ranked', 'share', 'running', 'bar'],
};

/** Gives the [totals] section, which starts with the lines of `head`, and a section for each key and figure. */
export function totalsSections(
  head: Readonly<Record<string, string | undefined>>,
  question: SummaryQuestion,
): string[] {
  if (question.kind === 'fields') return [iniSection('totals', { ...head, fields: true })];
  const { keys, across, figures, top, order, isDuplicates } = question;
  const keySection = (key: GroupKey): string =>
    iniSection('key', { expression: key.expression, by: key.by, name: key.name, across: key === across });
  return [
    iniSection('totals', {
      ...head,
      duplicates: isDuplicates,
      top: top?.count,
      lowest: top?.isLowest,
      within: top?.isWithinGroups,
      order: order
        ?.map(({ column, isDescending }) => `${column + 1}${isDescending ? ' DESC' : ''}`)
        .join(', '),
    }),
    ...[...keys, ...(across ? [across] : [])].map(keySection),
    ...figures.map(({ aggregate, name, share, running, bar }, index) =>
      iniSection('figure', { aggregate, name, ranked: index === top?.figure, share, running, bar }),
    ),
  ];
}

function keyIn(section: IniSection): GroupKey {
  return {
    expression: section.required('expression'),
    by: section.read('by', GROUPING_CHOICES, groupingNamed),
    name: section.text('name'),
  };
}

function figureIn(section: IniSection): Figure {
  const figure = {
    aggregate: section.required('aggregate'),
    name: section.text('name'),
    share: section.flag('share'),
    running: section.flag('running'),
    bar: section.flag('bar'),
  };
  section.at(section.lineOf('aggregate'), () => callOf(figure));
  return figure;
}

function orderIn(head: IniSection, columnCount: number): TotalsOrder[] | undefined {
  return head.read('order', `numbers from 1 to ${columnCount}, each perhaps with DESC`, (text) => {
    const order = text.split(',').map((part) => {
      const [, number, direction] = /^\s*(\d+)(\s+DESC)?\s*$/i.exec(part) ?? [];
      return { column: Number(number) - 1, isDescending: direction !== undefined };
    });
    return order.every(({ column }) => column >= 0 && column < columnCount) ? order : undefined;
  });
}

/** Reads the question of a [totals] section. `parts` are the sections that follow it. */
export function totalsQuestionIn(head: IniSection, parts: readonly IniSection[]): SummaryQuestion {
  if (head.flag('fields')) return { kind: 'fields' };
  const [keyParts, figureParts] = ['key', 'figure'].map((kind) =>
    parts.filter(({ name }) => name === kind),
  ) as [IniSection[], IniSection[]];
  const [across, another] = keyParts.filter((part) => part.flag('across'));
  if (another) throw another.fault('Only one [key] can go across. Remove across=on from the others.');
  if (figureParts.length === 0)
    throw head.fault('A [figure] must follow [totals], such as aggregate=COUNT().');
  const keys = keyParts.filter((part) => part !== across).map(keyIn);
  const count = head.read('top', 'a whole number above 0', (text) =>
    /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined,
  );
  const figure = Math.max(
    0,
    figureParts.findIndex((part) => part.flag('ranked')),
  );
  return {
    kind: 'totals',
    keys,
    across: across && keyIn(across),
    figures: figureParts.map(figureIn),
    top: count
      ? { count, figure, isLowest: head.flag('lowest'), isWithinGroups: head.flag('within') }
      : undefined,
    order: orderIn(head, keys.length + figureParts.length),
    isDuplicates: head.flag('duplicates'),
  };
}
