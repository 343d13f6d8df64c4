import connect from "knex";
import { type Caller, type Callers, CHUNK } from "./caller.ts";

/** Knex has no nested results. */
function callerOn(config: Parameters<typeof connect>[0], chunk: number): Caller {
  const db = connect(config);
  return {
    lookUp: (id) => db("person").where("id", id).first("id", "name", "email"),
    search: ({ city, age, status }) =>
      db("purchase")
        .join("person", "person.id", "purchase.person_id")
        .join("product", "product.id", "purchase.product_id")
        .select("purchase.id", "purchase.total", "person.name", "product.title")
        .where({ "person.city": city, "person.age": age, "purchase.status": status })
        .orderBy("purchase.id", "desc").limit(20),
    list: (ids) => db("person").select("id", "name").whereIn("id", ids),
    read: (minAge) => db("person").where("age", ">=", minAge).orderBy("id"),
    insert: (people) => db.batchInsert("newcomer", people, chunk),
    update: (changes) =>
      db.transaction(async (tx) => {
        for (const { id, score } of changes) await tx("newcomer").where("id", id).update({ score });
      }),
    close: () => db.destroy(),
  };
}

/** The calls in Knex. */
export const knex: Callers = {
  sqlite(handle) {
    // Knex opens its own database, unless its client is told otherwise.
    const { client } = connect({ client: "better-sqlite3", useNullAsDefault: true });
    class Sharing extends client.constructor {
      acquireRawConnection = () => Promise.resolve(handle);
      destroyRawConnection = () => Promise.resolve();
    }
    // Knex inserts several rows as a union, and SQLite allows a union 500 arms.
    return callerOn({ client: Sharing as never, connection: { filename: ":memory:" }, useNullAsDefault: true }, 500);
  },
  postgres: (connectionPool) => callerOn({ client: "pg", connectionPool }, CHUNK),
  mysql: ({ pool }) => callerOn({ client: "mysql2", connectionPool: pool as never }, CHUNK),
};
