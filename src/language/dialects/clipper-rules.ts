/** The rules of the dialects that come from Clipper. */
export const CLIPPER_RULES = {};
