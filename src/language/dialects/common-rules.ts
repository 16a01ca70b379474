// This file lists the rules about starting options, files and errors, on which all the dialects have an answer.
import type { Settings } from '../../workspace/settings.ts';
import { rule } from './rule.ts';

/** The rules that do not belong to one product's own features. */
export const COMMON_RULES = {
  /** The settings that a program starts with, unless a settings file or --setting gives them. */
  startingSettings: rule<Partial<Settings>>(
    {},
    { dos: { century: false, deleted: false, epoch: 1900 }, dbaseplus: { deleted: true } },
  ),
  /** The switches that start in another state than usual. Clipper writes over a file without asking. */
  startingSwitches: rule<Readonly<Record<string, boolean>>>(
    {},
    { clipper: { SAFETY: false, WRAP: false, TALK: false, BELL: false } },
  ),
};
