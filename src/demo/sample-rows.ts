// The rows of the demo: a wholesaler of garden supplies. They are the same on every machine.
import type { FieldDescriptor } from 'dbffile';
import { dayNumber } from '../base/calendar.ts';
import { utcDate } from '../data/own-tables.ts';

/** One table of the demo, as dbffile takes it. */
export interface SampleTable {
  readonly name: string;
  readonly fields: readonly FieldDescriptor[];
  readonly rows: readonly Record<string, unknown>[];
}

const COUNTS = { orders: 2000, customers: 120 };
const FIRST_DAY = dayNumber(2021, 1, 4);
const DAYS = 1450;

const TOWNS = [
  ['Dayton', 'OH', '45402'], ['Akron', 'OH', '44308'], ['Sandusky', 'OH', '44870'], ['Norman', 'OK', '73069'],
  ['Salem', 'OR', '97301'], ['Española', 'NM', '87532'], ['Fresno', 'CA', '93721'], ['La Cañada', 'CA', '91011'],
  ['Erie', 'PA', '16501'], ["O'Fallon", 'MO', '63366'], ['Ithaca', 'NY', '14850'], ['Waco', 'TX', '76701'],
] as const; // prettier-ignore
const NAME_STARTS =
  'Alder,Brookside,Clover,Fernhill,Gärtner,Hilltop,Larkspur,Maple,Orchard,Prairie,Willow,Yucca'.split(',');
const NAME_ENDS =
  'Nursery,Gardens,Landscaping,Hardware,Greenhouse,Farm & Feed,Parks Dept,Florists,Turf,Growers'.split(',');
const ITEMS = [
  ['Hose reel', 89.5], ['Wheelbarrow', 164.95], ['Cold frame', 249], ['Pruning saw', 31.25], ['Rain barrel', 118.4],
  ['Tiller', 412.75], ['Seed trays', 12.6], ['Sprinkler', 44.99], ['Greenhouse', 389.9],
] as const; // prettier-ignore
const NOTES = [
  '',
  '',
  '',
  '',
  'rush order',
  'Rush, leave at gate',
  'phone before delivery',
  'repeat of last spring',
];
const OFFICES = [['Cleveland', 'East'], ['Albany', 'East'], ['Dallas', 'South'], ['Mobile', 'South'], ['Duluth', 'North'], ['Fargo', 'North'], ['Reno', 'West'], ['Tacoma', 'West']] as const; // prettier-ignore

type Random = (below: number) => number;

/** Gives a xorshift generator of whole numbers. */
function seeded(seed: number): Random {
  let state = seed;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % below;
  };
}

function fieldsOf(layout: string): FieldDescriptor[] {
  return layout.split(', ').map((part) => {
    const [name = '', type, size, decimals = '0'] = part.split(/[ .]/);
    return {
      name,
      type: type as FieldDescriptor['type'],
      size: Number(size),
      decimalPlaces: Number(decimals),
    };
  });
}

const customerNumber = (index: number): string => `C${String(101 + index).padStart(6, '0')}`;

function customer(index: number, random: Random): Record<string, unknown> {
  const [CITY, STATE, ZIP] = TOWNS[random(TOWNS.length)]!;
  return {
    CUSTNO: customerNumber(index),
    NAME: `${NAME_STARTS[index % NAME_STARTS.length]} ${NAME_ENDS[Math.floor(index / NAME_STARTS.length)]}`,
    CITY,
    STATE,
    ZIP,
    PHONE: `80055501${String(index % 100).padStart(2, '0')}`,
    SINCE: utcDate(FIRST_DAY - random(5000)),
    CREDIT: 2500 * (1 + random(12)),
    ACTIVE: random(8) > 0,
  };
}

function order(index: number, random: Random): Record<string, unknown> {
  const [ITEM, price] = ITEMS[random(ITEMS.length)]!;
  const ordered = FIRST_DAY + Math.floor((index * DAYS) / COUNTS.orders);
  const QTY = 1 + random(90);
  return {
    ORDERNO: 1001 + index,
    CUSTNO: customerNumber(random(COUNTS.customers)),
    ORDERED: utcDate(ordered),
    SHIPPED: random(14) === 0 ? null : utcDate(ordered + random(18)),
    ITEM,
    QTY,
    AMOUNT: QTY * price,
    PAID: random(5) > 0,
    REPNO: 1 + random(OFFICES.length),
    NOTE: NOTES[random(NOTES.length)],
  };
}

/** Gives the demo's customers, representatives and orders. */
export function sampleTables(): SampleTable[] {
  const random = seeded(1991);
  return [
    {
      name: 'customer',
      fields: fieldsOf(
        'CUSTNO C 7, NAME C 30, CITY C 20, STATE C 2, ZIP C 10, PHONE C 10, SINCE D 8, CREDIT N 9.2, ACTIVE L 1',
      ),
      rows: Array.from({ length: COUNTS.customers }, (_, index) => customer(index, random)),
    },
    {
      name: 'rep',
      fields: fieldsOf('REPNO N 3, OFFICE C 20, REGION C 10, RATE N 5.3'),
      rows: OFFICES.map(([OFFICE, REGION], index) => ({
        REPNO: index + 1,
        OFFICE,
        REGION,
        RATE: 0.02 + index / 200,
      })),
    },
    {
      name: 'orders',
      fields: fieldsOf(
        'ORDERNO N 8, CUSTNO C 7, ORDERED D 8, SHIPPED D 8, ITEM C 24, QTY N 4, AMOUNT N 10.2, PAID L 1, REPNO N 3, NOTE C 40',
      ),
      rows: Array.from({ length: COUNTS.orders }, (_, index) => order(index, random)),
    },
  ];
}
