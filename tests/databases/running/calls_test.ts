import { assert, assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import {
  blob,
  column,
  count,
  countColumn,
  countFrom,
  deleteFrom,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  isLessThan,
  json,
  ResultError,
  select,
  selectDistinct,
  sql,
  table,
  timestamp,
  update,
} from "../../../mod.ts";
import { all, fill, ROWS, sample, VALUES } from "../support/samples.ts";
import { onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

onEveryDriver("rows are ordinary objects, with any keys in select order", async (t) => {
  await fill(t);
  const { id, document, flag } = sample;
  const from = (...items) => select(...items).from(sample).orderBy(id).limit(1);
  const row = await t.db.selectOne(from(flag.as("z"), document.as("__proto__"), id.as("constructor"), id));
  assertEquals(Object.entries(row), [["z", true], ["__proto__", VALUES.document[0]], ["constructor", 0], ["id", 0]]);
  assertStrictEquals(Object.getPrototypeOf(row), Object.prototype);
  const raw = await t.db.selectMany(sql`select 'b' as z, 'a' as __proto__`);
  assertEquals(raw.map(Object.entries), [[["z", "b"], ["__proto__", "a"]]]);
  await t.run("alter table sample add column __proto__ integer");
  const odd = table("sample", { odd: integer("__proto__").nullable() });
  assertEquals(await t.db.selectOne(select(odd.odd).from(odd).limit(1)), { odd: null });
  assertStrictEquals(Object.getPrototypeOf(raw), Array.prototype);
  await assertRejects(() => t.db.selectMany(from(id, flag.as("id"))), InvalidSqlError, '"id"');
  await assertRejects(() => t.db.selectMany(sql`select 1 as a, 2 as a`), InvalidSqlError, '"a"');
});

onEveryDriver("selectOne, count and execute give what they promise", async (t) => {
  await fill(t);
  const { db } = t, { id, flag } = sample, ids = select(id).from(sample);
  assertEquals(await db.selectOne(ids.where(id, isEqualTo(3))), { id: 3 });
  assertStrictEquals(await db.selectOne(ids.where(id, isEqualTo(99))), undefined);
  await assertRejects(() => db.selectOne(ids), ResultError, "selectMany");
  assertEquals(await db.selectOne(countFrom(sample)), { count: 12 });
  const counts = [
    [countFrom(sample).where(id, isLessThan(5)), 5],
    [countColumn(flag).from(sample), 2],
    [ids.orderBy(id).limit(5).offset(10), 2],
    [selectDistinct(flag).from(sample), 3],
    [select(flag, count()).from(sample).groupBy(flag), 3],
    [select(count()).from(sample), 1],
    [select(id, id).from(sample), 12],
    [ids.unionAll(ids), 24],
  ];
  for (const [query, expected] of counts) {
    assertEquals(await db.count(query), expected);
  }

  const result = (rowsAffected, rows = []) => ({ rowsAffected, rows, generatedKeys: [] });
  const unchanged = update(sample).set({ flag: true }).where(id, isEqualTo(0));
  assertEquals(await db.execute(unchanged), result(1));
  assertEquals(await db.execute(deleteFrom(sample).where(id, isEqualTo(99))), result(0));
  assertEquals(
    await db.execute(deleteFrom(sample).where(id, isEqualTo(0)).returning(sample.allColumns())),
    result(1, [ROWS[0]]),
  );
  assertEquals(await db.execute(sql`delete from sample where id < ${4}`), result(3));
  assertEquals(
    await db.execute(sql`/* a
    comment */ delete from sample where id = 4`),
    result(1),
  );
  assertEquals(await db.execute(sql`create table other (id integer)`), result(0));
  assertEquals(await db.execute(sql.raw("/* a note */ ".repeat(100) + "drop table other")), result(0));
  await assertRejects(() => db.selectMany(unchanged), InvalidSqlError, "execute");
  await assertRejects(() => db.execute(ids), InvalidSqlError, "selectMany");
  await assertRejects(() => db.execute("delete from sample"), InvalidSqlError);
});

onEveryDriver("hand-written SQL binds its values, and is one statement", async (t) => {
  await fill(t);
  const { db } = t, hostile = "'; drop table sample; --";
  await db.execute(sql`update sample set words = ${hostile}, moment = ${VALUES.moment[0]}, huge = ${VALUES.huge[0]},
    flag = ${true}, bytes = ${VALUES.bytes[0]}, whole = ${5}, ratio = ${null} where id = ${1}`);
  const { moment, huge, flag, bytes } = ROWS[0];
  const changed = { words: hostile, moment, huge, flag, bytes, whole: 5, ratio: null };
  assertEquals(await db.selectOne(all.where(sample.id, isEqualTo(1))), { ...ROWS[1], ...changed });
  assertEquals(await db.selectMany(sql`select id, words from ${sample} where words = ${hostile};`), [{
    id: 1,
    words: hostile,
  }]);
  assertEquals(await db.selectMany(sql`select id from sample where id < ${0}`), []);
  assertEquals(await db.selectOne(sql`select ';x' as a /* ; b */ -- ; c`), { a: ";x" });
  const escaped = t.pick({ postgres: String.raw`E'\';x'`, mysql: String.raw`'\';x'`, sqlite: `''';x'` });
  assertEquals(await db.selectOne(sql.raw(`select ${escaped} as a`)), { a: "';x" });
  for (const first of ["1", escaped]) {
    await assertRejects(
      () => db.execute(sql.raw(`select ${first}; delete from sample where words <> ''`)),
      InvalidSqlError,
      "several",
    );
  }
  await assertRejects(() => db.execute(sql.raw("delete from sample; '")), InvalidSqlError, "several");
  assert(await db.count(all) === ROWS.length);
});

onEveryDriver("a string with escapes hides its semicolons, however long it is", async ({ db, pick }) => {
  const literal = pick({ postgres: "E", mysql: "" }) + String.raw`';''\';${"x".repeat(12e6)};\\'`;
  const first = `select length(${literal}) as size`;
  assertEquals(await db.selectOne(sql.raw(first)), { size: 12e6 + 6 });
  await assertRejects(() => db.execute(sql.raw(`${first}; select ''`)), InvalidSqlError, "several");
}, onServer);

onEveryDriver("a procedure gives its first rows", async ({ db, run }) => {
  await run("create procedure twice (n integer) begin select 2 * n as result; select 0 as other; end");
  for (const call of [sql`call twice(${2})`, sql`call twice(2)`]) {
    assertEquals(await db.selectMany(call), [{ result: 4 }]);
  }
}, ({ dialect }) => dialect === "mysql");

onEveryDriver("a trigger's body may hold statements, whose rows are not counted", async ({ db, run }) => {
  await run(
    "create table a (id integer)",
    "create table b (id integer)",
    "create trigger copy after insert on a for each row begin insert into b values (1); insert into b values (2); end",
  );
  assertEquals((await db.execute(sql`insert into a values (${1})`)).rowsAffected, 1);
}, ({ dialect }) => dialect !== "postgres");

onEveryDriver("cache gives each caller rows of its own, as the database would", async ({ db, run }) => {
  await run("create table kept (at {timestamp}, body {json}, bytes {blob})");
  const kept = table("kept", {
    at: timestamp(),
    body: json(),
    bytes: blob(),
    rawBody: column("body"),
    rawBytes: column("bytes"),
  });
  await db.execute(insertInto(kept).values({ at: new Date(0), body: { list: [1] }, bytes: new Uint8Array([1]) }));
  const query = select(kept.allColumns()).from(kept);
  const fresh = await db.selectMany(query);
  await db.transaction(async (tx) => {
    for (let i = 0; i < 3; i++) {
      const rows = await tx.selectMany(query), [row] = rows;
      assertEquals(rows, fresh);
      row.at.setTime(1);
      row.body.list.push(2);
      row.rawBody.list?.push(2);
      row.bytes[0] = row.rawBytes[0] = 9;
      assert(rows.pop());
    }
  }, { cache: true });
});

onEveryDriver("a signal that is no AbortSignal is refused before anything runs", async (t) => {
  await fill(t);
  const options = { signal: new AbortController() }, wipe = (db) => db.execute(deleteFrom(sample));
  await assertRejects(() => t.db.execute(deleteFrom(sample), options), InvalidValueError, "AbortSignal");
  await assertRejects(() => t.db.transaction(wipe, options), InvalidValueError, "AbortSignal");
  await assertRejects(() => t.db.count(countFrom(sample), options), InvalidValueError, "AbortSignal");
  assertEquals(await t.db.count(countFrom(sample)), ROWS.length);
});
