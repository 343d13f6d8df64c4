// Generated from a database's schema. Generate it again rather than edit it.
// deno-fmt-ignore-file

import {
  array,
  bigint,
  blob,
  boolean,
  date,
  decimal,
  enumeration,
  integer,
  json,
  real,
  table,
  text,
  timestamp,
  uuid,
} from "../../../mod.ts";

/** One edition. */
export const book = table("public.book", {
  id: bigint().primaryKey().generated(),
  title: text(),
  status: enumeration([
    "draft",
    "in review",
    "approved",
    "published",
    "withdrawn",
  ]).generated(),
  size: enumeration(["small", "large"]).nullable(),
  price: decimal().nullable(),
  /** In grams. */
  weight: real().withSqlType("real").nullable(),
  inPrint: boolean("in_print"),
  publishedOn: date("published_on").nullable(),
  changedAt: timestamp("changed_at").nullable(),
  details: json().nullable(),
  cover: blob().nullable(),
  sold: bigint().nullable(),
  /** (interval) */
  readingTime: text("reading_time").nullable(),
});

export const loan = table("public.loan", {
  id: uuid().primaryKey(),
  branch: text().withSqlType("char(3)").nullable(),
  dueAt: timestamp("due_at").withSqlType("timestamp(3)").nullable(),
  sizes: array(enumeration(["small", "large"])).nullable(),
  lateDays: array(integer(), "late_days").nullable(),
});

export const v10Shelf = table({ schema: "v1.0", name: "shelf" }, {
  room: integer().primaryKey(),
  place: integer().primaryKey(),
});
