/** The catalogue of an imaginary plant nursery, which the demo and the HTTP example search. */
import { DatabaseSync } from "node:sqlite";
import {
  boolean,
  type Database,
  database,
  type DatabaseOptions,
  insertInto,
  integer,
  sql,
  sqliteDriver,
  table,
  text,
} from "@dynamic-sql/core";

/** The shelves on which plants stand. */
export const shelf = table("shelf", { id: integer().primaryKey(), name: text() });

/** The plants on sale. A height is unknown until the plant has been measured. */
export const plant = table("plant", {
  id: integer().primaryKey().generated(),
  shelfId: integer("shelf_id"),
  name: text(),
  light: text(),
  heightCm: integer("height_cm").nullable(),
  priceCents: integer("price_cents"),
  inStock: boolean("in_stock"),
});

const SHELVES = [{ id: 1, name: "Ferns" }, { id: 2, name: "Herbs" }, { id: 3, name: "Climbers" }];

const PLANTS = [
  { shelfId: 1, name: "Lady fern", light: "shade", heightCm: 60, priceCents: 850, inStock: true },
  { shelfId: 1, name: "Hart's tongue fern", light: "shade", heightCm: 45, priceCents: 900, inStock: true },
  { shelfId: 1, name: "Royal fern", light: "partial", heightCm: 150, priceCents: 1400, inStock: false },
  { shelfId: 2, name: "Lemon thyme", light: "sun", heightCm: 20, priceCents: 350, inStock: true },
  { shelfId: 2, name: "Apple mint", light: "partial", heightCm: 60, priceCents: 350, inStock: true },
  { shelfId: 2, name: "Basil, 50% off", light: "sun", heightCm: null, priceCents: 150, inStock: true },
  { shelfId: 2, name: "Chives, tray of 50", light: "sun", heightCm: 30, priceCents: 2200, inStock: false },
  { shelfId: 3, name: "Golden hop", light: "sun", heightCm: 600, priceCents: 1250, inStock: true },
  { shelfId: 3, name: "Honeysuckle", light: "partial", heightCm: 400, priceCents: 1100, inStock: true },
  { shelfId: 3, name: "Climbing hydrangea", light: "shade", heightCm: null, priceCents: 1900, inStock: true },
];

/** Gives a new in-memory SQLite database that holds the catalogue. */
export async function openCatalogue(options?: DatabaseOptions): Promise<Database> {
  const db = database(sqliteDriver(new DatabaseSync(":memory:")), options);
  await db.execute(sql`create table shelf (id integer primary key, name text not null)`);
  await db.execute(sql`create table plant (
    id integer primary key, shelf_id integer not null references shelf, name text not null, light text not null,
    height_cm integer, price_cents integer not null, in_stock integer not null
  )`);
  await db.execute(insertInto(shelf).values(SHELVES));
  await db.execute(insertInto(plant).values(PLANTS));
  return db;
}
