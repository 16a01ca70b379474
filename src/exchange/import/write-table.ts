import type { Job } from '../../base/job.ts';
import { buildFields } from '../../data/build-fields.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import type { Header } from '../../data/header.ts';
import { buildHeader, isMemoDesign } from '../../data/structure/build-header.ts';
import { checkDesign } from '../../data/structure/field-design.ts';
import { writeNewTable } from '../../data/structure/new-table.ts';
import { blankRecord } from '../../data/writing/records.ts';
import { cellReader, type Survey } from '../reading/survey.ts';
import type { Row } from '../sources/source.ts';
import { recordFiller, type Match } from './record-filler.ts';
import { runFiller } from './run-filler.ts';
import type { TablePlan } from './table-plan.ts';

/** Builds the header and the fields of the planned table. The fields are only written through, never read. */
function plannedFields({ family, fields, codePage }: TablePlan): { header: Header; matches: Match[] } {
  checkDesign(fields, family);
  const header = buildHeader(fields, family, codePage);
  const built = buildFields({
    header,
    codePage: codePageNamed(codePage),
    memoFile: undefined,
    longNames: [],
    report: () => undefined,
  });
  return { header, matches: built.map((field, index) => ({ field, column: fields[index]!.column })) };
}

/** Throws if the table cannot be made, or a column reads in two ways. */
export function checkPlan(all: Survey, plan: TablePlan): void {
  for (const { column, field } of plannedFields(plan).matches) cellReader(all, column, field);
}

/** Writes the planned table, which appears with all its rows or not at all. The job gives their number. */
export function writeTable(all: Survey, plan: TablePlan, path: string, replaces = false): Job<number> {
  const { header, matches } = plannedFields(plan);
  const memo = plan.fields.some(isMemoDesign) ? plan.family.memo : undefined;
  const blank = blankRecord(
    header,
    matches.map(({ field }) => field),
  );
  const record = { bytes: Buffer.from(blank), at: 0, recno: 0 };
  return writeNewTable({ path, header, memo, codePage: plan.codePage, replaces }, (image) => {
    const fill = recordFiller(all, matches, image.addMemo, plan.codePage);
    const add = (row: Row): void => {
      record.bytes.set(blank);
      fill(row, record);
      image.add(record);
    };
    return all.source.each(add, (memory) => runFiller(memory, all, matches, { image, blank, fill }));
  });
}
