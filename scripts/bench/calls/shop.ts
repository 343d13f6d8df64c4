/** The tables and rows that the calls work on. */
import { type Database, insertInto, integer, sql, table, text } from "../../../mod.ts";
import { person } from "../build/dynamic_sql.ts";
import { listOf, type Person, personWith } from "../support/people.ts";
import type { Dialect } from "../support/scratch.ts";
import { QUICK } from "../support/timing.ts";

export { person };

/** The table that inserts and updates write to, so that the reads always find the same rows. */
export const newcomer = person.withName("newcomer");

export const product = table("product", { id: integer().primaryKey(), title: text() });

export const purchase = table("purchase", {
  id: integer().primaryKey(),
  personId: integer("person_id"),
  productId: integer("product_id"),
  status: text(),
  total: integer(),
});

export const phone = table("phone", { id: integer().primaryKey(), personId: integer("person_id"), digits: text() });

export const STATUSES: string[] = ["open", "paid", "sent"];

export const PEOPLE: Person[] = listOf(QUICK ? 2000 : 10_000, personWith);

export const PRODUCTS = listOf(500, (id) => ({ id, title: `Product ${id}` }));

/** Five for each person. */
export const PURCHASES = listOf(PEOPLE.length * 5, (id) => ({
  id,
  personId: id * 7919 % PEOPLE.length,
  productId: id * 31 % PRODUCTS.length,
  status: STATUSES[id % STATUSES.length]!,
  total: 100 + id % 9000,
}));

/** Two for each person. */
export const PHONES = listOf(PEOPLE.length * 2, (id) => ({ id, personId: id >> 1, digits: `555-${id}` }));

const PERSON_COLUMNS = `age integer not null, city varchar(40) not null, email varchar(80) not null,
  id integer primary key, name varchar(80) not null, score double precision not null`;

const SCHEMA = [
  `create table person (${PERSON_COLUMNS})`,
  `create table newcomer (${PERSON_COLUMNS})`,
  "create table product (id integer primary key, title varchar(80) not null)",
  `create table purchase (id integer primary key, person_id integer not null, product_id integer not null,
    status varchar(10) not null, total integer not null)`,
  "create table phone (id integer primary key, person_id integer not null, digits varchar(20) not null)",
  "create index person_by_city on person (city, age)",
  "create index purchase_by_person on purchase (person_id)",
  "create index phone_by_person on phone (person_id)",
];

/** Makes the tables, and fills all but `newcomer`. */
export async function makeShop(db: Database, dialect: Dialect): Promise<void> {
  for (const statement of SCHEMA) await db.execute(sql.raw(statement));
  await db.execute(insertInto(person).values(PEOPLE));
  await db.execute(insertInto(product).values(PRODUCTS));
  await db.execute(insertInto(purchase).values(PURCHASES));
  await db.execute(insertInto(phone).values(PHONES));
  await db.execute(sql.raw(dialect === "mysql" ? "analyze table person, product, purchase, phone" : "analyze"));
}
