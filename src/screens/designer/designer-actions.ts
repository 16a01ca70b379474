import { offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import type { Action } from '../session/action.ts';
import { askName, askSize, askType } from './ask-field.ts';
import type { Design } from './design.ts';

/** Asks for one new field after another, until the user presses Esc. */
async function addFields(design: Design, first: number): Promise<void> {
  for (let place = first; ;) {
    const name = await askName(design);
    if (name === undefined) return;
    const field = await askType(design, { name, type: '', length: 0, decimals: 0, isNullable: false });
    if (!field) continue;
    design.fields = design.fields.toSpliced(place, 0, field);
    design.scroller.moveTo(place++);
  }
}

function changing(
  ask: (design: Design, field: FieldDesign) => Promise<FieldDesign | undefined>,
): Action<Design>['run'] {
  return async (design) => void (design.current = (await ask(design, design.current)) ?? design.current);
}

async function renamed(design: Design, field: FieldDesign): Promise<FieldDesign | undefined> {
  const name = await askName(design, field);
  return name === undefined ? undefined : { ...field, name };
}

async function move(design: Design): Promise<void> {
  const { scroller, fields: before } = design;
  const start = scroller.index;
  const by = (places: number): { run: () => void } => ({
    run: () => {
      const { current, fields } = design;
      const others = fields.toSpliced(scroller.index, 1);
      scroller.moveTo(scroller.index + places);
      design.fields = others.toSpliced(scroller.index, 0, current);
    },
  });
  const handlers = {
    'move.up': by(-1),
    'move.down': { ...by(1), hint: 'Move' },
    'move.start': by(-Infinity),
    'move.end': by(Infinity),
  };
  const [title, text] = [
    `Moving ${design.current.name}`,
    'Up and Down move the field. Enter leaves it there.',
  ];
  if (await design.desk.session.holdMode({ title, text, handlers })) return;
  design.fields = before;
  scroller.moveTo(start);
}

function remove(design: Design): void {
  design.fields = design.fields.toSpliced(design.scroller.index, 1);
  design.scroller.moveTo(design.scroller.index);
}

function quit({ hasChanges, desk, close }: Design): Promise<void> {
  const loss = hasChanges && 'The table stays as it was, and your design is lost.';
  return desk.session.closeIfAgreed('designer', loss, close);
}

function needsField({ fields }: Design): string | undefined {
  return fields.length === 0 ? 'There is no field yet. Add one.' : undefined;
}

function needsSize({ family, current }: Design): string | undefined {
  const { mostLength, takesDecimals } = offerOf(family, current) ?? {};
  return mostLength || takesDecimals ? undefined : `The type of ${current.name} fixes its width.`;
}

/** This action adds fields at the end. An empty design starts with it. */
export const ADD_FIELDS: Action<Design> = {
  id: 'design.add',
  title: 'Add',
  help: 'Add fields at the end',
  run: (design) => addFields(design, design.fields.length),
};

/** These are the actions of the table designer. */
export const DESIGNER_MENU: readonly Action<Design>[] = [
  ADD_FIELDS,
  {
    id: 'design.insert',
    title: 'Insert',
    help: 'Add fields before this one',
    run: (design) => addFields(design, design.scroller.index),
  },
  {
    id: 'design.rename',
    title: 'Rename',
    help: 'Give this field another name',
    whyNot: needsField,
    run: changing(renamed),
  },
  {
    id: 'design.type',
    title: 'Type',
    help: 'Give this field another type',
    whyNot: needsField,
    run: changing(askType),
  },
  {
    id: 'design.width',
    title: 'Width',
    help: "Change this field's width and decimals",
    whyNot: (design) => needsField(design) ?? needsSize(design),
    run: changing(askSize),
  },
  {
    id: 'design.null',
    title: 'Null',
    help: 'Let this field hold NULL, or no longer',
    whyNot: (design) =>
      needsField(design) ??
      (design.family.takesNull ? undefined : 'Only Visual FoxPro tables can hold NULL.'),
    run: (design) => void (design.current = { ...design.current, isNullable: !design.current.isNullable }),
  },
  { id: 'design.move', title: 'Move', help: 'Move this field up or down', whyNot: needsField, run: move },
  { id: 'design.delete', title: 'Delete', help: 'Remove this field', whyNot: needsField, run: remove },
  {
    id: 'design.save',
    title: 'Save',
    help: 'Make the table so, after telling what would be lost',
    whyNot: needsField,
    run: async ({ hasChanges, save, fields, close }) =>
      void ((!hasChanges || (await save(fields))) && close()),
  },
  { id: 'design.quit', title: 'Quit', help: 'Leave without saving', run: quit },
];
