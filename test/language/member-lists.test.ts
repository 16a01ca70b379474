import { expect, test } from 'vitest';
import { formClasses } from '../../src/forms/form-classes.ts';
import { FORM_MEMBERS } from '../../src/forms/members/index.ts';
import { checkProgram } from '../../src/language/check.ts';
import { stageWithoutUser } from '../../src/language/console/stage.ts';
import { newMachine } from '../../src/language/run.ts';
import { datumOf } from '../../src/language/values/datum.ts';
import { Callable } from '../../src/language/values/instance.ts';
import { membersOf } from '../../src/language/values/member-list.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { control, formSource } from '../support/form.ts';
import { addFiles, scratch } from '../support/scratch.ts';

const folder = scratch();
const classes = formClasses(() => expect.unreachable());
const machine = newMachine(
  new Workspace({}),
  stageWithoutUser(() => undefined),
  folder,
  classes,
);

function objectOf(name: string) {
  const form = classes.FORM(machine, []);
  return classes[name.toUpperCase()](machine, [
    name === 'TreeItem' ? classes.TREEVIEW(machine, [form]) : form,
  ]);
}

test.each(Object.keys(FORM_MEMBERS))('the list of %s says what its objects have', (name) => {
  const [object, list] = [objectOf(name), FORM_MEMBERS[name]];
  const builtIn = Object.keys(object['members']()).map((one) => one.toUpperCase());
  expect([...builtIn, ...object.properties.keys()].filter((one) => !list.has(one))).toEqual([]);
  for (const [key, member] of list) {
    const value = object.get(key);
    if (key !== 'PARENT') expect(value, key).not.toBeUndefined();
    expect(value instanceof Callable, key).toBe(member.kind === 'method');
    if (member.default !== undefined) expect(value?.value ?? null, key).toBe(member.default);
    if (member.computed === 'readOnly') expect(() => object.set(key, null), key).toThrow('can only be read');
  }
});

test("a live object's members include those that a program has added", () => {
  const button = objectOf('PushButton');
  button.set('PRICE', datumOf(2));
  expect(membersOf(button).at(-1)).toMatchObject({ name: 'PRICE', kind: 'property', type: 'number' });
  expect(membersOf(button).find(({ name }) => name === 'dragEffect')?.choices).toEqual([
    'None',
    'Copy',
    'Move',
  ]);
});

test('a check names the members that have no effect on their class', () => {
  addFiles(folder, {
    'a.wfm': formSource(
      control('t', 'TEXT', 'fontBold = true'),
      control('e', 'ENTRYFIELD', 'fontBold = true; picture = "9"'),
    ),
  });
  expect(checkProgram(machine, 'a.wfm').notes).toEqual([
    expect.stringContaining('fontBold of ENTRYFIELD has no effect here.'),
  ]);
});
