/** Enumerations, uuids, arrays and stored forms, through the statements that carry values in a way of their own. */
import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { array, boolean, collection, enumeration, integer, isEqualTo, select, table, text, timestamp, uuid } = lib;
const { onEveryDriver } = databaseSuite();

const makers = () => ({
  id: integer(),
  mood: enumeration(["sad", "glad"]).nullable(),
  code: uuid().nullable(),
  tags: array(text().nullable()).nullable(),
  counts: array(lib.bigint()).nullable(),
  yes: boolean().storedAs("Y", "N").nullable(),
  epoch: timestamp().storedAs("epochMilliseconds").nullable(),
  iso: timestamp().storedAs("iso").nullable(),
  exact: timestamp().nullable(),
});
const thing = table("thing", makers()), all = select(thing.allColumns()).from(thing).orderBy(thing.id);
const at = new Date("2024-03-01T10:00:00.123Z");
const FULL = {
  id: 1,
  mood: "glad",
  code: "123e4567-e89b-12d3-a456-426614174000",
  tags: ['a "b"', null, "{c,d}"],
  counts: [2n ** 53n + 1n],
  yes: true,
  epoch: at,
  iso: at,
  exact: at,
};
const ROWS = [FULL, { ...Object.fromEntries(Object.keys(FULL).map((key) => [key, null])), id: 2 }];

async function fill({ db, run, pick, dialect }) {
  if (dialect === "postgres") await run("create type mood as enum ('sad', 'glad')");
  const types = pick({
    postgres: "mood mood, code uuid, tags text[], counts bigint[]",
    mysql: "mood enum('sad', 'glad'), code uuid, tags json, counts json",
    sqlite: "mood text, code text, tags text, counts text",
  });
  await run(`create table thing (id integer, ${types}, yes char(1), epoch bigint, iso varchar(30), exact {timestamp})`);
  await db.execute(lib.insertInto(thing).values(ROWS));
}

onEveryDriver("a nested select reads declared kinds, and keeps microseconds", async (context) => {
  await fill(context);
  const { db, run } = context;
  await run("update thing set exact = '2024-03-01 10:00:00.123456' where id = 1");
  const { rows } = await db.selectOne(select(collection("rows", all)));
  assertEquals([rows, await db.selectMany(all)], [ROWS, ROWS]);
  assertEquals(await db.selectValue(select(thing.counts).from(thing).where(thing.id, isEqualTo(1))), FULL.counts);
  assertEquals(await db.count(all.where(thing.exact, isEqualTo(rows[0].exact))), 1);
});

onEveryDriver("valuesTable holds declared kinds, and they compare with the table's own", async (context) => {
  await fill(context);
  const { db } = context, own = Object.fromEntries(Object.keys(FULL).map((key) => [key, thing[key]]));
  // On PostgreSQL only the table knows the name of its enum.
  for (const columns of [own, { ...makers(), mood: thing.mood }]) {
    const v = lib.valuesTable("v", columns, ROWS);
    assertEquals(await db.selectMany(select(v.allColumns()).from(v).orderBy(v.id)), ROWS);
    for (const key of Object.keys(FULL)) {
      const matches = all.join(v).on(thing[key], isEqualTo(v[key])).where(v.id, isEqualTo(1));
      assertEquals([key, await db.count(matches)], [key, 1]);
    }
    const changes = Object.fromEntries(Object.keys(FULL).map((key) => [key, v[key]]));
    await db.execute(lib.update(thing).set(changes).from(v).where(thing.id, isEqualTo(v.id)));
    assertEquals(await db.selectMany(all), ROWS);
  }
});
