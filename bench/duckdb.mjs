// Runs SQL in DuckDB, and prints the rows of the last statement. Usage: node duckdb.mjs DATABASE SQL
import { DuckDBInstance } from '@duckdb/node-api';

const [, , database, sql] = process.argv;
const connection = await (await DuckDBInstance.create(database)).connect();
let rows;
for (const statement of sql.split(';')) rows = (await connection.runAndReadAll(statement)).getRows();
console.log(rows.map((row) => row.join(' ')).join('\n'));
