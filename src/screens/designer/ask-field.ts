// This file asks the questions that define one field. Each function returns undefined when the user backs out.
import { grouped } from '../../base/wording.ts';
import { checkedName, mostDecimals, offerOf, type FieldDesign } from '../../data/structure/field-design.ts';
import type { Design } from './design.ts';

/** Asks for the name of a new field, or a new name for `field`. */
export function askName({ desk, family, fields }: Design, field?: FieldDesign): Promise<string | undefined> {
  const advice = `Up to ${family.most.nameLength} letters, digits and _, starting with a letter`;
  const prompt = {
    title: field ? `New name for ${field.name}` : 'Name of the new field',
    help: `${advice}.`,
    proposed: field?.name,
    note: field ? advice : `${advice}\nEsc when there are no more fields to add`,
  };
  const others = fields.filter((other) => other !== field);
  return desk.session.ask(prompt, (text) => checkedName(text, others, family));
}

/** Asks for a field's width and decimals, as far as its type lets them vary. */
export async function askSize(
  { desk: { session }, family }: Design,
  field: FieldDesign,
): Promise<FieldDesign | undefined> {
  const { mostLength, takesDecimals } = offerOf(family, field) ?? {};
  const number = (
    title: string,
    proposed: number,
    least: number,
    most: number,
    help: string,
  ): Promise<number | undefined> =>
    session.askWholeNumber(
      {
        title,
        help,
        proposed: String(Math.min(proposed, most)),
        note: `From ${least} to ${grouped(most)}. ${help}`,
      },
      least,
      most,
    );
  const widthHelp = takesDecimals
    ? 'The point, the decimals and a minus count too.'
    : 'Each character takes at least one byte.';
  const length = mostLength
    ? await number(`Width of ${field.name}`, field.length, 1, mostLength, widthHelp)
    : field.length;
  if (length === undefined) return undefined;
  const most = takesDecimals ? mostDecimals({ ...field, length }) : 0;
  const decimals =
    most > 0
      ? await number(`Decimals of ${field.name}`, field.decimals, 0, most, 'The digits after the point.')
      : field.type === 'Y'
        ? 4
        : 0;
  return decimals === undefined ? undefined : { ...field, length, decimals };
}

/** Asks for a field's type, and then for its size. */
export async function askType(design: Design, field: FieldDesign): Promise<FieldDesign | undefined> {
  const { desk, family } = design;
  const present = offerOf(family, field);
  const items = family.types.map((offer) => ({
    label: offer.title,
    aliases: [offer.type],
    detail: offer.help,
    value: offer,
  }));
  const offer = await desk.session.pickFrom(`Type of ${field.name}`, items, {
    help: `These are the types that ${family.title} knows. A type's letter finds it too.`,
    current: present,
  });
  if (!offer) return undefined;
  const keepsSize = offer.mostLength && present?.mostLength;
  const size = keepsSize
    ? { length: Math.min(field.length, offer.mostLength), decimals: field.decimals }
    : { length: offer.length, decimals: 0 };
  return askSize(design, {
    ...field,
    ...size,
    type: offer.type,
    isNullable: field.isNullable && offer.type !== '+',
  });
}
