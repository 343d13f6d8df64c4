/** The programs that are bundled. */

/** For each library, a program that renders one select for PostgreSQL, and one that exports all that it offers. */
export const PROGRAMS: Record<string, { select: string; whole: string }> = {
  "Dynamic SQL": {
    select: `
      import { integer, isEqualTo, postgresStrategy, select, table, text } from "../../mod.ts";
      const person = table("person", { id: integer().primaryKey(), name: text() });
      export const find = (id) =>
        select(person.id, person.name).from(person).where(person.id, isEqualTo(id)).render(postgresStrategy);`,
    whole: `export * from "../../mod.ts";`,
  },
  Kysely: {
    select: `
      import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from "kysely";
      const db = new Kysely({
        dialect: {
          createAdapter: () => new PostgresAdapter(),
          createDriver: () => new DummyDriver(),
          createIntrospector: (db) => new PostgresIntrospector(db),
          createQueryCompiler: () => new PostgresQueryCompiler(),
        },
      });
      export const find = (id) => db.selectFrom("person").select(["id", "name"]).where("id", "=", id).compile();`,
    whole: `export * from "kysely";`,
  },
  Drizzle: {
    select: `
      import { eq } from "drizzle-orm";
      import { integer, pgTable, QueryBuilder, text } from "drizzle-orm/pg-core";
      const person = pgTable("person", { id: integer().primaryKey(), name: text().notNull() });
      export const find = (id) =>
        new QueryBuilder().select({ id: person.id, name: person.name }).from(person).where(eq(person.id, id)).toSQL();`,
    // The same three dialects as the others, each with one driver's adapter.
    whole: `
      export * from "drizzle-orm";
      export * as postgres from "drizzle-orm/pg-core";
      export * as mysql from "drizzle-orm/mysql-core";
      export * as sqlite from "drizzle-orm/sqlite-core";
      export * as pg from "drizzle-orm/node-postgres";
      export * as mysql2 from "drizzle-orm/mysql2";
      export * as betterSqlite3 from "drizzle-orm/better-sqlite3";`,
  },
  Knex: {
    select: `
      import knex from "knex";
      const db = knex({ client: "pg" });
      export const find = (id) => db("person").select("id", "name").where("id", id).toSQL().toNative();`,
    whole: `export { default } from "knex";`,
  },
};

const PERSON_ON_PG = `
  import { database, integer, pgDriver, select, table, text } from "../../mod.ts";
  const person = table("person", { id: integer().primaryKey(), name: text() });
  const people = select(person.id, person.name).from(person);`;

/** A program that pages a select through pg. */
export const WITHOUT_SEARCH = `${PERSON_ON_PG}
  import { pageAfter } from "../../mod.ts";
  export const list = (pool, after) => pageAfter(database(pgDriver(pool)), people, { size: 20, after });`;

/** The same, with a search form. */
export const WITH_SEARCH = `${PERSON_ON_PG}
  import { defineSearch, search } from "../../mod.ts";
  const form = defineSearch({ filters: { name: person.name } });
  export const list = (pool, input) => search(database(pgDriver(pool)), people, form.parse(input));`;
