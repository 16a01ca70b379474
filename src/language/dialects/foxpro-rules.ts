/** The rules of the dialects that come from FoxPro. */
export const FOXPRO_RULES = {};
