import {
  count,
  insertInto,
  integer,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThan,
  isGreaterThanOrEqualToWhenPresent,
  isIn,
  isInWhenPresent,
  isLessThanOrEqualToWhenPresent,
  isLikeWhenPresent,
  postgresStrategy,
  real,
  select,
  sum,
  table,
  text,
  update,
} from "../../../mod.ts";
import type { Contender } from "./contender.ts";

/** The table that most benchmarks use. */
export const person = table("person", {
  age: integer(),
  city: text(),
  email: text(),
  id: integer().primaryKey(),
  name: text(),
  score: real(),
});

const purchase = table("purchase", {
  id: integer().primaryKey(),
  personId: integer("person_id"),
  status: text(),
  total: integer(),
});

/** The statements in this library. */
export const dynamicSql: Contender = {
  lookUp: (id) =>
    select(person.id, person.name, person.email).from(person).where(person.id, isEqualTo(id)).render(postgresStrategy),

  search: (form) =>
    select(person.id, person.name, person.email)
      .from(person)
      .whereWhenPresent(person.name, isLikeWhenPresent(form.name))
      .and(person.age, isGreaterThanOrEqualToWhenPresent(form.minAge))
      .and(person.age, isLessThanOrEqualToWhenPresent(form.maxAge))
      .and(person.city, isInWhenPresent(form.cities))
      .and(person.email, isEqualToWhenPresent(form.email))
      .orderBy(person.name)
      .limit(20)
      .render(postgresStrategy),

  report: ({ status, minCount }) =>
    select(person.city, count(purchase.id).as("purchases"), sum(purchase.total).as("revenue"))
      .from(person)
      .join(purchase).on(purchase.personId, isEqualTo(person.id))
      .where(purchase.status, isEqualTo(status))
      .groupBy(person.city)
      .having(count(purchase.id), isGreaterThan(minCount))
      .orderBy(person.city)
      .render(postgresStrategy),

  update: ({ age, email, name, id }) =>
    update(person).set({ age, email, name }).where(person.id, isEqualTo(id))
      .render(postgresStrategy),

  insert: (people) => insertInto(person).values(people).render(postgresStrategy),

  isIn: (ids) =>
    select(person.id, person.name).from(person).where(person.id, isIn(ids))
      .render(postgresStrategy),
};
