/** Users keep generated files, so each must go on working, and a change to today's makes all of theirs out of date. */
import { readFileSync } from "node:fs";
import { assertEquals } from "@std/assert";
import { generateTables, mapper } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import * as current from "./golden_current_tables.ts";
import * as firstRelease from "./golden_tables.ts";
import { BYTES, HUGE, INSTANT, UUID } from "./support.ts";

const { onEachDatabase } = databaseSuite();
const postgres = (target) => target.place === "postgres";

const SCHEMA = [
  "create type status as enum ('draft', 'in review', 'approved', 'published', 'withdrawn')",
  "create type size as enum ('small', 'large')",
  `create table book (
  id bigint generated always as identity primary key, title text not null, status status not null default 'draft',
  size size, price numeric(6, 2), weight real, in_print boolean not null, published_on date,
  changed_at timestamptz, details jsonb, cover bytea, sold bigint, reading_time interval)`,
  "comment on table book is 'One edition.'",
  "comment on column book.weight is 'In grams.'",
  'create schema "v1.0"',
  'create table "v1.0".shelf (room integer, place integer, primary key (room, place))',
];

const LOAN =
  "create table loan (id uuid primary key, branch char(3), due_at timestamp(3), sizes size[], late_days int[])";

const BOOK = {
  title: "Emma",
  size: "small",
  price: "9.50",
  weight: 0.5,
  inPrint: true,
  publishedOn: "1815-12-23",
  changedAt: INSTANT,
  details: { pages: 474 },
  cover: BYTES,
  sold: HUGE,
  readingTime: null,
};

async function assertWorks(db, { book, v10Shelf }) {
  assertEquals(await mapper(db, book).insert(BOOK), { ...BOOK, id: 1n, status: "draft" });
  const shelves = mapper(db, v10Shelf), key = await shelves.insert({ room: 1, place: 2 });
  assertEquals(await shelves.selectByPrimaryKey(key), { room: 1, place: 2 });
}

onEachDatabase("the first release's golden file still works", async ({ db, run }) => {
  await run(...SCHEMA);
  await assertWorks(db, firstRelease);
  for (const [name, table] of Object.entries(firstRelease)) {
    assertEquals(Object.keys(current[name]), Object.keys(table));
  }
}, postgres);

onEachDatabase("generateTables writes today's golden file, which works", async ({ db, run }) => {
  await run(...SCHEMA, LOAN);
  const kept = readFileSync(new URL("./golden_current_tables.ts", import.meta.url), "utf8").replaceAll("\r\n", "\n");
  assertEquals(await generateTables(db, { importFrom: "../../../mod.ts" }), kept);
  await assertWorks(db, current);
  const loan = { id: UUID, branch: "NYC", dueAt: INSTANT, sizes: ["large"], lateDays: [1, 2] };
  assertEquals(await mapper(db, current.loan).insert(loan), loan);
}, postgres);
