import type { ProgramDialectName } from '../../query/dialects.ts';

/** A rule can give one value for a whole family of dialects. */
export const FAMILIES = {
  dbase3: 'dbase',
  dbase4: 'dbase',
  dbaseplus: 'modern',
  foxbase: 'fox',
  foxpro2: 'fox',
  clipper87: 'clipper',
  clipper5: 'clipper',
} as const satisfies Record<ProgramDialectName, string>;

/** The name of a family of dialects. */
export type Family = (typeof FAMILIES)[ProgramDialectName];

/** Gives a rule's value in a dialect, or its value for a program that names no dialect. */
export type Rule<T> = (name: ProgramDialectName | undefined) => T;

/**
 * Makes a rule. `usual` holds where no dialect is named, and in each dialect that `values` leaves out. A dialect's own
 * value wins over its family's, and that wins over `dos`, which stands for every dialect but dBASE Plus.
 */
export function rule<T>(
  usual: T,
  values: Readonly<Partial<Record<ProgramDialectName | Family | 'dos', NoInfer<T>>>>,
): Rule<T> {
  return (name) =>
    (name && (values[name] ?? values[FAMILIES[name]] ?? (name === 'dbaseplus' ? undefined : values.dos))) ??
    usual;
}
