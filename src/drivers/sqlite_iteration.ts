/**
 * In Deno's node:sqlite, `iterate()` ends as if it had read every row when SQLite reports an error, such as a locked
 * file or an overflow. Only a row that follows the last can show that the end was reached.
 *
 * @module
 */

import { enclose } from "../core/spelling.ts";

/** Compiles a statement that gives its rows as arrays. */
type Compile = (sql: string) => {
  all(...values: unknown[]): unknown[][];
  iterate(...values: unknown[]): Iterable<object>;
};

/** Whether the library has that fault. */
export function hidesErrors(compile: Compile): boolean {
  const overflowing = compile("select abs(-9223372036854775807 - 1)");
  try {
    Array.from(overflowing.iterate());
    return true;
  } catch {
    return false;
  }
}

/** Gives the rows of `sql`, and throws if they stop before its end. */
export function* iterateToMarkedEnd(
  compile: Compile,
  sql: string,
  columns: readonly string[],
  values: unknown[],
): Iterable<object> {
  // The line break ends any comment, and the offset stops SQLite from merging the selects and dropping the order.
  const subquery = `(select * from (${sql.replace(/;\s*$/, "")}\n) limit -1 offset 0)`;
  let marked: ReturnType<Compile>;
  try {
    marked = compile(`select *, 0 from ${subquery} union all select ${"null, ".repeat(columns.length)}1`);
  } catch {
    // A write or a pragma cannot be a subquery. SQLite holds all the rows that a write returns in any case.
    return yield* compile(sql).all(...values);
  }
  for (const row of marked.iterate(...values) as Iterable<unknown[]>) {
    if (row.pop()) return;
    yield row;
  }
  // Unlike `iterate`, `all` throws. Counting has every cell computed again, and keeps none.
  compile(`select ${columns.map((name) => `count(${enclose('"', name)})`)} from ${subquery}`).all(...values);
  throw new Error("SQLite stopped before the last row, and the client did not say why");
}
