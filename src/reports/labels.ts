import type { IniSection } from '../base/files/ini-file.ts';
import type { Job } from '../base/job.ts';
import { ifPossible, UserError } from '../base/user-error.ts';
import { counted, excerpt, grouped } from '../base/wording.ts';
import { columnOf, type Column } from '../engine/rows/columns.ts';
import type { RowScope } from '../engine/rows/row-scope.ts';
import { visitRecords } from '../engine/rows/scan.ts';
import { compileExpression } from '../query/compile.ts';
import { replaceNames } from '../query/replace-names.ts';
import { wrapped } from '../widgets/text-width.ts';
import { numberIn, wordIn } from './design.ts';
import { PackedList } from './packed-list.ts';
import type { Geometry, Line, Pages, Piece } from './pages.ts';
import { LABEL_SHEETS, PAPERS, type PaperName } from './paper.ts';
import { shownValue } from './shown-value.ts';

/** Says where the labels lie on a sheet. `start` is the number of the first label to print, counting from 1. */
export interface LabelGrid {
  readonly geometry: Geometry;
  readonly across: number;
  readonly down: number;
  /**
   * `pitch` is the distance from one label to the next, and `room` is what text may fill. Both are in cells and lines.
   */
  readonly pitch: { readonly x: number; readonly y: number };
  readonly room: { readonly x: number; readonly y: number };
  readonly start: number;
}

/** These are in millimetres: the rough width and height of a cell, and the edge of a label that is left clear. */
const [CELL, LINE, EDGE] = [1.9, 4.2, 3];

/** Works out the grid of a label design, or throws if it does not fit the paper. `usual` is the paper setting. */
export function labelGrid(head: IniSection, usual: PaperName): LabelGrid {
  const sheet = LABEL_SHEETS[wordIn(head, 'sheet') ?? (usual === 'a4' ? 'L7160' : '5160')];
  const size = (key: 'across' | 'down' | 'width' | 'height'): number => {
    const value = numberIn(head, key) ?? sheet?.[key];
    if (value === undefined || value < (key === 'across' || key === 'down' ? 1 : 10))
      throw head.fault(`The labels need a larger ${key}. Give one, or pick a sheet.`, head.lineOf(key));
    return value;
  };
  const paper = PAPERS[(wordIn(head, 'paper') as PaperName | undefined) ?? sheet?.paper ?? usual];
  const [across, down] = [Math.floor(size('across')), Math.floor(size('down'))];
  const [width, height] = [size('width'), size('height')];
  const gap = numberIn(head, 'gap') ?? sheet?.gap ?? 0;
  const [wide, high] = [across * (width + gap) - gap, down * height];
  const left = numberIn(head, 'left') ?? (paper.width - wide) / 2;
  const top = numberIn(head, 'top') ?? (paper.height - high) / 2;
  if (Math.max(left, 0) + wide > paper.width + 1 || Math.max(top, 0) + high > paper.height + 1)
    throw head.fault('The labels do not fit on the paper. Check their sizes, which are in millimetres.');
  const start = Math.floor(numberIn(head, 'start') ?? 1);
  if (start < 1 || start > across * down)
    throw head.fault(
      `The sheet has ${counted(across * down, 'label')}. Start at one of them.`,
      head.lineOf('start'),
    );
  const pitch = { x: Math.round((width + gap) / CELL), y: Math.round(height / LINE) };
  const [cellWidth, lineHeight] = [(width + gap) / pitch.x, height / pitch.y];
  const geometry = { ...paper, left: left + EDGE, top: top + lineHeight / 2, cellWidth, lineHeight };
  return {
    geometry,
    across,
    down,
    pitch,
    start,
    room: { x: Math.floor((width - 2 * EDGE) / cellWidth), y: pitch.y - 1 },
  };
}

/** Compiles a line again, with each text field that is NULL read as blank. */
function withNullsBlank(line: Column, row: RowScope): Column {
  const { text } = line.expression;
  const blanked = replaceNames(text, ({ at, end }) => {
    const name = text.slice(at, end);
    const field = ifPossible(() => compileExpression(name, row));
    return field?.type === 'C' && field.source ? `NVL(${name}, SPACE(${field.width ?? 0}))` : undefined;
  });
  return ifPossible(() => columnOf(compileExpression(blanked, row))) ?? line;
}

/**
 * Gives a function that reads a line's text. One NULL makes a whole expression NULL, so a missing region would take
 * the city with it. The line is then printed without that text, and if it is NULL even so, the user is told.
 */
function lineReader(line: Column, row: RowScope): () => string {
  let lenient: Column | undefined;
  let isTold = false;
  return () => {
    const text = shownValue(line, row.rules);
    if (text !== '' || line.expression.source || line.expression.value() !== null) return text;
    lenient ??= withNullsBlank(line, row);
    if (!isTold && lenient.expression.value() === null) {
      isTold = true;
      row.warn(
        `The line ${excerpt(line.expression.text, 60)} is left off each label where it is NULL, first for record ${grouped(row.cursor.recno)}. Use NVL() to say what to print for a NULL.`,
      );
    }
    return shownValue(lenient, row.rules);
  };
}

/** Lays out one label for each record. Blank lines are closed up. */
export function* layOutLabels(
  grid: LabelGrid,
  lines: readonly Column[],
  row: RowScope,
  recnos: Uint32Array,
): Job<Pages> {
  const { across, down, pitch, room } = grid;
  const readers = lines.map((line) => lineReader(line, row));
  const sheets = new PackedList<Line[]>(1);
  const blank = (): Piece[][] => Array.from({ length: down * pitch.y }, () => []);
  let sheet = blank();
  const endSheet = (): void => {
    sheets.push(sheet.map((pieces) => ({ pieces })));
    sheet = blank();
  };
  yield* visitRecords(row.cursor, recnos, (index) => {
    const place = (grid.start - 1 + index) % (across * down);
    const texts = readers
      .flatMap((read) => wrapped(read().trim(), room.x))
      .filter((text) => text.trim() !== '');
    if (texts.length > room.y)
      throw new UserError(
        `Its label needs ${grouped(texts.length)} lines, and has room for ${room.y}. Use larger labels, or fewer lines.`,
      );
    if (place === 0 && index > 0) endSheet();
    const y = Math.floor(place / across) * pitch.y + ((room.y - texts.length) >> 1);
    for (const [at, text] of texts.entries()) sheet[y + at]!.push([(place % across) * pitch.x, room.x, text]);
  });
  if (recnos.length === 0) sheet[0]!.push([0, room.x, 'No rows match.']);
  endSheet();
  return {
    title: 'Labels',
    geometry: grid.geometry,
    count: sheets.length,
    page: (index) => sheets.at(index),
  };
}
