// This file asks for corrections in the import preview: to how the file is read, and to each column.
import { findCodePage } from '../../data/code-pages/code-page.ts';
import { COMMON_PAGES } from '../../data/code-pages/guess.ts';
import { fullName } from '../../data/field.ts';
import { FAMILIES } from '../../data/structure/families.ts';
import { checkedName } from '../../data/structure/field-design.ts';
import { shapeText, type ColumnChoice } from '../../exchange/import/table-plan.ts';
import { headingAt } from '../../exchange/reading/survey.ts';
import type { ReadingChoices, Undecided } from '../../exchange/sources/source.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import type { ImportDraft } from './import-draft.ts';

/** Names a choice about how the file is read. */
export type ChoiceName = Exclude<keyof ReadingChoices, 'raw' | 'keepRows'>;

/** These are the titles of the reading choices in the preview. */
export const CHOICE_TITLES: Readonly<Record<ChoiceName, string>> = {
  sheet: 'Sheet',
  encoding: 'Encoding',
  separator: 'Separator',
  header: 'Headings',
  dates: 'Dates',
  decimal: 'Decimals',
};

const LABELS: Readonly<Partial<Record<ChoiceName, Readonly<Record<string, string>>>>> = {
  separator: { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar' },
  dates: { mdy: 'Month, day, year', dmy: 'Day, month, year', ymd: 'Year, month, day' },
  decimal: { point: 'Point, as in 1,234.50', comma: 'Comma, as in 1.234,50' },
};
const MOST_LINES = 1_000_000;
const SHOWN_OF_ROW = 50;
const WIDEST = { C: 254, N: 19 };

/** Returns the present value of a reading choice, in the words of the preview. */
export function choiceText({ source, choices }: ImportDraft, name: ChoiceName): string {
  const value = (source?.reading ?? choices)[name];
  if (value === undefined) return 'As detected';
  if (typeof value === 'number') return value === 0 ? 'None' : `In ${source?.unit ?? 'line'} ${value}`;
  return LABELS[name]?.[value] ?? value;
}

function askChoice(
  { desk: { session }, source }: ImportDraft,
  name: ChoiceName,
  lead?: string,
): Promise<string | number | undefined> {
  const help = 'The file is read again with your choice.';
  if (name === 'header') {
    const prompt = {
      title: 'Line of the headings',
      help,
      proposed: String(source?.reading.header ?? 1),
      note: 'Type 0 if the file has no headings.',
    };
    return session.askWholeNumber(prompt, 0, MOST_LINES);
  }
  const values =
    name === 'sheet'
      ? (source?.sheets ?? [])
      : name === 'encoding'
        ? [...COMMON_PAGES, 'utf-16le', 'utf-16be']
        : Object.keys(LABELS[name]!);
  const itemOf = (value: string): Item<string> => ({ label: LABELS[name]?.[value] ?? value, value });
  return session.pickFrom(CHOICE_TITLES[name], values.map(itemOf), {
    help,
    lead,
    current: source?.reading[name],
    fallback: (typed) =>
      name === 'encoding' && findCodePage(typed) ? itemOf(findCodePage(typed)!.name) : undefined,
  });
}

/** Asks for one reading choice, and reads the file again with it. */
export async function correctReading(draft: ImportDraft, name: ChoiceName, lead?: string): Promise<void> {
  const value = await askChoice(draft, name, lead);
  if (value !== undefined) await draft.read({ [name]: value });
}

async function retarget(draft: ImportDraft, column: number, heading: string): Promise<void> {
  const fields = draft.table!.fields.filter(({ counter }) => !counter);
  const items = [
    { label: 'Leave it out', value: null },
    ...fields.map((field) => ({ label: fullName(field), detail: shapeText(field), value: field })),
  ];
  const present = draft.matches.find((match) => match.column === column)?.field ?? null;
  const field = await draft.desk.session.pickFrom(`The field for ${heading}`, items, {
    help: 'A field takes one column, so another that went to it is left out.',
    current: present,
  });
  if (field === undefined) return;
  for (const [other, taken] of draft.targets) if (taken === field) draft.targets.delete(other);
  draft.targets.set(column, field ?? undefined);
}

async function askCorrection(
  draft: ImportDraft,
  column: number,
  heading: string,
): Promise<ColumnChoice | undefined> {
  const { session } = draft.desk;
  const plan = draft.outcomes() && draft.plan;
  const field = plan?.fields.find((one) => one.column === column);
  const items: Item<ColumnChoice | 'name' | 'width'>[] = [
    { label: 'Rename', value: 'name' },
    ...(field?.type === 'C' || field?.type === 'N'
      ? [{ label: 'Widen', detail: 'Leave room for longer values', value: 'width' as const }]
      : []),
    { label: 'Text', value: { type: 'C' } },
    { label: 'Number', value: { type: 'N' } },
    { label: 'Date', value: { type: draft.survey!.columns[column]!.hasTime ? 'T' : 'D' } },
    { label: 'Logical', value: { type: 'L' } },
    { label: 'Leave it out', value: { isLeftOut: true } },
  ];
  const choice = await session.pickFrom(`Column ${heading}`, items, {
    help: 'A value that does not fit the type that you pick stops the import, with its line.',
  });
  if (choice === 'width') {
    const prompt = {
      title: `Width of ${field!.name}`,
      help: 'It cannot be narrower than its longest value.',
      proposed: String(field!.length),
    };
    const length = await session.askWholeNumber(prompt, 1, WIDEST[field!.type as 'C' | 'N']);
    return length === undefined ? undefined : { length };
  }
  if (choice !== 'name') return choice;
  const prompt = {
    title: `Name for ${heading}`,
    help: 'Letters, digits and _, starting with a letter.',
    proposed: field?.name,
  };
  return session.ask(prompt, (text) => ({
    name: checkedName(
      text,
      plan?.fields.filter((one) => one !== field) ?? [],
      plan?.family ?? FAMILIES.dbase3,
    ),
  }));
}

async function resolveHeadings(draft: ImportDraft, { question, candidates }: Undecided): Promise<void> {
  const unit = draft.source!.unit === 'row' ? 'Row' : 'Line';
  const items = [
    ...candidates.map(({ place, text }) => ({
      label: `${unit} ${place}`,
      detail: clipped(text, SHOWN_OF_ROW),
      value: place,
    })),
    { label: 'None', detail: `Every ${unit.toLowerCase()} is a record`, value: 0 },
  ];
  const header = await draft.desk.session.pickFrom('Which are the headings?', items, {
    lead: question,
    help: 'The headings name the fields. They do not become a record, and nor does anything above them.',
  });
  if (header !== undefined) await draft.read({ header });
}

async function resolveNumbers(draft: ImportDraft, { question, candidates }: Undecided): Promise<void> {
  const { place: column, text: heading } = candidates[0]!;
  const items = [
    { label: 'Another field', detail: 'Pick a text field, or leave the column out', value: false },
    { label: 'Number', detail: 'These are amounts', value: true },
  ];
  const isNumber = await draft.desk.session.pickFrom(`Is ${heading} a number?`, items, {
    lead: question,
    help: 'A numeric field keeps the value of a number, but not the way in which it was written.',
  });
  if (isNumber) draft.columns.set(column, { type: 'N' });
  else if (isNumber === false) await retarget(draft, column, heading);
}

/** Asks the question that stands in the way of the import. */
export function resolveQuestion(draft: ImportDraft, undecided: Undecided): Promise<void> {
  if (undecided.choice === 'header') return resolveHeadings(draft, undecided);
  return undecided.choice === 'type'
    ? resolveNumbers(draft, undecided)
    : correctReading(draft, undecided.choice, undecided.question);
}

/** Asks whether to keep empty rows and repeated headings, and reads the file again. */
export async function correctSkippedRows(draft: ImportDraft): Promise<void> {
  const items = [
    { label: 'Leave out', value: false },
    { label: 'Keep', detail: 'Each becomes a record', value: true },
  ];
  const keepRows = await draft.desk.session.pickFrom('Empty rows and repeated headings', items, {
    help: 'Empty rows after the last record are always left out.',
    current: Boolean(draft.choices.keepRows),
  });
  if (keepRows !== undefined) await draft.read({ keepRows });
}

/** Asks how to correct a column: its field in an existing table, or its name, type or width in a new one. */
export async function correctColumn(draft: ImportDraft, column: number): Promise<void> {
  const heading = headingAt(draft.source!, column);
  if (draft.table) return retarget(draft, column, heading);
  const correction = await askCorrection(draft, column, heading);
  if (correction)
    draft.columns.set(column, { ...draft.columns.get(column), isLeftOut: false, ...correction });
}
