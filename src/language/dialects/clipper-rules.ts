import { rule } from './rule.ts';

/** The rules of the dialects that come from Clipper. */
export const CLIPPER_RULES = {
  /** Sources are read by Clipper's preprocessor and parser, and have its operators and its library. */
  isClipper: rule(false, { clipper: true }),
};
