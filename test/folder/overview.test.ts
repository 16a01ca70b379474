import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dictionaryFormatOf, writeDictionary } from '../../src/folder/overview/dictionary.ts';
import { linkDiagram } from '../../src/folder/overview/link-diagram.ts';
import { surveyFolder } from '../../src/folder/overview/survey-folder.ts';
import { succeeds } from '../support/command.ts';
import { finish, openFolder } from '../support/folders.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

function survey(folder: string) {
  const { workspace, listing } = openFolder(folder);
  return { workspace, overview: finish(surveyFolder(workspace, listing)) };
}

test('the overview has the tables, the links, and the table of each loose index', () => {
  const folder = shop({ 'bad.dbf': '' });
  succeeds(folder, 'index', 'customer', '--on', 'CUSTNO', '--to', 'ordx.ntx');
  const { tables, links, unread } = survey(folder).overview;
  expect(tables.map(({ name, facts }) => [name, facts.recordCount, facts.indexFiles])).toEqual([
    ['customer', 3, ['ordx.ntx']],
    ['orders', 7, []],
    ['rep', 2, []],
  ]);
  expect(links.map(({ child, key, parent, source }) => `${child}.${key} ${parent} ${source}`)).toEqual([
    'customer.REPNO rep guess',
    'orders.CUSTNO customer guess',
  ]);
  expect(unread.map(({ name }) => name)).toEqual(['bad']);
});

test.each(['md', 'html'])('names and rules stay text in a dictionary in %s', (extension) => {
  const name = '<img src=x>"]|[a](b)`';
  const folder = scratch({
    [`${name}.dbf`]: tableBytes('ID N2,<b>|x C2', [[1]]),
    [`${name}.rules`]: '[rules]\nversion=1\n[check]\nvalid="<script>" $ "x"\n[parent]\ntable=top\nkey=ID\n',
    'top.dbf': tableBytes('ID N2', [[1]]),
  });
  const { workspace, overview } = survey(folder);
  const path = join(folder, `d.${extension}`);
  finish(writeDictionary(workspace.access, overview, path, dictionaryFormatOf(path), false));
  const text = readFileSync(path, 'utf8');
  expect(text).toContain('&lt;script&gt;');
  expect(text).not.toMatch(/<img|<b>|<script/);
  expect(text).toContain(extension === 'md' ? 't1 -->|"ID"| t2' : '<path class="rules"');
  if (extension === 'md') expect(text).not.toMatch(/\[a\]\(b\)|;\|x/);
});

test('the diagram takes circles and links to the same table, and no boxes overlap', () => {
  const links = ['ab', 'bc', 'ca', 'aa', 'da', 'dc', 'xy'].map(
    ([child, parent]) =>
      ({ child, parent, key: 'K', on: 'K', source: 'guess', reason: '', childPath: '' }) as const,
  );
  const svg = linkDiagram(links, () => undefined);
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
  expect(svg.match(/<path /g)).toHaveLength(7);
  expect(new Set(svg.split('</g>')[0].match(/<rect x="\d+" y="\d+"/g)).size).toBe(4);
});
