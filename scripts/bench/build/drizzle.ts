import { and, count, eq, gt, gte, inArray, like, lte, sum } from "drizzle-orm";
import { drizzle as connect } from "drizzle-orm/node-postgres";
import { doublePrecision, integer, pgTable, text } from "drizzle-orm/pg-core";
import type { Contender } from "./contender.ts";

const person = pgTable("person", {
  age: integer().notNull(),
  city: text().notNull(),
  email: text().notNull(),
  id: integer().primaryKey(),
  name: text().notNull(),
  score: doublePrecision().notNull(),
});

const purchase = pgTable("purchase", {
  id: integer().primaryKey(),
  personId: integer("person_id").notNull(),
  status: text().notNull(),
  total: integer().notNull(),
});

const db = connect.mock();

/** The statements in Drizzle. */
export const drizzle: Contender = {
  lookUp: (id) =>
    db.select({ id: person.id, name: person.name, email: person.email }).from(person).where(eq(person.id, id)).toSQL(),

  search: (form) =>
    db.select({ id: person.id, name: person.name, email: person.email })
      .from(person)
      .where(and(
        form.name !== undefined ? like(person.name, form.name) : undefined,
        form.minAge !== undefined ? gte(person.age, form.minAge) : undefined,
        form.maxAge !== undefined ? lte(person.age, form.maxAge) : undefined,
        form.cities !== undefined ? inArray(person.city, form.cities) : undefined,
        form.email !== undefined ? eq(person.email, form.email) : undefined,
      ))
      .orderBy(person.name)
      .limit(20)
      .toSQL(),

  report: ({ status, minCount }) =>
    db.select({
      city: person.city,
      purchases: count(purchase.id).as("purchases"),
      revenue: sum(purchase.total).as("revenue"),
    })
      .from(person)
      .innerJoin(purchase, eq(purchase.personId, person.id))
      .where(eq(purchase.status, status))
      .groupBy(person.city)
      .having(gt(count(purchase.id), minCount))
      .orderBy(person.city)
      .toSQL(),

  update: ({ age, email, name, id }) => db.update(person).set({ age, email, name }).where(eq(person.id, id)).toSQL(),

  insert: (people) => db.insert(person).values(people).toSQL(),

  isIn: (ids) => db.select({ id: person.id, name: person.name }).from(person).where(inArray(person.id, ids)).toSQL(),
};
