import Sqlite from "better-sqlite3";
import { type Dialect, Kysely, PostgresDialect, sql, SqliteDialect } from "kysely";
import type { Tables } from "../build/kysely.ts";
import { type Caller, type Callers, chunksOf } from "./caller.ts";

function callerOn(dialect: Dialect): Caller {
  const db = new Kysely<Tables>({ dialect });
  return {
    lookUp: (id) => db.selectFrom("person").select(["id", "name", "email"]).where("id", "=", id).executeTakeFirst(),
    read: (minAge) => db.selectFrom("person").selectAll().where("age", ">=", minAge).orderBy("id").execute(),
    insert: (people) =>
      db.transaction().execute(async (tx) => {
        for (const chunk of chunksOf(people)) {
          await tx.insertInto("person").values(chunk).execute();
        }
      }),
    run: (text) => sql.raw(text).execute(db),
  };
}

/** The calls in Kysely. */
export const kysely: Callers = {
  sqlite() {
    const database = new Sqlite(":memory:");
    return { ...callerOn(new SqliteDialect({ database })), close: () => database.close() };
  },
  postgres: (pool) => callerOn(new PostgresDialect({ pool })),
};
