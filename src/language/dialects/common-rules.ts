// This file lists the rules about starting options, files and errors, on which all the dialects have an answer.
import type { ErrorKind } from '../../base/error-kinds.ts';
import type { Settings } from '../../workspace/settings.ts';
import { rule } from './rule.ts';

/** The rules that do not belong to one product's own features. */
export const COMMON_RULES = {
  /** The settings that a program starts with, unless a settings file or --setting gives them. */
  startingSettings: rule<Partial<Settings>>(
    {},
    { dos: { century: false, deleted: false, epoch: 1900 }, dbaseplus: { deleted: true } },
  ),
  /** The kind of index that INDEX ON makes when its name has no extension. Without one, the folder's files decide. */
  indexExtension: rule<string | undefined>(undefined, {
    dbase: '.ndx',
    modern: '.ndx',
    fox: '.idx',
    clipper: '.ntx',
  }),
  /** A long name that no file has means the file that is named by the eight letters that DOS kept. */
  cutsFileNames: rule(false, { dos: true }),
  /** A function that is not found is looked for in the sources beside the program. DO always looks there. */
  linksFunctions: rule(false, { dos: true }),
  /** A source with no top-level code starts at its first routine, even if a later one is named MAIN. */
  startsAtFirstRoutine: rule(false, { dbase: true, fox: true, clipper87: true }),
  /** The end of a routine closes an IF or a loop that is still open. */
  closesBlocksAtEnd: rule(false, { dbase3: true, fox: true }),
  /** The code page is guessed once for all the sources of a folder, and not for each by itself. */
  sharesCodePage: rule(false, { dos: true }),
  /** A Ctrl+Z ends a source even in the middle of a line. */
  endsAtControlZ: rule(false, { dos: true }),
  /** What CURDIR() gives: the system's own path, or a DOS path with or without backslashes at its ends. */
  folderText: rule<'system' | 'dos' | 'bare'>('system', { dos: 'dos', clipper: 'bare' }),
  /** The numbers that ERROR() gives in place of FoxPro's. */
  errorNumbers: rule<Readonly<Partial<Record<ErrorKind, number>>>>(
    {},
    { dbase: { noFunction: 31, operands: 9 } },
  ),
  /** No ON ERROR or CATCH gets the error of something that is not supported, since the program would go on as if it were done. */
  stopsAtUnsupported: rule(false, { dos: true, modern: true }),
  /** A table that states no code page, and whose text does not tell one, is taken to be in that of the sources. */
  lendsCodePage: rule(false, { dos: true }),
  /** The kind of table that CREATE makes, if that kind has all the types that are wanted. */
  tableFamily: rule<'clipper' | 'dbase4' | 'foxpro'>('clipper', { dbase4: 'dbase4', foxpro2: 'foxpro' }),
  /** The kind of index that INDEX ON ... TAG makes for a dBASE III table, in place of a .cdx. */
  structuralExtension: rule<string | undefined>(undefined, { dbase: '.mdx' }),
  /** A bare number after EDIT names the record to start at, and not the only one to show. */
  editsOnFromNumber: rule(false, { dbase4: true }),
  /** EDIT, CHANGE and APPEND show the open format file in place of the generated form. */
  editsByFormat: rule(false, { dos: true }),
  /** A name means what SET FIELDS lists under it, and a variable wins over a field that the list leaves out. */
  namesFollowFieldsList: rule(false, { dos: true }),
  /** The picture Y also takes the letter for yes of a translated product, where the prompt beside it offers that. */
  takesTranslatedYes: rule(false, { dos: true }),
  /** A function key types the text that SET FUNCTION gave it. */
  hasFunctionKeyTexts: rule(false, { dos: true }),
  /** SKIP at the end of file, or backwards at its start, runs the command of ON ERROR. With none, it stays in place. */
  failsSkipPastEnd: rule(false, { dbase: true, fox: true }),
  /** Enter in the first field of a new record that is still empty ends APPEND. */
  emptyEntryEndsAppend: rule(false, { dbase3: true, foxbase: true }),
  /** What has been printed goes to the printer as soon as the program has turned printing off and waits for a key. */
  printsAtOnce: rule(false, { dos: true }),
  /** The program starts with the variables of printed pages, such as _PAGENO. */
  hasPageVariables: rule(false, { dbase4: true, foxpro2: true, modern: true }),
  /** SET PROCEDURE adds to the files that are loaded, with or without ADDITIVE. */
  addsProcedureFiles: rule(false, { modern: true }),
  /** An application reads the INI file that is named after its first program, and makes it if it is missing. */
  hasIniFile: rule(false, { modern: true }),
  /** The switches that start in another state than usual. Clipper writes over a file without asking. */
  startingSwitches: rule<Readonly<Record<string, boolean>>>(
    {},
    { clipper: { SAFETY: false, WRAP: false, TALK: false, BELL: false } },
  ),
};
