import { COLLATION_NAMES } from '../../data/collations/names.ts';
import type { Session } from '../session/session.ts';

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  '': 'By character code; Zebra, apple, Ärger',
  machine: 'By character code, in index files too',
  dictionary: 'As people expect; apple, Ärger, Zebra',
  general: 'Western European, as in FoxPro',
  spanish: 'Spanish with ch and ll, as in FoxPro',
  russian: 'Russian, as in FoxPro',
  de850: 'German, as in Clipper',
  es850: 'Spanish, as in Clipper',
  pt850: 'Portuguese, as in Clipper',
  ru866: 'Russian, as in Clipper',
  pl852: 'Polish, as in Clipper',
  cs852: 'Czech, as in Clipper',
};

function noteOf(name: string): string {
  if (name === '') return 'The order of an index is found from its own keys';
  if (name === 'machine') return 'No index is taken to be in a national order that it does not name';
  if (name === 'dictionary') return 'For any language. Queries and programs give the same answers as before';
  return 'Programs also compare text this way. Queries give the same answers as before';
}

/** Gives a value for the setting `collate`, or undefined if the user backs out. */
export function pickCollation(session: Session, present: string): Promise<string | undefined> {
  const names = new Set(['', 'dictionary', ...COLLATION_NAMES]);
  const items = [...names].map((name) => ({
    label: name || 'none',
    detail: DESCRIPTIONS[name] ?? `FoxPro's ${name.toUpperCase()}`,
    note: noteOf(name),
    value: name,
  }));
  return session.pickUnderMenu('Order of text', items, {
    help: 'Pick how text is put in order on the screen, in sorted copies, in exports and in reports. Pick dictionary unless you must match an old application. A tag of an index keeps the order that it was made in.',
    current: present,
  });
}
