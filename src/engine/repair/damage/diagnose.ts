// This file examines a table for damage, and works out its repair. It changes nothing.
import { basename } from 'node:path';
import { statsOf } from '../../../base/files/find-file.ts';
import type { OpenFile } from '../../../base/files/open-file.ts';
import { stage, type Job } from '../../../base/job.ts';
import { UserError } from '../../../base/user-error.ts';
import { counted } from '../../../base/wording.ts';
import { chooseCodePage } from '../../../data/code-pages/choice.ts';
import { textSamples } from '../../../data/code-pages/text-samples.ts';
import { Cursor } from '../../../data/cursor.ts';
import { fieldTypeOf } from '../../../data/field-types/index.ts';
import type { Header } from '../../../data/header.ts';
import { openIndexesOf, structuralIndexesOf } from '../../../data/indexes/index-file.ts';
import { MemoFile } from '../../../data/memo-file.ts';
import { readLongNames } from '../../../data/open-table.ts';
import { END_OF_FILE, LIVE_MARK } from '../../../data/record-count.ts';
import { shapeFileOf } from '../../../data/shapefile.ts';
import type { Table } from '../../../data/table.ts';
import { isSameFile, type Connection } from '../../connection.ts';
import { unopenedIndexesOf } from '../../indexes/unopened-indexes.ts';
import { scan } from '../../rows/scan.ts';
import { examineCodePage } from './code-page-damage.ts';
import { findRecords } from './find-records.ts';
import { RecordRuns, type Finding } from './finding.ts';
import { examineIndexes, hasCandidateTag, type IndexDamage } from './index-damage.ts';
import { layOutRecords } from './lay-out-records.ts';
import { examineMemos, lostLayout, type MemoDamage } from './memo-damage.ts';
import { mendHeader, ModelNeeded, type MendedHeader } from './mend-header.ts';
import { examineNuls } from './nul-damage.ts';
import { RecordJudge } from './record-judge.ts';
import { RepairedTable, type Piece } from './repaired-table.ts';
import type { Stretch } from './stretch.ts';

/** Holds what the user can tell a repair beyond the table's name. */
export interface RepairHints {
  /** The path of a sound table with the same fields, which lends its header and the definitions of its tags. */
  readonly like?: string | undefined;
  /** The code page that the header is to name. */
  readonly codePage?: string | undefined;
  /** The paths of further index files to keep right. */
  readonly indexPaths?: readonly string[] | undefined;
}

/** Holds what is wrong with a table, and all that its repair needs. Always `close` it. */
export interface Diagnosis {
  readonly findings: readonly Finding[];
  /** True if a repair would change anything. */
  readonly isMendable: boolean;
  readonly table: RepairedTable;
  readonly headerSource: MendedHeader['source'];
  readonly memos: MemoDamage;
  readonly indexes: IndexDamage;
  /** The files that are held open for the repair. */
  readonly openings: readonly OpenFile[];
  /** Tells whether anybody has written to the table or its files since they were examined. */
  readonly hasChanged: () => boolean;
  readonly close: () => void;
}

/** Past this many gaps, the fields are more likely wrong than the records. */
const MOST_STRETCHES = 100_000;
const SAMPLED_RECORDS = 200;

function stampOf(paths: readonly string[]): string {
  return paths
    .map(statsOf)
    .map((stats) => [stats?.ino, stats?.size, stats?.mtimeMs])
    .join();
}

function openModel({ access, options }: Connection, path: string, like: string): Table {
  if (isSameFile(path, like))
    throw new UserError(`${basename(path)} cannot lend itself a header. Name another table.`);
  const model = access.openTable(like, { isReadOnly: true, encoding: options.encoding });
  if (model.header.faults.length === 0) return model;
  model.close();
  throw new UserError(`${model.fileName} has a damaged header itself. Name a sound table.`);
}

/** A file that has lost bytes from its start may have records where the header used to be. */
function firstRecordAt(judge: RecordJudge, { header, source }: MendedHeader): number {
  const { headerLength, recordLength } = header;
  if (source !== 'model') return headerLength;
  const startsRecords = (start: number): boolean => {
    for (let at = start; at < headerLength + recordLength; at += recordLength)
      if (judge.hasRoom(at) ? !judge.isClean(at) || judge.isJunk(at) : at === start) return false;
    return true;
  };
  const isFilled = (at: number): boolean => judge.copyAt(at).some((byte) => byte > LIVE_MARK);
  const starts = Array.from({ length: headerLength }, (_, at) => at).filter(
    (at) => startsRecords(at) && isFilled(at),
  );
  const endsWithFile = (at: number): boolean =>
    (judge.fileSize - at) % recordLength === Number(judge.byteAt(judge.fileSize - 1) === END_OF_FILE);
  return starts.find(endsWithFile) ?? (endsWithFile(headerLength) ? undefined : starts[0]) ?? headerLength;
}

/** Throws if so few records fit the header that it must be the wrong one. A repair would then throw sound records away. */
function checkFit(
  judge: RecordJudge,
  stretches: readonly Stretch[],
  { source }: MendedHeader,
  name: string,
  model?: Table,
): void {
  const { recordLength } = judge;
  const bytesOf = (wanted: Stretch['kind']): number =>
    stretches.reduce((sum, { kind, start, end }) => sum + (kind === wanted ? end - start : 0), 0);
  const shifts = stretches.filter(({ kind }) => kind === 'junk').length;
  const first = stretches.find(({ kind }) => kind === 'records');
  const sampled = first ? Math.min(SAMPLED_RECORDS, (first.end - first.start) / recordLength) : 0;
  const clean = Array.from({ length: sampled }, (_, index) =>
    judge.isClean(first!.start + index * recordLength),
  ).filter(Boolean);
  const isMostlyJunk =
    bytesOf('junk') > Math.max(bytesOf('records'), source === 'own' ? 4 * recordLength : 0);
  const isRestless = shifts > 2 && 3 * shifts * recordLength > bytesOf('records');
  if (
    !isMostlyJunk &&
    !isRestless &&
    stretches.length <= MOST_STRETCHES &&
    (source === 'own' || 2 * clean.length >= sampled)
  )
    return;
  if (source === 'model')
    throw new ModelNeeded(`The records of ${name} do not fit the fields of ${model!.fileName}.`);
  throw new ModelNeeded(
    `Most of ${name} does not fit the fields in its header, so a repair would lose more than it saves.`,
  );
}

/** Finds the values that cannot be read. No repair can know what they were. */
function* badValues(table: Table): Job<Finding[]> {
  const cursor = new Cursor(table);
  const fields = table.fields.filter(({ kind }) => kind.valueType !== 'C');
  const byField = new Map<string, RecordRuns>();
  table.onValueFault = ({ recno, field, isNote }) => {
    if (!isNote)
      byField
        .set(field, byField.get(field) ?? new RecordRuns())
        .get(field)!
        .add(recno);
  };
  const visit = (): void => {
    for (const { reader } of fields) reader.value(cursor);
  };
  yield* scan({ cursor, hidesDeleted: false, visit });
  table.onValueFault = () => undefined;
  return [...byField].map(([field, runs]) => ({
    part: 'Records',
    found: `${field} has ${counted(runs.count, 'value')} that cannot be read, in ${runs.text}.`,
    remedy:
      'There is no telling what was meant, so that is left as it is. Type the right value, or make it blank.',
    isLeft: true,
    recno: runs.first,
  }));
}

function* examine(
  connection: Connection,
  file: OpenFile,
  hints: RepairHints,
  opened: { close(): void }[],
): Job<Omit<Diagnosis, 'close'>> {
  const { access, options, settings } = connection;
  const { path } = file;
  const model = hints.like === undefined ? undefined : openModel(connection, path, hints.like);
  if (model) opened.push(model);
  const tableStamp = stampOf([path]);
  const mended = mendHeader(file, model, hints.codePage !== undefined);
  const usesMemos = mended.header.descriptors.some((one) => fieldTypeOf(one, mended.header).isMemo);
  let memoFile = usesMemos ? MemoFile.beside(path, mended.header.dialect) : undefined;
  if (memoFile) opened.push(memoFile.file);
  const companions = [...(memoFile ? [memoFile.file.path] : []), ...structuralIndexesOf(path)];
  for (const companion of companions) access.checkRead(companion);
  const companionStamp = stampOf(companions);

  const tableWith = (header: Header, pieces: readonly Piece[]): RepairedTable => {
    const samples = (): Buffer[] => textSamples(file, header, memoFile);
    const encoding = chooseCodePage({
      path,
      header,
      chosen: options.encoding,
      samples,
      warn: () => undefined,
    });
    const longNames = readLongNames(path, header, encoding.page, []);
    const table = new RepairedTable(
      { file, header, memoFile, encoding, longNames, onWarning: () => undefined },
      pieces,
    );
    table.openedBy = connection;
    return table;
  };
  const judge = new RecordJudge(file, mended.header);
  const start = firstRecordAt(judge, mended);
  const stretches = yield* stage(0, 0.3, findRecords(judge, start, mended.stated));
  checkFit(judge, stretches, mended, basename(path), model);
  const { codePage } = tableWith(mended.header, []);
  const records = layOutRecords({
    ...mended,
    judge,
    stretches,
    takesBlanks: ![path, model?.path ?? path].some((one) => hasCandidateTag(connection, one)),
    hasShapes: shapeFileOf(path) !== undefined,
    decode: (bytes) => codePage.decode(bytes, 0, bytes.length),
  });
  const memoLayout = memoFile && lostLayout(tableWith(mended.header, records.pieces), memoFile);
  if (memoLayout) memoFile = memoFile!.readAs(memoLayout);
  // Text that is read out of step would mislead a guess, so it waits until the records are mended.
  const isInStep = !stretches.some(({ kind }) => kind === 'junk');
  const samples = (): Buffer[] => (isInStep ? textSamples(file, mended.header, memoFile) : []);
  const page = examineCodePage(path, mended.header, samples, hints.codePage);
  const table = tableWith(page?.header ?? mended.header, records.pieces);

  const nuls = yield* stage(0.3, 0.35, examineNuls(table));
  const values = yield* stage(0.35, 0.4, badValues(table));
  const memos = yield* stage(0.4, 0.6, examineMemos(table, memoLayout !== undefined));
  const haveRecordsChanged =
    [...records.findings, ...nuls].some(({ isLeft }) => !isLeft) || start !== mended.header.headerLength;
  const named = connection.areas
    .filter((area) => isSameFile(area.table.path, path))
    .flatMap((area) => area.table.indexPaths);
  const indexPaths = [...named, ...(hints.indexPaths ?? [])];
  table.indexPaths = indexPaths.filter(
    (one, at) =>
      ![...structuralIndexesOf(path), ...indexPaths.slice(0, at)].some((other) => isSameFile(one, other)),
  );
  if (haveRecordsChanged) table.indexPaths.push(...unopenedIndexesOf(table, settings));
  const others = openIndexesOf(table).filter((one) => !companions.includes(one));
  const otherStamp = stampOf(others);
  const indexes = yield* stage(0.6, 1, examineIndexes(connection, table, model, haveRecordsChanged));
  const findings = [
    ...mended.findings,
    ...records.findings,
    ...nuls,
    ...values,
    ...memos.findings,
    ...(page ? [page.finding] : []),
    ...indexes.findings,
  ];
  return {
    findings,
    isMendable: findings.some(({ isLeft }) => !isLeft),
    table,
    headerSource: mended.source,
    memos,
    indexes,
    openings: [file, memoFile?.file].filter((one) => one !== undefined),
    hasChanged: () =>
      stampOf([path]) !== tableStamp ||
      stampOf(companions) !== companionStamp ||
      stampOf(others) !== otherStamp,
  };
}

/** Examines the table at a path, which need not be one that opens. It throws if the table is past repair. */
export function* diagnose(connection: Connection, path: string, hints: RepairHints = {}): Job<Diagnosis> {
  const file = connection.access.files.open(path);
  const opened: { close(): void }[] = [file];
  const close = (): void => opened.forEach((one) => one.close());
  let diagnosis: Diagnosis | undefined;
  try {
    diagnosis = { ...(yield* examine(connection, file, hints, opened)), close };
    return diagnosis;
  } finally {
    if (!diagnosis) close();
  }
}
