import { assertEquals } from "@std/assert";
import {
  array,
  boolean,
  enumeration,
  insertInto,
  integer,
  isGreaterThanOrEqualTo,
  pageAfter,
  select,
  table,
  text,
  timestamp,
  uuid,
} from "../../../mod.ts";
import { upTo } from "../support/batches.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertPages } from "./pages.ts";

const { onEachDatabase } = databaseSuite();

const instant = (ms) => new Date(1709287200000 + ms);
const MILLISECONDS = [1, 0, 1000, 999, -86_400_000].map(instant), SECONDS = [1000, 0, -86_400_000].map(instant);
const UUIDS = [2, 1, 3].map((n) => `0000000${n}-0000-1000-8000-00000000000${4 - n}`);

/** For each form: its column, its types on PostgreSQL, MySQL and SQLite, and some values. */
const FORMS = [
  [timestamp().storedAs("iso"), ["{text}"], MILLISECONDS],
  [timestamp().storedAs("sqlMicroseconds"), ["{text}"], MILLISECONDS],
  [timestamp().storedAs("anyOffset"), ["{text}"], MILLISECONDS],
  [timestamp().storedAs("epochMilliseconds"), ["bigint"], MILLISECONDS],
  [timestamp().storedAs("epochSeconds"), ["bigint"], SECONDS],
  [timestamp().withSqlType("timestamp(3)"), ["timestamp(3)", "datetime(3)", "text"], MILLISECONDS],
  [boolean().storedAs("Y", "N"), ["char(1)"], [true, false]],
  [boolean().storedAs("Y", "N"), [null, "enum('Y', 'N')", null], [true, false]],
  [boolean().storedAs(-1, 0), ["integer"], [true, false]],
  [boolean().withSqlType("bit(1)"), ["bit(1)", "bit(1)", null], [true, false]],
  [text().withSqlType("char(3)"), ["char(3)"], ["a", "a b", " a"]],
  [enumeration(["low", "high"]), ["grade", "enum('low', 'high')", "text"], ["high", "low"]],
  [uuid(), ["uuid", "uuid", "text"], UUIDS],
  [array(integer()), ["integer[]", null, null], [[10], [9, 1], [], [9]]],
];

onEachDatabase("pages follow every stored form", async ({ db, run, dialect, pick }) => {
  if (dialect === "postgres") await run("create type grade as enum ('low', 'high')");
  for (const [at, [made, types, values]] of FORMS.entries()) {
    const type = types.length > 1 ? types[pick({ postgres: 0, mysql: 1, sqlite: 2 })] : types[0];
    if (!type) continue;
    await run(`create table keyed${at} (id integer primary key, k ${type})`);
    const keyed = table("keyed" + at, { id: integer().primaryKey(), k: made.nullable() });
    await db.execute(insertInto(keyed).values(upTo(9, (id) => ({ id, k: values[id % (values.length + 1)] ?? null }))));
    const rows = select(keyed.allColumns()).from(keyed);
    await assertPages(db, rows.orderBy(keyed.k), keyed.id);
    await assertPages(db, rows.orderBy(keyed.k.descending().nullsLast()), keyed.id);
    await assertPages(db, rows.union(rows).orderBy(keyed.k), keyed.id);
  }
});

onEachDatabase("pages give each row once where one instant has several spellings", async ({ db, run }) => {
  const spellings = [
    "2024-03-01 10:00:00",
    "2024-03-01T10:00:00.000Z",
    "2024-03-01 10:00:00.000000",
    "2024-03-01 10:00:00.000001",
    "2024-03-01T09:00:00Z",
    "2024-03-01 10:00:00",
    "2024-03-01T10:00:00+00:00",
    "2024-03-01 11:00:00",
  ];
  await run(
    "create table visit (id integer primary key, at text not null, zoned text not null)",
    `insert into visit values ${
      spellings.map((at, id) => `(${id}, '${at}', '2024-03-01 1${id % 4}:00:00+0${id % 3}:00')`)
    }`,
  );
  const visit = table("visit", {
    id: integer().primaryKey(),
    at: timestamp(),
    zoned: timestamp().storedAs("anyOffset"),
  });
  for (const key of [visit.at, visit.zoned]) {
    const visits = select(visit.id, key).from(visit);
    await assertPages(db, visits.orderBy(key), visit.id);
    await assertPages(db, visits.where(key, isGreaterThanOrEqualTo(instant(0))).orderBy(key.descending()), visit.id);
  }
}, ({ dialect }) => dialect === "sqlite");

onEachDatabase("a cursor opens with the JSON copy of a Date that had microseconds", async ({ db, run }) => {
  await run(
    "create table visit (id integer primary key, at {timestamp} not null)",
    `insert into visit values ${upTo(4, (id) => `(${id}, '2024-03-01 10:00:00.00000${id}')`)}`,
  );
  const visit = table("visit", { id: integer().primaryKey(), at: timestamp() });
  const since = (at) => select(visit.id).from(visit).where(visit.at, isGreaterThanOrEqualTo(at)).orderBy(visit.at);
  const [, { at }] = await db.selectMany(select(visit.at).from(visit).orderBy(visit.id));
  const { rows, next: after } = await pageAfter(db, since(at), { size: 1 });
  const rest = await pageAfter(db, since(new Date(at.toJSON())), { size: 9, after });
  assertEquals([rows, rest.rows], [[{ id: 2 }], [{ id: 3 }, { id: 4 }]]);
});

onEachDatabase("pages read any number but 0 in a boolean column as true", async ({ db, run }) => {
  await run(
    "create table flag (id integer primary key, lit boolean)",
    "insert into flag values (1, 2), (2, 0), (3, 1)",
  );
  const flag = table("flag", { id: integer().primaryKey(), lit: boolean() });
  await assertPages(db, select(flag.allColumns()).from(flag).orderBy(flag.lit), flag.id);
}, ({ dialect }) => dialect === "mysql");
