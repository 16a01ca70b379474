import type { ActionInfo } from '../session/action.ts';

/**
 * These are the words that people who know spreadsheets or SQL use for our actions. The search of all actions finds
 * an action by them, and ranks it higher by an earlier word. A phrase is written as one word, as in "groupby".
 */
const WORDS: Readonly<Record<string, string>> = {
  'query.new': 'criteria where filter condition select question',
  'query.edit': 'criteria condition filter',
  'query.use': 'apply saved filter',
  'query.off': 'unfilter clear filter showall reset',
  'query.sql': 'select statement union subquery join',
  'record.edit': 'modify update correct fix',
  'record.form': 'card entry modify',
  'record.append': 'insert new create addrow',
  'record.delete': 'remove erase',
  'record.recall': 'undelete restore',
  'record.undo': 'revert rollback oops',
  'search.find': 'search locate lookfor grep',
  'search.goto': 'jump recno',
  'search.like': 'only filter autofilter equal',
  'search.unlike': 'exclude except filter',
  'order.ascending': 'sort alphabetical a-z smallest oldest orderby',
  'order.descending': 'sort z-a largest biggest newest rank orderby',
  'order.expression': 'custom sort orderby',
  'order.further': 'thenby second sort',
  'order.natural': 'unsort original',
  'calc.count': 'howmany tally groupby number',
  'calc.sum': 'total addup subtotal groupby aggregate',
  'calc.average': 'mean avg',
  'calc.minimum': 'min smallest earliest',
  'calc.maximum': 'max largest biggest latest',
  'calc.frequency': 'histogram distribution distinct chart graph unique',
  'print.quick': 'pdf printer paper listing html',
  'print.run': 'saved pdf printer',
  'print.labels': 'address mailing stickers envelopes avery',
  'table.new': 'create make',
  'table.design': 'structure schema alter addfield addcolumn',
  'table.rules': 'validation constraints required unique',
  'table.import': 'load excel xlsx csv json append upload',
  'table.export': 'excel xlsx csv spreadsheet workbook json saveas download convert',
  'table.pack': 'compact purge vacuum shrink',
  'table.zap': 'truncate empty wipe',
  'areas.open': 'use file dbf',
  'areas.select': 'switch workarea alias',
  'areas.relate': 'relation join link lookup',
  'areas.unrelate': 'unlink unjoin',
  'areas.info': 'structure schema properties types',
  'columns.choose': 'unhide fields',
  'columns.add': 'formula computed calculated',
  'columns.freeze': 'pin lock',
  'columns.width': 'resize widen',
  'view.record': 'card vertical transpose',
  'view.split': 'detail children lines subform master',
  'view.encoding': 'charset accents umlauts garbled unicode',
  'view.keep': 'save bookmark layout',
  'view.settings': 'options settings configure colors theme',
  'macro.record': 'automate repeat cron schedule script',
  'dot.open': 'command console foxpro dbase program prg',
  'desk.exit': 'quit bye',
};

/** Lists the ids of the actions that have words here. */
export const IDS_WITH_WORDS = Object.keys(WORDS);

/** Gives the other words by which an action can be searched for. */
export function wordsFor({ id, words }: ActionInfo): string[] {
  return [words, WORDS[id]].flatMap((text) => text?.split(' ') ?? []);
}
