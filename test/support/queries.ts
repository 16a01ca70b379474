// Runs SQL queries in this process.
import { finish } from '../../src/base/job.ts';
import { Access } from '../../src/engine/access.ts';
import { parseSql } from '../../src/query/sql/sql-parser.ts';
import { SqlSession } from '../../src/sql/sql-session.ts';
import { DEFAULT_SETTINGS } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';

/** Gives a function that answers a query over the folder's tables with the text of each cell. */
export function queriesOver(folder: string) {
  const workspace = new Workspace({
    access: new Access('read-only'),
    settings: DEFAULT_SETTINGS,
    onWarning: () => {},
  });
  return (text: string) => {
    const session = new SqlSession(workspace, { folder, dialect: 'standard' });
    try {
      const [statement] = parseSql(text, 'standard');
      if (statement.kind !== 'query') throw new Error('This is no query.');
      const { selection, columns } = finish(session.select(text, statement.query));
      const rows: (string | null)[][] = [];
      finish(selection.each(() => void rows.push(columns.map(({ cell }) => cell()))));
      return rows;
    } finally {
      session.close();
    }
  };
}
