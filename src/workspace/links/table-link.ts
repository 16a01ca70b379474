import { stemOf } from '../../base/files/find-file.ts';

/** Says where a link was learnt: a .dbc, a .rules file, a saved view, or names and values. */
export type LinkSource = 'database' | 'rules' | 'view' | 'guess';

/**
 * Says that each record of `child` names one record of `parent`, as an order names its customer. It is a fact about two
 * files, and holds whichever of them a user starts from. A `Relation`, by contrast, calls the table it starts from the parent.
 */
export interface TableLink {
  /** This is the path of the table in which a key may repeat. */
  readonly child: string;
  /** This is a field of the child, or an expression if the key has several. */
  readonly key: string;
  /** This is the path of the table that has one record for each key. */
  readonly parent: string;
  /** This is the parent's field or expression that `key` equals. */
  readonly on: string;
  readonly source: LinkSource;
  /** This gives the source in plain words, such as "from the database shop.dbc". */
  readonly reason: string;
}

/** Gives the name by which a table is shown in lists of links. */
export function tableTitle(path: string): string {
  return stemOf(path).toUpperCase();
}

/** Gives a link as one line, such as "ORDERS.CUSTNO = CUSTOMER.CUSTNO". */
export function describeLink({ child, key, parent, on }: TableLink): string {
  const side = (path: string, text: string): string =>
    /[^\p{L}\w]/u.test(text) ? `${tableTitle(path)} (${text})` : `${tableTitle(path)}.${text}`;
  return `${side(child, key)} = ${side(parent, on)}`;
}
