import connect from "knex";
import type { Contender } from "./contender.ts";

const db = connect({ client: "pg" });

/** The statements in Knex, where `toNative` numbers the placeholders. */
export const knex: Contender = {
  lookUp: (id) => db("person").select("id", "name", "email").where("id", id).toSQL().toNative(),

  search(form) {
    const query = db("person").select("id", "name", "email");
    if (form.name !== undefined) query.whereLike("name", form.name);
    if (form.minAge !== undefined) query.where("age", ">=", form.minAge);
    if (form.maxAge !== undefined) query.where("age", "<=", form.maxAge);
    if (form.cities !== undefined) query.whereIn("city", form.cities);
    if (form.email !== undefined) query.where("email", form.email);
    return query.orderBy("name").limit(20).toSQL().toNative();
  },

  report: ({ status, minCount }) =>
    db("person")
      .join("purchase", "purchase.person_id", "person.id")
      .select("person.city")
      .count("purchase.id as purchases")
      .sum("purchase.total as revenue")
      .where("purchase.status", status)
      .groupBy("person.city")
      .havingRaw("count(purchase.id) > ?", [minCount])
      .orderBy("person.city")
      .toSQL().toNative(),

  update: ({ age, email, name, id }) => db("person").update({ age, email, name }).where("id", id).toSQL().toNative(),

  insert: (people) => db("person").insert(people).toSQL().toNative(),

  isIn: (ids) => db("person").select("id", "name").whereIn("id", ids).toSQL().toNative(),
};
