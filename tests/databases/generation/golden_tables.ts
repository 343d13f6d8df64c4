// Generated from a database's schema. Generate it again rather than edit it.
// deno-fmt-ignore-file

import {
  bigint,
  blob,
  boolean,
  column,
  date,
  decimal,
  integer,
  json,
  real,
  table,
  text,
  timestamp,
} from "../../../mod.ts";

/** One edition. */
export const book = table("public.book", {
  id: bigint().primaryKey().generated(),
  title: text(),
  status: text<
    | "draft"
    | "in review"
    | "approved"
    | "published"
    | "withdrawn"
  >().generated(),
  size: text<"small" | "large">().nullable(),
  price: decimal().nullable(),
  /** In grams. */
  weight: real().nullable(),
  inPrint: boolean("in_print"),
  publishedOn: date("published_on").nullable(),
  changedAt: timestamp("changed_at").nullable(),
  details: json().nullable(),
  cover: blob().nullable(),
  sold: bigint().nullable(),
  /** (interval) */
  readingTime: column<unknown>("reading_time").nullable(),
});

export const v10Shelf = table({ schema: "v1.0", name: "shelf" }, {
  room: integer().primaryKey(),
  place: integer().primaryKey(),
});
