import { expect, test } from 'vitest';
import { control, formStory } from '../support/form.ts';
import { programStory } from '../support/program.ts';

type Story = Awaited<ReturnType<typeof programStory>>;

/** Lets the wait run out, as a macro does. The intervals are so long that the real clock never gets there first. */
async function tick({ session }: Story) {
  session.top!.timeOut!();
  await session.idle();
}

const timer = (name: string, interval: number, code: string) =>
  `${name} = new Timer()\n${name}.interval = ${interval}\n${name}.onTimer = {; ${code}}\n${name}.enabled = true\n`;

test('timers fire in their order while a program waits for a key, until they are switched off', async () => {
  const user = await programStory(
    `${timer('a', 2000, '?? "a"')}${timer('b', 5000, '?? "b"; a.enabled = false; this.enabled = false')}? "Got "\n=inkey(0)\nwait "Over"`,
  );
  for (let count = 0; count < 3; count++) await tick(user);
  user.sees('Got aab');
  expect(user.session.top!.timeOut).toBeUndefined();
  await user.keys('x');
  user.sees('Over');
});

test('a timed wait still ends on time', async () => {
  const user = await programStory(`${timer('a', 2000, '?? "a"')}? "Got "\n=inkey(5000)\nwait "Over"`);
  for (let count = 0; count < 3; count++) await tick(user);
  user.sees('Got aa\nOver');
});

test('a timer changes a form and leaves the typing alone, and one that fails is switched off', async () => {
  const user = await formStory([
    control('who', 'ENTRYFIELD', 'value = ""; width = 10'),
    timer('this.t', 2000, 'this.parent.text = "Tick"; this.onTimer = {; nothing()}'),
    'this.t.parent = this',
  ]);
  await user.keys('ab');
  user.sees('Test', 'ab');
  await tick(user);
  await user.keys('c');
  user.sees('Tick', 'abc');
  await tick(user);
  user.sees('There is no function NOTHING');
  await user.keys('{Enter}');
  expect(user.session.top!.timeOut).toBeUndefined();
});

test("an array's getFile() takes the files that are ticked", async () => {
  const user = await programStory(
    'a = new Array()\nn = a.getFile("*.dbf")\nwait "Took " + n + " " + justfname(a[2, 1])',
  );
  await user.keys('{Enter}{Down 2}{Enter}');
  user.sees('[x] customer.dbf', '[ ] orders.dbf');
  await user.keys('{Up 3}{Enter}');
  user.sees('Took 2 rep.dbf');
});
