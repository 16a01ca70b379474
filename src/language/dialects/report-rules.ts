/** The rules of the dialects that come from old reports and labels. */
export const REPORT_RULES = {};
