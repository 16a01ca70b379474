import {
  insertBefore,
  needsConnector,
  needsLine,
  needsTwoLines,
  nestLines,
  switchConnector,
  type LineEditing,
} from '../../editor/line-actions.ts';
import type { Action, MenuItems } from '../../session/action.ts';
import { openSqlFile, saveSqlFile, whyNoSqlFile } from '../sql-actions.ts';
import type { CriteriaPage } from './criteria-page.ts';
import type { DesignDraft } from './design-draft.ts';
import type { DesignPage } from './design-page.ts';

/** Is what the actions of the SQL designer work on. */
export interface SqlDesigner {
  readonly draft: DesignDraft;
  /** This is the page that is shown. */
  readonly page: DesignPage;
  readonly run: () => Promise<void>;
  /** This takes the design from the text again, and shows the first page. */
  readonly reload: () => Promise<void>;
}

const NO_TABLE = 'The design has no table yet. Add one on the page Tables.';

function needsTable({ draft }: SqlDesigner): string | undefined {
  return draft.design.tables.length === 0 ? NO_TABLE : undefined;
}

function onPage(
  run: (page: DesignPage) => Promise<void> | void,
): Pick<Action<SqlDesigner>, 'whyNot' | 'run'> {
  return {
    whyNot: (designer) => (designer.page.title === 'Tables' ? undefined : needsTable(designer)),
    run: ({ page }) => run(page),
  };
}

function onLines(
  whyNot: (editing: LineEditing) => string | undefined,
  run: (editing: LineEditing, page: CriteriaPage) => Promise<void> | void,
): Pick<Action<SqlDesigner>, 'whyNot' | 'run'> {
  return {
    whyNot: ({ page }) =>
      page.editing ? whyNot(page.editing) : 'This works on the pages Criteria and Group criteria.',
    run: ({ page }) => run(page.editing!, page as CriteriaPage),
  };
}

/** This action adds to the page that is shown. An empty design starts with it. */
export const ADD_TO_PAGE: Action<SqlDesigner> = {
  id: 'sqldesign.add',
  title: 'Add',
  help: 'Add a table, a column, a test or a key to this page',
  ...onPage((page) => page.add()),
};

/** This is the menu of the SQL designer. */
export const SQL_DESIGNER_MENU: MenuItems<SqlDesigner> = [
  ADD_TO_PAGE,
  {
    id: 'sqldesign.change',
    title: 'Change',
    help: 'Change this line, or tick it',
    ...onPage((page) => page.change()),
  },
  {
    id: 'sqldesign.insert',
    title: 'Insert',
    help: 'Insert a test above this one',
    ...onLines(needsLine, insertBefore),
  },
  { id: 'sqldesign.delete', title: 'Delete', help: 'Delete this line', ...onPage((page) => page.remove()) },
  {
    id: 'sqldesign.move',
    title: 'Move',
    help: 'Move this line up or down',
    ...onPage((page) => page.move()),
  },
  {
    id: 'sqldesign.nest',
    title: 'Nest',
    help: 'Put parentheses around some tests, or take them away',
    ...onLines(needsTwoLines, nestLines),
  },
  {
    id: 'sqldesign.join',
    title: 'Join',
    help: 'Switch the end of this test between AND and OR',
    ...onLines(needsConnector, switchConnector),
  },
  {
    id: 'sqldesign.case',
    title: 'Letters',
    help: 'Make this test ignore letter case, or heed it again',
    ...onLines(needsLine, (_, page) => page.switchCase()),
  },
  {
    id: 'sqldesign.negate',
    title: 'Unless',
    help: 'Leave out the rows that pass this test or nest, or keep them again',
    details:
      'On a nest of tests joined by OR, this keeps the rows that pass none. With AND, it keeps those that do not pass all.',
    ...onLines(needsLine, (_, page) => page.switchNegation()),
  },
  {
    id: 'sqldesign.text',
    title: 'Text',
    help: 'Go on with the statement as text',
    run: ({ draft }) => draft.sql.close('text'),
  },
  {
    title: 'File',
    help: 'Start anew, or open or save a .sql file',
    items: [
      {
        id: 'sqldesign.new',
        title: 'New',
        help: 'Start with an empty design; the statement goes into the history',
        run: ({ draft, reload }) => (draft.desk.sql.replace(''), reload()),
      },
      {
        id: 'sqldesign.open',
        title: 'Open',
        help: 'Open a .sql file',
        run: ({ draft, reload }) => openSqlFile(draft.sql).then(reload),
      },
      {
        id: 'sqldesign.save',
        title: 'Save',
        help: 'Save the statement as a .sql file',
        whyNot: (designer) => needsTable(designer) ?? whyNoSqlFile(designer.draft.sql),
        run: ({ draft }) => saveSqlFile(draft.sql),
      },
    ],
  },
  {
    id: 'sqldesign.run',
    title: 'Run',
    help: 'Run the statement, and browse its rows',
    whyNot: needsTable,
    run: ({ run }) => run(),
  },
  {
    id: 'sqldesign.quit',
    title: 'Quit',
    help: 'Go back to the browse window; the design is kept',
    run: ({ draft }) => draft.sql.close(),
  },
];
