// Lays a query into the rows of ALIAS.QDB, and reads it back. docs/query-library.md describes the format.
import { createHash } from 'node:crypto';
import { isAsciiText } from '../../base/ascii.ts';
import { UserError } from '../../base/user-error.ts';
import { findCodePage, type CodePage } from '../../data/code-pages/code-page.ts';
import { DEFAULT_RULES } from '../rules.ts';
import { readDetails, writeDetails } from './details.ts';
import { DESCRIPTION_LENGTH, NAME_LENGTH, type SavedQuery } from './saved-query.ts';

/** The fields of one row of a library. Its texts are the file's bytes, one to a character. */
export interface Row {
  readonly QDNAME: string;
  readonly QDESCRIPT: string;
  readonly QDLEDIT: number;
  readonly QDCODE: string;
  readonly QDQUERY: string;
}

/** The fields of a library, as the old query program defined them. */
export const LIBRARY_FIELDS = [
  { name: 'QDNAME', type: 'C', size: NAME_LENGTH },
  { name: 'QDESCRIPT', type: 'C', size: DESCRIPTION_LENGTH },
  { name: 'QDLEDIT', type: 'D', size: 8 },
  { name: 'QDCODE', type: 'C', size: 254 },
  { name: 'QDQUERY', type: 'C', size: 240 },
] as const;

const [CODE_LENGTH, QUERY_LENGTH] = [LIBRARY_FIELDS[3].size, LIBRARY_FIELDS[4].size];
const VERSION = 1;
const PART_LENGTH = 220;

/**
 * Stands in QDQUERY when the condition is kept elsewhere. It is a syntax error in every xBase language, so no old
 * program can take it for a condition.
 */
const NOT_HERE = ') kept outside this field - run this query with dbfdesk (';

const OWN_CODE = /^dbfdesk (\d+) (.*)$/s;
const HEAD_OF_PARTS = /^dbfdesk \d+ parts (\w+) (\d+)$/;
const PART = /^dbfdesk \d+ part (\w+) (\d+) \|(.*)\|$/s;

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}

/** Says whether a row is no query, but a part of the details of a long one. */
export function isPart(row: Row): boolean {
  return PART.test(row.QDCODE);
}

/**
 * Gives the key that ties a query's row to its parts. It is a digest of the details, so it survives copying and
 * renaming by the old program.
 */
export function partsKey(row: Row): string | undefined {
  return (HEAD_OF_PARTS.exec(row.QDCODE) ?? PART.exec(row.QDCODE))?.[1];
}

/** Turns a row's text, which has one character for each byte, into real text. */
export function decoded(bytes: string, page: CodePage): string {
  return page.decode(Buffer.from(bytes, 'latin1'), 0, bytes.length);
}

/** Gives a description as it is stored. It throws if the code page or the field cannot hold it. */
export function encodedDescription(description: string, page: CodePage): string {
  const bytes = page.encode(description);
  if (!bytes || /[^ -\uffff]/.test(description)) {
    const character = [...description].find((one) => one < ' ' || !page.encode(one));
    throw new UserError(
      `The description (QDESCRIPT) cannot hold ${JSON.stringify(character)} in code page ${page.name}. Leave that character out.`,
    );
  }
  if (bytes.length > DESCRIPTION_LENGTH) {
    throw new UserError(
      `The description (QDESCRIPT) is ${bytes.length} characters long. Shorten it to ${DESCRIPTION_LENGTH}.`,
    );
  }
  return bytes.toString('latin1');
}

function partRows(details: string, key: string, lastEdit: number): Row[] {
  return Array.from({ length: Math.ceil(details.length / PART_LENGTH) }, (_, index) => ({
    QDNAME: `~${key.slice(0, NAME_LENGTH - 1)}`,
    QDESCRIPT: 'Part of a long dbfdesk query. Do not delete it.',
    QDLEDIT: lastEdit,
    QDCODE: `dbfdesk ${VERSION} part ${key} ${index} |${details.slice(index * PART_LENGTH, (index + 1) * PART_LENGTH)}|`,
    QDQUERY: NOT_HERE,
  }));
}

/** Gives the query's own row, followed by the parts that hold whatever does not fit in it. */
export function rowsOf(query: SavedQuery, page: CodePage): [Row, ...Row[]] {
  const condition = query.condition.trim();
  const bytes = /[^ -\uffff]/.test(condition) ? undefined : page.encode(condition);
  const fits = bytes !== undefined && bytes.length <= QUERY_LENGTH;
  const description = encodedDescription(query.description, page);
  const isAscii = isAsciiText(query.description + (fits ? condition : ''));
  const details = writeDetails({
    ...query,
    condition: fits ? undefined : condition,
    codePage: isAscii ? undefined : page.name,
  });
  const row = {
    QDNAME: query.name,
    QDESCRIPT: description,
    QDLEDIT: query.lastEdit,
    QDQUERY: fits ? bytes.toString('latin1') : NOT_HERE,
  };
  const inline = `dbfdesk ${VERSION} ${details}`;
  if (inline.length <= CODE_LENGTH) return [{ ...row, QDCODE: inline }];
  const key = digestOf(details);
  const parts = partRows(details, key, query.lastEdit);
  return [{ ...row, QDCODE: `dbfdesk ${VERSION} parts ${key} ${parts.length}` }, ...parts];
}

function joinedParts(key: string, parts: readonly Row[]): string | undefined {
  const pieces = new Map(
    parts.map((row) => PART.exec(row.QDCODE)!).map(([, , index, piece]) => [Number(index), piece!]),
  );
  const details = [...pieces]
    .sort(([a], [b]) => a - b)
    .map(([, piece]) => piece)
    .join('');
  return digestOf(details) === key ? details : undefined;
}

/** Reads a query from its row. `parts` are the rows that share its parts key and are not deleted. */
export function queryOf(row: Row, parts: readonly Row[], libraryPage: CodePage): SavedQuery {
  const [, version, code = ''] = OWN_CODE.exec(row.QDCODE) ?? [];
  const key = partsKey(row);
  const details = Number(version) === VERSION ? readDetails(key ? joinedParts(key, parts) : code) : undefined;
  const page = (details?.codePage && findCodePage(details.codePage)) || libraryPage;
  const query = {
    name: decoded(row.QDNAME, page).trim().toUpperCase(),
    description: decoded(row.QDESCRIPT, page).trim(),
    lastEdit: row.QDLEDIT,
    condition: row.QDQUERY === NOT_HERE ? (details?.condition ?? '') : decoded(row.QDQUERY, page).trim(),
    relations: details?.relations ?? [],
    questions: details?.questions ?? [],
    rules: details?.rules ?? DEFAULT_RULES,
  };
  if (version === undefined) return { ...query, isFromOldProgram: true };
  if (Number(version) > VERSION)
    return { ...query, fault: 'It was saved by a newer dbfdesk. Upgrade to use it.' };
  return details
    ? query
    : {
        ...query,
        fault:
          'Part of it is missing from the library. Restore the library from a backup, or save the query again.',
      };
}
