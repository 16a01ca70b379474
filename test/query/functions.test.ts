import { beforeAll, expect, test } from 'vitest';
import { attempt, UserError } from '../../src/base/user-error.ts';
import { DEMO_RELATIONS, makeDemo } from '../../src/demo/make-demo.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { compileTagged } from '../../src/query/compile.ts';
import { nameOf } from '../../src/query/functions/entry.ts';
import { FUNCTIONS } from '../../src/query/functions/index.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';

let row: RowScope;

beforeAll(async () => {
  const folder = scratch();
  await makeDemo(folder);
  const { workspace, area } = open(folder, { relate: DEMO_RELATIONS });
  row = new RowScope(workspace, area);
  row.cursor.goTo(1);
});

test.each(FUNCTIONS.map((entry) => [nameOf(entry), ...entry.example]))(
  '%s: %s gives %s',
  (name, example, value) => {
    expect(example).toContain(`${name}(`);
    expect(compileTagged(example, row)()).toEqual(compileTagged(value, row)());
  },
);

test('no two functions share a name', () => {
  const names = FUNCTIONS.flatMap((entry) => [nameOf(entry), ...(entry.synonyms ?? [])]);
  expect(new Set(names).size).toBe(names.length);
});

const EDGES: Record<string, string[]> = {
  C: ['""', '"a é"', '"@R 9.9"', '.NULL.'],
  N: ['0', '-1', '2.5', '-1e300', '1e300', '.NULL.'],
  D: ['{}', '{^0001-01-01}', '{^9999-12-31}'],
  T: ['{/:}', '{^9999-12-31 23:59:59}'],
  L: ['.T.', '.NULL.'],
};
const JS_TYPES = { C: 'string', L: 'boolean', N: 'number', D: 'number', T: 'number' };

test.each(FUNCTIONS.map((entry) => [nameOf(entry), entry] as const))(
  '%s gives a sound value or a clear error at the edges',
  (name, { overloads }) => {
    for (const { takes } of overloads) {
      const choices = takes
        .slice(0, 4)
        .map(({ letter }) => EDGES[letter] ?? Object.values(EDGES).flatMap((edges) => edges.slice(0, 2)));
      const calls = choices.reduce<string[][]>(
        (all, edges) => all.flatMap((args) => edges.map((edge) => [...args, edge])),
        [[]],
      );
      for (const call of calls.map((args) => `${name}(${args.join(', ')})`)) {
        const result = attempt(() => compileTagged(call, row)());
        if (result === null || result instanceof UserError) continue;
        expect(typeof result.value, call).toBe(JS_TYPES[result.type]);
        expect(String(result.value), call).not.toMatch(/NaN|Infinity|undefined/);
      }
    }
  },
);
