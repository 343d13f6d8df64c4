import {
  type Dialect,
  type Expression,
  Kysely,
  MysqlDialect,
  ParseJSONResultsPlugin,
  PostgresDialect,
  sql,
  SqliteDialect,
} from "kysely";
import * as postgresHelpers from "kysely/helpers/postgres";
import * as sqliteHelpers from "kysely/helpers/sqlite";
import type { Person } from "../support/people.ts";
import { type Callers, type Calls, chunksOf } from "./caller.ts";

interface Tables {
  person: Person;
  newcomer: Person;
  product: { id: number; title: string };
  purchase: { id: number; person_id: number; product_id: number; status: string; total: number };
  phone: { id: number; person_id: number; digits: string };
}

function parentsFrom(db: Kysely<Tables>, firstId: number) {
  return db.selectFrom("person").select(["id", "name"]).where("id", ">=", firstId).orderBy("id").limit(50);
}

function nestedByHelper(db: Kysely<Tables>, jsonArrayFrom: typeof sqliteHelpers.jsonArrayFrom): Calls["nested"] {
  return (firstId) =>
    parentsFrom(db, firstId).select((eb) => [
      jsonArrayFrom(
        eb.selectFrom("purchase").select(["id", "status", "total"]).whereRef("person_id", "=", "person.id"),
      ).as("purchases"),
      jsonArrayFrom(eb.selectFrom("phone").select(["id", "digits"]).whereRef("person_id", "=", "person.id"))
        .as("phones"),
    ]).execute();
}

/** Kysely's helper for MySQL needs a correlated derived table, which MariaDB lacks. */
function nestedByHand(db: Kysely<Tables>): Calls["nested"] {
  const arrayOf = (fields: Expression<unknown>) => sql`json_arrayagg(json_object(${fields}))`.as("items");
  return (firstId) =>
    parentsFrom(db, firstId).select((eb) => [
      eb.selectFrom("purchase").select(arrayOf(sql`'id', id, 'status', status, 'total', total`))
        .whereRef("person_id", "=", "person.id").as("purchases"),
      eb.selectFrom("phone").select(arrayOf(sql`'id', id, 'digits', digits`))
        .whereRef("person_id", "=", "person.id").as("phones"),
    ]).execute();
}

function callsOn(dialect: Dialect, nested: (db: Kysely<Tables>) => Calls["nested"]): Calls {
  const db = new Kysely<Tables>({ dialect });
  return {
    lookUp: (id) => db.selectFrom("person").select(["id", "name", "email"]).where("id", "=", id).executeTakeFirst(),
    search: ({ city, age, status }) =>
      db.selectFrom("purchase")
        .innerJoin("person", "person.id", "purchase.person_id")
        .innerJoin("product", "product.id", "purchase.product_id")
        .select(["purchase.id", "purchase.total", "person.name", "product.title"])
        .where("person.city", "=", city).where("person.age", "=", age).where("purchase.status", "=", status)
        .orderBy("purchase.id", "desc").limit(20).execute(),
    list: (ids) => db.selectFrom("person").select(["id", "name"]).where("id", "in", ids).execute(),
    read: (minAge) => db.selectFrom("person").selectAll().where("age", ">=", minAge).orderBy("id").execute(),
    nested: nested(db),
    insert: (people) =>
      db.transaction().execute(async (tx) => {
        for (const chunk of chunksOf(people)) await tx.insertInto("newcomer").values(chunk).execute();
      }),
    update: (changes) =>
      db.transaction().execute(async (tx) => {
        for (const { id, score } of changes) {
          await tx.updateTable("newcomer").set({ score }).where("id", "=", id).execute();
        }
      }),
  };
}

/** The calls in Kysely. */
export const kysely: Callers = {
  sqlite: (database) =>
    callsOn(
      new SqliteDialect({ database }),
      // SQLite gives JSON as text. Only this call pays for the plugin that parses it.
      (db) => nestedByHelper(db.withPlugin(new ParseJSONResultsPlugin()), sqliteHelpers.jsonArrayFrom),
    ),
  postgres: (pool) => callsOn(new PostgresDialect({ pool }), (db) => nestedByHelper(db, postgresHelpers.jsonArrayFrom)),
  mysql: ({ pool }) => callsOn(new MysqlDialect({ pool }), nestedByHand),
};
