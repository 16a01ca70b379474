// This file lists the actions that make totals and examine a table.
import { summaryIn } from '../../workspace/totals/summary.ts';
import { needsColumn, needsTable, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';
import { addFigure, addKey, keepTop, switchBeside } from './change-totals.ts';
import { findDuplicates, findUnmatched } from './examine.ts';
import { crossTabulate, groupRows, showBest } from './new-totals.ts';
import { askAgain, showSummaryOfRows } from './show-summary.ts';

const NO_TOTALS = 'This changes totals that are on screen. Make some first, with Group, Cross-tab or Best.';

function needsSummary(desk: Desk): string | undefined {
  return needsTable(desk) ?? (summaryIn(desk.area) ? undefined : NO_TOTALS);
}

function needsTotals(desk: Desk): string | undefined {
  return needsTable(desk) ?? (summaryIn(desk.area)?.asked.question.kind === 'totals' ? undefined : NO_TOTALS);
}

/** The Calc, Totals menu makes tables of totals, and changes the one that is on screen. */
export const TOTALS_MENU: Menu<Desk> = {
  title: 'Totals',
  help: 'Make a table of totals: by groups, as a cross-tab, or the top ten',
  whyNot: needsTotals,
  items: [
    {
      id: 'totals.group',
      title: 'Group',
      help: 'Total these rows by one or more fields, by month or year, or by ranges',
      details:
        'The totals open as a table that can be ordered, queried, printed, exported and kept in a view.',
      words: 'sum subtotal summary aggregate month quarter year week histogram',
      whyNot: needsColumn,
      run: groupRows,
    },
    {
      id: 'totals.crosstab',
      title: 'Cross-tab',
      help: 'Total these rows with one field down the side and another across the top',
      details: 'Enter on a cell shows the records behind it.',
      words: 'pivot crosstab matrix',
      whyNot: needsColumn,
      run: crossTabulate,
    },
    {
      id: 'totals.best',
      title: 'Best',
      help: 'Find the best few by a total, such as the ten best customers',
      words: 'top ten rank ranking largest biggest',
      whyNot: needsColumn,
      run: showBest,
    },
    {
      id: 'totals.key',
      title: 'Key',
      help: 'Divide the groups of these totals by a further field',
      run: addKey,
    },
    {
      id: 'totals.figure',
      title: 'Figure',
      help: 'Add a count, total or average to these totals',
      run: addFigure,
    },
    {
      id: 'totals.top',
      title: 'Top',
      help: 'Keep the highest or lowest of these totals, overall or within each group',
      words: 'best worst bottom rank',
      run: keepTop,
    },
    {
      id: 'totals.share',
      title: 'Share',
      help: "Show each row's percentage of the total, or hide it again",
      words: 'percent proportion',
      run: (desk) => switchBeside(desk, 'share'),
    },
    {
      id: 'totals.running',
      title: 'Running',
      help: 'Show a running total, or hide it again',
      details:
        'It adds up in the order that the rows have now. Ordering them again later does not change it.',
      words: 'cumulative',
      run: (desk) => switchBeside(desk, 'running'),
    },
    {
      id: 'totals.bar',
      title: 'Plot',
      help: 'Draw a bar beside each total, or hide the bars again',
      words: 'bar chart graph',
      run: (desk) => switchBeside(desk, 'bar'),
    },
    {
      id: 'totals.update',
      title: 'Update',
      help: 'Work these totals out again, from the records as they are now',
      words: 'refresh recalculate',
      whyNot: needsSummary,
      run: (desk) => askAgain(desk),
    },
  ],
};

/** The Calc, Examine menu finds what is amiss in a table. */
export const EXAMINE_MENU: Menu<Desk> = {
  title: 'Examine',
  help: 'Find duplicates and rows with no match, or describe every field',
  whyNot: needsColumn,
  items: [
    {
      id: 'examine.duplicates',
      title: 'Duplicates',
      help: 'Find the values that more than one of these rows has',
      details: 'Enter on a value shows its records, where they can be corrected or deleted.',
      words: 'repeated twice double dedupe',
      run: findDuplicates,
    },
    {
      id: 'examine.orphans',
      title: 'Orphans',
      help: 'Find the rows with no parent, such as orders without a customer',
      words: 'unmatched missing without',
      run: (desk) => findUnmatched(desk, false),
    },
    {
      id: 'examine.childless',
      title: 'Childless',
      help: 'Find the parents with no rows, such as customers without an order',
      words: 'unmatched unused never without',
      run: (desk) => findUnmatched(desk, true),
    },
    {
      id: 'examine.fields',
      title: 'Fields',
      help: 'Describe every field: blanks, different values, lowest, highest, commonest',
      words: 'profile statistics distinct summary',
      run: (desk) => showSummaryOfRows(desk, { kind: 'fields' }),
    },
  ],
};
