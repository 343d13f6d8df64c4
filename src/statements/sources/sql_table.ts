import type { Expression } from "../../core/expression.ts";
import { misplaced } from "../../core/part.ts";
import type { ScopeEntry } from "../../core/scope.ts";
import type { Writer } from "../../core/writer.ts";
import { Computed } from "../../expressions/computed.ts";
import { followedByAlias, Relation } from "../../schema/relation.ts";
import { makeTable } from "../../schema/table.ts";
import { columnLike, type DeclaredColumns, type DeclaredTable, expectColumns } from "./declared_columns.ts";

/** A fragment or a function call in a FROM. */
class SqlRelation extends Relation {
  override readonly local = true;
  /** What page cursors know it by. */
  readonly operands: readonly [Computed];

  constructor(name: string, alias: string, source: Computed) {
    super({ name }, alias);
    this.operands = [source];
  }

  override get lateral(): boolean {
    return true;
  }

  withAlias(alias: string): Relation {
    return new SqlRelation(this.parts.name as string, alias, this.operands[0]);
  }

  enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry {
    return this.entry(w, "", alias, position);
  }

  override write(w: Writer, entry: ScopeEntry): string {
    const text = this.operands[0]._write(w), onPostgres = w.dialect.id === "postgres", [only, second] = this.columns;
    let query = /^[\s(]*(select|with|values)\b/i.test(text.replace(/\/\*[^]*?\*\/|--.*/g, "")) && text;
    // PostgreSQL names the column of a function that gives plain values after the function's alias.
    if (!query && onPostgres && !second && only!._bare(w) !== entry.qualifier) {
      query = `select * from ${text} as ${only!._bare(w)}`;
    }
    // A function sees the tables before it by itself. A select must ask to, where the database lets it.
    return followedByAlias(w, query ? `${onPostgres ? "lateral " : ""}(${query})` : text, entry);
  }
}

/**
 * Makes a fragment, or a call of a `defineFunction`, a typed table. Its `columns` are matched by name, and it may use the
 * columns of the tables before it.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, postgresStrategy, select, sql, sqlTable } from "@dynamic-sql/core";
 *
 * const numbers = sqlTable("n", sql`generate_series(1, ${9})`, { n: integer() });
 * assertEquals(
 *   select(numbers.n).from(numbers).render(postgresStrategy).sql,
 *   'select "n"."n" from generate_series(1, $1) as "n"',
 * );
 * ```
 */
export function sqlTable<Name extends string, Columns extends DeclaredColumns>(
  name: Name,
  source: Expression,
  columns: Columns,
): DeclaredTable<Name, Columns> {
  if (!(source instanceof Computed)) throw misplaced("sql`…` or a call of a defineFunction", source);
  const own = expectColumns(name, columns).map(([key, like]) => {
    // A key of another table need not be one here.
    const primaryKey = like._definition.primaryKey && !like.table;
    return [key, columnLike(like, like.name || key, false)._define({ primaryKey })] as const;
  });
  return makeTable(new SqlRelation(name, name, source), own) as never;
}
