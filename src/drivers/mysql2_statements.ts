/** The prepared statements of mysql2's connections. */

import { statementCache } from "../core/statement_cache.ts";
import { isBefore325 } from "./mysql2_status.ts";
import type { Connection } from "./mysql2_types.ts";

/** The server allows about 16,000 prepared statements in all, to be shared by 151 connections by default. */
const MOST_STATEMENTS = 64;

interface Statement {
  readonly options: object;
  /** The `typeof` of the last value but null that each parameter had. */
  readonly types: string[];
}

/** For each connection: gives the statement of a text, and closes old statements. */
const PREPARED = /* @__PURE__ */ new WeakMap<Connection, (sql: string) => Statement>();

/** Options that lose nothing, whatever the connection's own are. */
export function optionsFor(sql: string, connection: Connection): object {
  return {
    sql,
    rowsAsArray: true,
    nestTables: false,
    namedPlaceholders: false,
    supportBigNumbers: true,
    dateStrings: true,
    jsonStrings: true,
    decimalNumbers: false,
    // Only a function displaces the connection's own function, and it slows every cell.
    typeCast: connection.config.typeCast === true && !isBefore325(connection) || readExactly,
  };
}

function readExactly(
  field: { type: string; extendedFormat?: string; string(encoding: string): unknown },
  next: () => unknown,
): unknown {
  if (field.type === "NEWDECIMAL" || field.type === "JSON" || field.extendedFormat === "json") {
    return field.string("utf8");
  }
  const cell = next();
  // Older versions give a huge integer as a number whenever that prints the same, though it may not be equal.
  return field.type === "LONGLONG" && typeof cell === "number" && !Number.isSafeInteger(cell) ? `${cell}` : cell;
}

/** Notes the types of `values`, and tells whether any is another than it was. */
function changesTypes({ types }: Statement, values: readonly unknown[]): boolean {
  let changes = false;
  values.forEach((value, at) => {
    if (value === null) return;
    changes ||= types[at] !== undefined && types[at] !== typeof value;
    types[at] = typeof value;
  });
  return changes;
}

/** The options that run `sql` with `values` as a prepared statement. */
export function preparedFor(connection: Connection, sql: string, values: readonly unknown[]): object {
  if (!PREPARED.has(connection)) {
    const open = (text: string): Statement => ({ options: optionsFor(text, connection), types: [] });
    PREPARED.set(connection, statementCache(MOST_STATEMENTS, open, (old) => connection.unprepare(old.options)));
  }
  const statement = PREPARED.get(connection)!(sql);
  // Once a parameter has been a number, Oracle MySQL makes a number of any text that it is given: "007" becomes 7.
  if (changesTypes(statement, values)) connection.unprepare(statement.options);
  return statement.options;
}
