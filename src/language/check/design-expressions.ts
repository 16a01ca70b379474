// A report or a label of an old product holds expressions, which may call the program's own functions.
import type { Band, OldDesign } from '../../reports/old/old-design.ts';

function expressionsOfBand(band: Band | undefined): string[] {
  return (band?.objects ?? []).flatMap((object) =>
    object.kind === 'field' && object.printWhen === '' ? object.expression : object.printWhen,
  );
}

/** Lists the expressions of a design that every printing of a record evaluates. */
export function expressionsOf(design: OldDesign): readonly string[] {
  switch (design.kind) {
    case 'columns':
      return [...design.groups.map(({ key }) => key), ...design.columns.map(({ expression }) => expression)];
    case 'labels':
      return design.lines;
    case 'bands': {
      const { title, pageHeader, groups, details, pageFooter, summary } = design;
      const inner = [
        ...groups.flatMap(({ header, footer }) => [header, footer]),
        ...details.map(({ band }) => band),
      ];
      return [
        ...groups.map(({ key }) => key),
        ...[title, pageHeader, ...inner, pageFooter, summary].flatMap(expressionsOfBand),
      ];
    }
    default:
      return [];
  }
}
