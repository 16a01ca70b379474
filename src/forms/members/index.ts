import type { MemberList } from '../../language/values/member-list.ts';
import { DISPLAY_MEMBERS } from './display-members.ts';
import { ENTRY_MEMBERS } from './entry-members.ts';
import { ROW_MEMBERS } from './row-members.ts';
import { WINDOW_MEMBERS } from './window-members.ts';

/** Holds the members of every class of forms, controls and menus, by the usual spelling of its name. */
export const FORM_MEMBERS: Readonly<Record<string, MemberList>> = {
  ...WINDOW_MEMBERS,
  ...DISPLAY_MEMBERS,
  ...ENTRY_MEMBERS,
  ...ROW_MEMBERS,
};

const BY_UPPER_CASE = new Map(Object.entries(FORM_MEMBERS).map(([name, list]) => [name.toUpperCase(), list]));

/** Returns the members of one of those classes, which is named in upper case. */
export function membersOfClass(name: string): MemberList {
  return BY_UPPER_CASE.get(name)!;
}
