import { ResultError } from "../core/errors.ts";
import { unfit } from "../core/part.ts";
import { type Database, sessionOf } from "../running/database.ts";
import type { CallOptions } from "../sessions/abort.ts";
import type { Ask, CatalogReader, CatalogTable } from "./catalog.ts";
import { readMysql } from "./mysql.ts";
import { readPostgres } from "./postgres.ts";
import { printSource } from "./source.ts";
import { readSqlite } from "./sqlite.ts";

/** What {@link generateTables} reads, and what its source imports. */
export interface GenerateOptions extends CallOptions {
  /** The module that the source imports `table` and the makers from. The default is `"@dynamic-sql/core"`. */
  readonly importFrom?: string | undefined;
  /**
   * The schemas to read: on MySQL these are databases, and on SQLite attached ones. The default is every user schema
   * on PostgreSQL, the current database on MySQL, and `main` on SQLite.
   */
  readonly schemas?: readonly string[] | undefined;
}

function isName(value: unknown): boolean {
  return typeof value === "string" && value !== "";
}

/**
 * Gives TypeScript source that declares the tables and views of a live database. One schema always gives the same text.
 * Finding no table is a `ResultError`.
 *
 * @example
 * ```ts
 * import { assertStringIncludes } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { database, generateTables, sql, sqliteDriver } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table pet (id integer primary key, born_at datetime)`);
 *
 * const source = await generateTables(db);
 * assertStringIncludes(source, `export const pet = table("pet", {`);
 * assertStringIncludes(source, `bornAt: timestamp("born_at").nullable(),`);
 * ```
 */
export async function generateTables(db: Database, options: GenerateOptions = {}): Promise<string> {
  const { importFrom = "@dynamic-sql/core", schemas } = options;
  const { dialect } = sessionOf(db).setup.driver;
  if (!isName(importFrom)) throw unfit("importFrom", "a module's name", importFrom);
  if (schemas !== undefined && !(Array.isArray(schemas) && schemas.length && schemas.every(isName))) {
    throw unfit("schemas", "an array of one or more names", schemas);
  }
  const read: CatalogReader = { postgres: readPostgres, mysql: readMysql, sqlite: readSqlite }[dialect];
  const ask: Ask = async (query) => (await db.selectMany(query, options)).map((row) => Object.values(row as string[]));
  const wanted = new Set<string | undefined>(schemas ?? [undefined]);
  let tables: CatalogTable[] = [];
  for (const schema of wanted) {
    const found = await read(ask, schema);
    if (!found.some((table) => table.columns.length)) {
      const place = schema ? `schema "${schema}"` : "the database";
      throw new ResultError(`Cannot generate tables: ${place} has no tables that can be read, so check its name`);
    }
    tables = tables.concat(found);
  }
  return printSource(tables, importFrom, !schemas || wanted.size > 1);
}
