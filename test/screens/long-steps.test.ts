// The clock is made to race, so that every job is cut into its smallest steps whatever the machine's speed.
import { test } from 'vitest';
import { clock } from '../support/clock.ts';
import { scratch } from '../support/scratch.ts';
import { oldLibrary } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const TABLE = tableBytes(
  'N N6',
  Array.from({ length: 100_000 }, (_, index) => [index + 1]),
);

async function slowStory() {
  const user = await story({
    folder: scratch({ 't.dbf': TABLE, 'T.QDB': oldLibrary({ EVEN: 'N % 2 = 0' }) }),
    table: 't',
  });
  clock.race();
  return user;
}

test('counting in the editor holds up no key', async () => {
  const user = await slowStory();
  user.typeAhead('/QEEVEN{Enter}');
  await user.until(/Counting \d+%/);
  user.typeAhead('C');
  await user.until(/type to narrow/);
  user.sees('Counting');
  await user.session.idle();
  user.sees('50,000 rows');
});

test('rows show while the rest are searched for; Esc stops that, and no part count is given', async () => {
  const user = await slowStory();
  user.typeAhead('/QUEVEN{Enter}');
  await user.until(/Counting \d+%/);
  user.typeAhead('{Down}{Esc}');
  await user.session.idle();
  user.sees('Rec 4/100,000 Stopped at');
  await user.keys('{Ctrl+End}');
  user.sees('Rec 100,000/100,000 50,000 rows');
});

test.each([
  ['>', 'Putting the rows in order'],
  ['%', 'Counting the values'],
  ['/CC{Enter}', 'Calculating'],
  ['{Ctrl+F}0000000{Enter}', 'Looking for'],
])('%s shows progress, and Esc leaves all as it was', async (keys, title) => {
  const user = await slowStory();
  user.typeAhead(keys);
  await user.until(new RegExp(`${title}[^]*█.*%[^]*Esc Stop`));
  await user.keys('{Esc}');
  user.sees('Stopped.', 'Rec 1/100,000 100,000 rows Natural order');
});
