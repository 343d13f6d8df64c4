import connect from "knex";
import { type Caller, type Callers, CHUNK } from "./caller.ts";

function callerOn(config: Parameters<typeof connect>[0], chunk: number): Caller {
  const db = connect(config);
  return {
    lookUp: (id) => db("person").where("id", id).first("id", "name", "email"),
    read: (minAge) => db("person").where("age", ">=", minAge).orderBy("id"),
    insert: (people) => db.batchInsert("person", people, chunk),
    run: (text) => db.raw(text),
    close: () => db.destroy(),
  };
}

/** The calls in Knex. */
export const knex: Callers = {
  // Knex inserts several rows as a union, and SQLite allows a union 500 arms.
  sqlite: () =>
    callerOn({ client: "better-sqlite3", connection: { filename: ":memory:" }, useNullAsDefault: true }, 500),
  postgres: (connectionPool) => callerOn({ client: "pg", connectionPool }, CHUNK),
};
