import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from "kysely";
import type { Person } from "../support/people.ts";
import type { Contender } from "./contender.ts";

/** The tables, as Kysely declares them. */
interface Tables {
  person: Person;
  purchase: { id: number; person_id: number; status: string; total: number };
}

const db = new Kysely<Tables>({
  dialect: {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  },
});

/** The statements in Kysely. */
export const kysely: Contender = {
  lookUp: (id) =>
    db.selectFrom("person").select(["id", "name", "email"]).where("id", "=", id)
      .compile(),

  search(form) {
    let query = db.selectFrom("person").select(["id", "name", "email"]);
    if (form.name !== undefined) query = query.where("name", "like", form.name);
    if (form.minAge !== undefined) {
      query = query.where("age", ">=", form.minAge);
    }
    if (form.maxAge !== undefined) {
      query = query.where("age", "<=", form.maxAge);
    }
    if (form.cities !== undefined) {
      query = query.where("city", "in", form.cities);
    }
    if (form.email !== undefined) query = query.where("email", "=", form.email);
    return query.orderBy("name").limit(20).compile();
  },

  report: ({ status, minCount }) =>
    db.selectFrom("person")
      .innerJoin("purchase", "purchase.person_id", "person.id")
      .select((
        { fn },
      ) => ["person.city", fn.count("purchase.id").as("purchases"), fn.sum("purchase.total").as("revenue")])
      .where("purchase.status", "=", status)
      .groupBy("person.city")
      .having((eb) => eb.fn.count("purchase.id"), ">", minCount)
      .orderBy("person.city")
      .compile(),

  update: ({ age, email, name, id }) =>
    db.updateTable("person").set({ age, email, name }).where("id", "=", id)
      .compile(),

  insert: (people) => db.insertInto("person").values(people).compile(),

  isIn: (ids) =>
    db.selectFrom("person").select(["id", "name"]).where("id", "in", ids)
      .compile(),
};
