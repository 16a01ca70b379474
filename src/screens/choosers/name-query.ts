import { NameTakenError } from '../../query/library/library.ts';
import {
  DESCRIPTION_LENGTH,
  NAME_LENGTH,
  queryName,
  type SavedQuery,
} from '../../query/library/saved-query.ts';
import type { Desk } from '../desk/desk.ts';

type Naming = Pick<SavedQuery, 'name' | 'description'>;

/** Says how a query is to be named. */
export interface NamingOptions {
  readonly title: string;
  /** These are the query's present name, which it may keep, and its description. */
  readonly present?: Partial<Naming>;
  /** If this is true, a name that is in use may be given, to replace that query. */
  readonly mayReplace: boolean;
}

/** Asks for a query's name, and then for its description. */
export async function nameQuery(
  desk: Desk,
  { title, present = {}, mayReplace }: NamingOptions,
): Promise<Naming | undefined> {
  const library = desk.workspace.libraryOf(desk.area);
  const others = (await library.list()).filter(({ name }) => name !== present.name);
  const holderOf = (typed: string): SavedQuery | undefined =>
    others.find(({ name }) => name === typed.trim().toUpperCase());
  const placement = desk.session.underMenu();
  const namePrompt = {
    title,
    placement,
    help: `A query's name is how menus, macros and the command line call it, as in --query NAME. It has up to ${NAME_LENGTH} letters or digits.`,
    note: (text: string) =>
      holderOf(text) && mayReplace
        ? `${holderOf(text)!.name} exists already. Saving will replace it.`
        : `Up to ${NAME_LENGTH} letters or digits, such as BIGOHIO`,
  };
  const readName = (text: string): string => {
    const holder = holderOf(text);
    if (holder && !mayReplace) throw new NameTakenError(holder);
    return text.trim().toUpperCase() === present.name ? present.name : queryName(text);
  };
  const readDescription = (text: string): string => {
    library.checkDescription(text.trim());
    return text.trim();
  };
  for (let name = present.name; ;) {
    name = await desk.session.ask({ ...namePrompt, proposed: name }, readName);
    if (name === undefined) return undefined;
    const note = `In your own words, up to ${DESCRIPTION_LENGTH} characters`;
    const help = 'The description stands beside the name in lists, and above the rows. It may be left empty.';
    const description = await desk.session.ask(
      { title: `Description of ${name}`, proposed: present.description, placement, help, note },
      readDescription,
    );
    if (description !== undefined) return { name, description };
  }
}
