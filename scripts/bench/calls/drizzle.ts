import { eq, gte } from "drizzle-orm";
import { drizzle as onSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle as onPostgres } from "drizzle-orm/node-postgres";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { person as postgresPerson } from "../build/drizzle.ts";
import { type Callers, chunksOf } from "./caller.ts";

const sqlitePerson = sqliteTable("person", {
  age: integer().notNull(),
  city: text().notNull(),
  email: text().notNull(),
  id: integer().primaryKey(),
  name: text().notNull(),
  score: real().notNull(),
});

/** The calls in Drizzle, which on better-sqlite3 are synchronous. */
export const drizzle: Callers = {
  sqlite() {
    const db = onSqlite(":memory:"), person = sqlitePerson, { id, name, email } = person;
    return {
      lookUp: (key) => db.select({ id, name, email }).from(person).where(eq(id, key)).get(),
      read: (minAge) => db.select().from(person).where(gte(person.age, minAge)).orderBy(id).all(),
      insert: (people) =>
        db.transaction((tx) => {
          for (const chunk of chunksOf(people)) {
            tx.insert(person).values(chunk).run();
          }
        }),
      run: (text) => db.run(text),
      close: () => db.$client.close(),
    };
  },
  postgres(pool) {
    const db = onPostgres(pool), person = postgresPerson, { id, name, email } = person;
    return {
      lookUp: async (key) => (await db.select({ id, name, email }).from(person).where(eq(id, key)))[0],
      read: (minAge) => db.select().from(person).where(gte(person.age, minAge)).orderBy(id),
      insert: (people) =>
        db.transaction(async (tx) => {
          for (const chunk of chunksOf(people)) {
            await tx.insert(person).values(chunk);
          }
        }),
      run: (text) => db.execute(text),
    };
  },
};
