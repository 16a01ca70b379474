import { designText, type Part } from '../reports/design.ts';

/** Gives the text of the demo's report and label designs, by file name. */
export function sampleDesigns(): Record<string, string> {
  const column = (expression: string, heading: string): Part => ({
    name: 'column',
    values: { expression, heading },
  });
  const line = (expression: string): Part => ({ name: 'line', values: { expression } });
  return {
    'bystate.report': designText(
      [
        { name: 'report', values: { title: 'Orders by state', order: 'ORDERED' } },
        column('ORDERNO', 'Order'),
        column('ORDERED', 'Ordered'),
        column('customer->NAME', 'Customer'),
        column('ITEM', 'Item'),
        column('QTY', 'Qty'),
        column('AMOUNT', 'Amount'),
        { name: 'group', values: { key: 'customer->STATE', header: '"State of " + customer->STATE' } },
        { name: 'total', values: { expression: 'SUM(AMOUNT)' } },
        { name: 'total', values: { expression: 'AVG(AMOUNT)' } },
      ],
      [{ key: 'CUSTNO', file: 'customer.dbf', on: 'CUSTNO' }],
    ),
    'mailing.label': designText([
      { name: 'label', values: { sheet: '5160', order: 'ZIP' } },
      line('NAME'),
      line('"Customer " + CUSTNO'),
      line('TRIM(CITY) + ", " + STATE + " " + ZIP'),
    ]),
  };
}
