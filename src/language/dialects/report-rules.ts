import { rule } from './rule.ts';

/** The rules of the dialects that come from old reports and labels. */
export const REPORT_RULES = {
  /** A name with no extension means a .frx or a .lbx before it means a .frm or a .lbl. */
  prefersFoxProDesigns: rule(true, { dos: false, foxpro2: true }),
  /** A .frm report prints a logical as T or F, without the points around it. */
  reportsBareLogicals: rule(false, { clipper: true }),
};
