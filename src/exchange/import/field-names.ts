const SPELT_OUT: Readonly<Record<string, string>> = {
  Ø: 'O',
  Æ: 'AE',
  Œ: 'OE',
  Ł: 'L',
  Đ: 'D',
  Þ: 'TH',
  '%': 'PCT',
  '#': 'NO',
};

function plainName(heading: string, index: number): string {
  const name = heading
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[ØÆŒŁĐÞ%#]/g, (character) => SPELT_OUT[character]!)
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Z\d_]+/g, ' ')
    .trim()
    .replaceAll(' ', '_')
    .replace(/^_+/, '');
  return name === '' ? `FIELD${index + 1}` : name.replace(/^(?=\d)/, 'F').replace(/^(AND|OR|NOT)$/, '$1_');
}

/**
 * Turns headings into valid field names of at most `length` characters, no two alike. A heading that is a valid name
 * already keeps it.
 */
export function fieldNames(headings: readonly string[], length: number): string[] {
  const wanted = headings.map((heading, index) => plainName(heading, index).slice(0, length));
  const isOwn = (index: number): boolean => wanted[index] === headings[index]!.toUpperCase();
  const [names, taken] = [[...wanted], new Set<string>()];
  const inTurn = [...wanted.keys()].sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const repeats = inTurn.filter((index) => taken.size === taken.add(wanted[index]!).size);
  for (const index of repeats) {
    for (let count = 2; taken.has(names[index]!); count++)
      names[index] = `${wanted[index]!.slice(0, length - 1 - String(count).length)}_${count}`;
    taken.add(names[index]!);
  }
  return names;
}
