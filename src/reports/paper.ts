// Sizes of paper and of label sheets, in millimetres.

/** The sizes of paper. */
export const PAPERS = { letter: { width: 215.9, height: 279.4 }, a4: { width: 210, height: 297 } };
/** The name of a size of paper. */
export type PaperName = keyof typeof PAPERS;

/** Says how many labels a sheet has across and down, how large each is, and the gap between those in a row. */
export interface LabelSheet {
  readonly paper: PaperName;
  readonly across: number;
  readonly down: number;
  readonly width: number;
  readonly height: number;
  readonly gap: number;
}

/** The known label sheets, by Avery's numbers. On all of these, the labels are centred on the sheet. */
export const LABEL_SHEETS: Readonly<Record<string, LabelSheet>> = {
  5160: { paper: 'letter', across: 3, down: 10, width: 66.675, height: 25.4, gap: 3.175 },
  5161: { paper: 'letter', across: 2, down: 10, width: 101.6, height: 25.4, gap: 4.7625 },
  5162: { paper: 'letter', across: 2, down: 7, width: 101.6, height: 33.867, gap: 4.7625 },
  5163: { paper: 'letter', across: 2, down: 5, width: 101.6, height: 50.8, gap: 4.7625 },
  L7159: { paper: 'a4', across: 3, down: 8, width: 63.5, height: 33.9, gap: 2.54 },
  L7160: { paper: 'a4', across: 3, down: 7, width: 63.5, height: 38.1, gap: 2.54 },
  L7162: { paper: 'a4', across: 2, down: 8, width: 99.1, height: 33.9, gap: 2.5 },
  L7163: { paper: 'a4', across: 2, down: 7, width: 99.1, height: 38.1, gap: 2.5 },
};
