// The tables and programs of one folder are mostly in one code page, which helps where a file has little text.
import { isAscii } from 'node:buffer';
import { basename, dirname, join } from 'node:path';
import { isFile, namesIn, realFileOf } from '../../base/files/find-file.ts';
import { withOpenFile, type OpenFile } from '../../base/files/open-file.ts';
import { attempt } from '../../base/user-error.ts';
import { readHeader } from '../header.ts';
import { fittingPages, type FolderEvidence, type NearbyFile } from './guess.ts';
import { ANSI_MARK, pageInCpg, pageInHeader } from './stated-page.ts';
import { lineSamples, textSamples } from './text-samples.ts';

/** These limits hold for the tables, and again for the programs. */
const MOST_FILES = { opened: 16, counted: 6 };
const MOST_BYTES = 32 * 1024;

/** Programs write a mark without looking at the text, so a mark that no text bears out says less. */
const WEIGHTS = { text: 1, markAlone: 0.3 };

function tableEvidence(file: OpenFile): NearbyFile {
  const header = readHeader(file);
  const inCpg = pageInCpg(file.path, () => undefined);
  if (inCpg) return { pages: [inCpg.name], weight: WEIGHTS.text };
  const stated = header.codePageMark === ANSI_MARK ? undefined : pageInHeader(header)?.page.name;
  const samples = textSamples(file, header, undefined, MOST_BYTES);
  const fitting = samples.length > 0 ? fittingPages(samples) : [];
  if (stated === undefined) return { pages: fitting, weight: WEIGHTS.text };
  if (fitting.length === 0) return { pages: [stated], weight: WEIGHTS.markAlone };
  return { pages: fitting.includes(stated) ? [stated] : [...fitting, stated], weight: WEIGHTS.text };
}

function programEvidence(file: OpenFile): NearbyFile {
  const bytes = file.read(0, MOST_BYTES);
  const pages = isAscii(bytes) || bytes.includes(0) ? [] : fittingPages(lineSamples(bytes));
  return { pages, weight: WEIGHTS.text };
}

/** Each table of a folder asks about the same few files, so their evidence is kept until they change. */
const knownEvidence = new Map<string, NearbyFile>();
const MOST_KNOWN = 4 * MOST_FILES.opened;

function evidenceOf(file: OpenFile, read: (file: OpenFile) => NearbyFile): NearbyFile {
  const { ino, size, mtimeMs } = file.stats();
  const state = [file.path, ino, size, mtimeMs, pageInCpg(file.path, () => undefined)?.name].join('\0');
  if (knownEvidence.size >= MOST_KNOWN) knownEvidence.clear();
  if (!knownEvidence.has(state)) knownEvidence.set(state, read(file));
  return knownEvidence.get(state)!;
}

/** A file that cannot be read shows nothing, and is no fault of the file that is being guessed. */
function evidenceIn(paths: readonly string[], read: (file: OpenFile) => NearbyFile): NearbyFile[] {
  const found: NearbyFile[] = [];
  for (const path of paths.filter(isFile)) {
    const evidence = attempt(() => withOpenFile(path, (file) => evidenceOf(file, read)));
    if ('pages' in evidence && evidence.pages.length > 0) found.push(evidence);
    if (found.filter(({ weight }) => weight === WEIGHTS.text).length === MOST_FILES.counted) break;
  }
  return found;
}

/**
 * Gives a function that reads the tables and programs beside a file, to learn their code pages. Files are taken in the
 * order of their names, so the same folder always gives the same evidence.
 */
export function evidenceBeside(given: string): FolderEvidence {
  return () => {
    const path = realFileOf(given);
    const [names, own] = [namesIn(dirname(path)), basename(path)];
    const paths = (kind: RegExp): string[] =>
      names
        .filter((name) => name !== own && kind.test(name))
        .slice(0, MOST_FILES.opened)
        .map((name) => join(dirname(path), name));
    return [...evidenceIn(paths(/\.dbf$/i), tableEvidence), ...evidenceIn(paths(/\.prg$/i), programEvidence)];
  };
}
