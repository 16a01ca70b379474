// Describes the report and label files of the old products as plain data. Expressions are kept as their text.
import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import type { Piece } from '../pages.ts';

/** One column of a .frm report. */
export interface ReportColumn {
  readonly expression: string;
  readonly heading: readonly string[];
  readonly width: number;
  readonly decimals: number;
  readonly isTotalled: boolean;
}

/** A report of dBASE III, FoxBASE+ or Clipper, which is a row of columns with up to two levels of groups. */
export interface ColumnReport {
  readonly kind: 'columns';
  readonly path: string;
  readonly title: readonly string[];
  readonly groups: readonly { readonly key: string; readonly heading: string }[];
  readonly columns: readonly ReportColumn[];
  readonly pageWidth: number;
  readonly pageLines: number;
  readonly leftMargin: number;
  readonly rightMargin: number;
  readonly isDoubleSpaced: boolean;
  readonly isSummary: boolean;
  readonly isPlain: boolean;
  readonly groupStartsPage: boolean;
  readonly ejectsBefore: boolean;
  readonly ejectsAfter: boolean;
}

/** Labels of dBASE III, Clipper or FoxPro for DOS, which have one expression for each line. Sizes are in characters. */
export interface LineLabels {
  readonly kind: 'labels';
  readonly path: string;
  /** Holds an expression for each line of a label, or empty text for a line that stays blank. */
  readonly lines: readonly string[];
  readonly width: number;
  readonly leftMargin: number;
  readonly across: number;
  readonly linesBetween: number;
  readonly blanksBetween: number;
  readonly environment?: Environment;
}

/** Says when a total or a variable starts again. A number is the level of a group, from 0 for the outermost. */
export type Reset = 'report' | 'page' | 'column' | `detail ${number}` | number;

/** An expression whose values are gathered by an aggregate, or only evaluated if `aggregate` is undefined. */
export interface Calculation {
  readonly expression: string;
  readonly aggregate: string | undefined;
  readonly reset: Reset;
}

/** The place of an object in its band, in lines and cells. */
export interface Place {
  readonly row: number;
  readonly x: number;
  readonly width: number;
  readonly height: number;
  /** The object is printed only if this expression is true, or is empty. */
  readonly printWhen: string;
  /** True if the object moves down when a field above it grows. */
  readonly floats: boolean;
  /** True if the object's line is closed up when nothing is printed on it. */
  readonly dropsBlankLine: boolean;
  readonly align?: Piece[3];
  readonly isBold?: boolean;
}

/** An object that prints the value of an expression. */
export interface ReportField extends Place, Calculation {
  readonly kind: 'field';
  readonly picture: string;
  /** The number of characters that one of its lines holds, which depends on its font. */
  readonly capacity: number;
  readonly stretches: boolean;
  /** If set, a repeated value is left out, and is printed again after each of these. */
  readonly repeatsAfter: readonly Reset[] | undefined;
}

/** An object of a band. A box has the six characters that draw it: across, down, and its corners in reading order. */
export type BandObject =
  | ReportField
  | (Place & { readonly kind: 'text'; readonly lines: readonly string[] })
  | (Place & { readonly kind: 'box'; readonly characters: string })
  | (Place & { readonly kind: 'rule' });

/** A strip of a FoxPro report, such as the page header or the detail. */
export interface Band {
  /** The room that the band takes on the page, in the report's own unit. */
  readonly size: number;
  readonly lineCount: number;
  readonly objects: readonly BandObject[];
  readonly startsPage: boolean;
  readonly onEntry: string;
  readonly onExit: string;
}

/** A level of grouping in a FoxPro report. */
export interface BandGroup {
  readonly key: string;
  readonly header: Band;
  readonly footer: Band | undefined;
  readonly startsColumn: boolean;
  readonly restartsPageNumbers: boolean;
  readonly repeatsHeader: boolean;
  /** The group starts on a new page if less room than this is left. */
  readonly leastRoom: number;
}

/** A detail band. Visual FoxPro 9 allows several, each with a header and a footer. */
export interface Detail {
  readonly header: Band | undefined;
  readonly band: Band;
  readonly footer: Band | undefined;
  /** If not empty, this expression gives the alias of a related table, and the band is printed for each child there. */
  readonly target: string;
}

/** A variable of a FoxPro report, which is worked out for each record. */
export interface ReportVariable extends Calculation {
  readonly name: string;
  readonly initial: string;
  readonly isReleased: boolean;
}

/** The tables and relations that were saved with a FoxPro design. */
export interface Environment {
  /** True if the tables are opened, and closed again, without the clause ENVIRONMENT, as Visual FoxPro does. */
  readonly isAutomatic: boolean;
  readonly selected: string | undefined;
  readonly tables: readonly {
    readonly file: string;
    readonly alias: string;
    readonly indexes: readonly string[];
    readonly order: string;
    readonly filter: string;
  }[];
  readonly relations: readonly {
    readonly parent: string;
    readonly key: string;
    readonly child: string;
    readonly order: string;
    readonly isOneToMany: boolean;
  }[];
}

/** The page of a FoxPro report. Heights are in lines for DOS, and in ten-thousandths of an inch for Windows. */
export interface BandPage {
  /** The room for bands, between the top and bottom margins. */
  readonly size: number;
  /** The height of one line, in the same unit. */
  readonly lineSize: number;
  readonly topLines: number;
  readonly leftMargin: number;
  readonly columnCount: number;
  /** The number of cells from the start of one column to the start of the next. */
  readonly columnStep: number;
  readonly fillsAcross: boolean;
  /** A design for Windows gives the size of its sheet and of a cell, in millimetres. One for DOS has none. */
  readonly sheet?: { width: number; height: number; margin: number; cellWidth: number; lineHeight: number };
}

/** A report of FoxPro, or labels of FoxPro for Windows, in which objects are placed freely on bands. */
export interface BandReport {
  readonly kind: 'bands';
  readonly path: string;
  readonly page: BandPage;
  readonly title: Band | undefined;
  readonly pageHeader: Band | undefined;
  readonly columnHeader: Band | undefined;
  readonly groups: readonly BandGroup[];
  readonly details: readonly Detail[];
  readonly columnFooter: Band | undefined;
  readonly pageFooter: Band | undefined;
  readonly summary: Band | undefined;
  /** These say whether a summary on a page of its own has the page header and the page footer. */
  readonly summaryHas: { readonly header: boolean; readonly footer: boolean };
  readonly variables: readonly ReportVariable[];
  readonly environment: Environment;
  readonly isPlain: boolean;
  readonly isSummary: boolean;
  readonly ejectsBefore: boolean;
  readonly ejectsAfter: boolean;
  /** Names each part of the design that is not printed or run, such as "2 pictures". */
  readonly omissions: readonly string[];
}

/** A design of dBASE IV, which is printed by the program that dBASE generated from it. `path` is that program's. */
export interface GeneratedReport {
  readonly kind: 'generated';
  readonly path: string;
}

/** Any report or label file of an old product. */
export type OldDesign = ColumnReport | LineLabels | BandReport | GeneratedReport;

/** Makes the error for a design that cannot be read. */
export function damaged(path: string, fault: string): UserError {
  return new UserError(
    `${basename(path)} cannot be printed: ${fault}. Restore it from a copy, or design it again.`,
  );
}

/** Gives a size from a design, or throws if it lies outside the range that its product allows. */
export function sizeWithin(path: string, what: string, size: number, least: number, most: number): number {
  if (size >= least && size <= most) return size;
  throw damaged(path, `${what} is ${size}, which is not from ${least} to ${most}`);
}
