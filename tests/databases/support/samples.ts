/** A table with a column of every kind, and values that drivers are known to damage. */
import {
  bigint,
  blob,
  boolean,
  date,
  decimal,
  insertInto,
  integer,
  json,
  real,
  select,
  table,
  text,
  timestamp,
} from "../../../mod.ts";

export const sample = table("sample", {
  id: integer().primaryKey(),
  whole: integer().nullable(),
  huge: bigint().nullable(),
  ratio: real().nullable(),
  exact: decimal().nullable(),
  words: text().nullable(),
  flag: boolean().nullable(),
  day: date().nullable(),
  moment: timestamp().nullable(),
  document: json("json_document").nullable(),
  bytes: blob().nullable(),
});

export const CREATE_SAMPLE = `create table sample (id integer primary key, whole bigint, huge bigint, ratio {real},
  exact {decimal}, words {text}, flag boolean, day date, moment {timestamp}, json_document {json}, bytes {blob})`;

export const VALUES = {
  whole: [0, -1, 2 ** 31, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  huge: [2n ** 53n + 1n, 2n ** 53n, 0n, 2n ** 63n - 1n, -(2n ** 63n)],
  ratio: [0.1, 0, 5, 0.1 + 0.2, -1.5e-300, 1e21, Number.MAX_VALUE],
  exact: [
    "12345678901234567890.1234567891",
    "12345678901234567890.1234567892",
    "-0.0000000001",
    "0.0000000000",
    "100000000.0000000000",
  ],
  words: ["", " padded ", 'O\'Neil \\ "q" ? $1 :name', "naïve 日本語 🙂", "123", "null", "\\x00ff", "{a,b}", "t"],
  flag: [true, false],
  // São Paulo had no midnight on the second of these.
  day: ["2024-02-29", "2018-11-04", "1969-12-31", "0099-01-01", "9999-12-31"],
  // New York's clock skipped the first of these readings, and showed the second twice.
  moment: [
    "2024-03-10T02:30:00.000Z",
    "2024-11-03T01:30:00.007Z",
    "2024-01-01T00:00:00.000Z",
    "1969-12-31T23:59:59.990Z",
    "0099-06-01T12:00:00.100Z",
    "9999-12-31T23:59:59.999Z",
  ].map((iso) => new Date(iso)),
  document: [{ snake_case: [1, { "é": null }] }, [1, "two"], [], "text", '{"a":1}', "123", "", false, true, 0, 1.5],
  bytes: [new Uint8Array([0, 255, 39, 92]), new Uint8Array(), Uint8Array.from({ length: 256 }, (_, i) => i)],
};

/** Rows that hold each of the values once, with null where a column has run out of them. */
export const ROWS = Array.from(
  { length: 12 },
  (_, id) => ({ id, ...Object.fromEntries(Object.entries(VALUES).map(([key, values]) => [key, values[id] ?? null])) }),
);

export const all = select(sample.allColumns()).from(sample).orderBy(sample.id);

/** Creates the table and gives it those rows. It takes what a test's body is given. */
export async function fill({ db, run }) {
  await run(CREATE_SAMPLE);
  await db.execute(insertInto(sample).values(ROWS));
}
