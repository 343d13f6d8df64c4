import { ResultError } from "../core/errors.ts";
import { unfit } from "../core/part.ts";
import { type Database, sessionOf } from "../running/database.ts";
import type { CallOptions } from "../sessions/abort.ts";
import type { Ask, CatalogReader, CatalogTable } from "./catalog.ts";
import { checkChoices, chooseTables, overrideTypes } from "./choices.ts";
import { readMysql } from "./mysql.ts";
import { nameExports } from "./naming.ts";
import { readPostgres } from "./postgres.ts";
import { readPrevious } from "./previous.ts";
import { declareForms } from "./sampling.ts";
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
  /** Declares only these tables. Each is the database's name for one, with or without its schema. */
  readonly tables?: readonly string[] | undefined;
  /** Leaves these tables out. They are named as in `tables`. */
  readonly exclude?: readonly string[] | undefined;
  /**
   * The name of the maker for a database type or a `table.column`, as in `{ bigint: "integer", "post.sent_at": "text" }`.
   * A column's own entry wins.
   */
  readonly types?: Readonly<Record<string, string>> | undefined;
  /** The source that was generated before. A column with no rows to sample keeps the stored form that it has there. */
  readonly previous?: string | undefined;
}

/**
 * Gives TypeScript source that declares the tables and views of a live database. On SQLite it reads a sample of each
 * timestamp and boolean column, to declare the form in which it is stored. Finding no table is a `ResultError`, and a
 * name in `tables`, `exclude` or `types` that matches nothing is an `InvalidValueError`.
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
  const { importFrom = "@dynamic-sql/core", schemas, types = {}, previous = "" } = options;
  const { dialect } = sessionOf(db).setup.driver;
  if (typeof importFrom !== "string" || !importFrom) throw unfit("importFrom", "a module's name", importFrom);
  if (typeof previous !== "string") throw unfit("previous", "the text of a generated file", previous);
  checkChoices(options);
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
  // All tables are named before any is left out, so that choosing others renames none.
  const named = nameExports(tables, !schemas || wanted.size > 1);
  const chosen = chooseTables(overrideTypes(named, types), options.tables, options.exclude);
  const earlier = readPrevious(previous), declared = [];
  for (const table of chosen) declared.push(await declareForms(ask, dialect, table, earlier));
  return printSource(declared, importFrom);
}
