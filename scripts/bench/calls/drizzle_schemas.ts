/** The shop's tables as Drizzle declares them, which is once for each dialect. */
import { relations } from "drizzle-orm";
import * as mysql from "drizzle-orm/mysql-core";
import * as postgres from "drizzle-orm/pg-core";
import * as sqlite from "drizzle-orm/sqlite-core";

/** What the dialects each have, under their own names and types. PostgreSQL's types stand for all three. */
interface Makers {
  table: typeof postgres.pgTable;
  integer: typeof postgres.integer;
  real: typeof postgres.doublePrecision;
  text: typeof postgres.text;
}

function schemaOf({ table, integer, real, text }: Makers) {
  const personColumns = () => ({
    age: integer().notNull(),
    city: text().notNull(),
    email: text().notNull(),
    id: integer().primaryKey(),
    name: text().notNull(),
    score: real().notNull(),
  });
  const person = table("person", personColumns());
  const purchase = table("purchase", {
    id: integer().primaryKey(),
    personId: integer("person_id").notNull(),
    productId: integer("product_id").notNull(),
    status: text().notNull(),
    total: integer().notNull(),
  });
  const phone = table("phone", {
    id: integer().primaryKey(),
    personId: integer("person_id").notNull(),
    digits: text().notNull(),
  });
  return {
    person,
    purchase,
    phone,
    newcomer: table("newcomer", personColumns()),
    product: table("product", { id: integer().primaryKey(), title: text().notNull() }),
    personRelations: relations(person, ({ many }) => ({ purchases: many(purchase), phones: many(phone) })),
    purchaseRelations: relations(purchase, ({ one }) => ({
      person: one(person, { fields: [purchase.personId], references: [person.id] }),
    })),
    phoneRelations: relations(phone, ({ one }) => ({
      person: one(person, { fields: [phone.personId], references: [person.id] }),
    })),
  };
}

export type Schema = ReturnType<typeof schemaOf>;

export const POSTGRES: Schema = schemaOf({ ...postgres, table: postgres.pgTable, real: postgres.doublePrecision });

export const MYSQL: Schema = schemaOf(
  { ...mysql, table: mysql.mysqlTable, integer: mysql.int, real: mysql.double } as never,
);

export const SQLITE: Schema = schemaOf({ ...sqlite, table: sqlite.sqliteTable } as never);
