/** The commands of the old programs that are recognised and refused, grouped by what they are for. */
export const UNSUPPORTED: Readonly<Record<string, readonly string[]>> = {
  'More of windows and menus': ['SIZE'],
  'Views': ['CREATE VIEW'],
  'Outside the dialects of Clipper': ['BEGIN SEQUENCE', 'STATIC'],
  'Compiled code and other programs': ['CALL', 'LOAD', 'COMPILE', 'BUILD', 'IMPORT', 'ASSIST', 'PLAY'],
}; // prettier-ignore
