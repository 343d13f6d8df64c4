import { assert, assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import {
  countFrom,
  deleteFrom,
  generateTables,
  insertInto,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLessThan,
  isTrue,
  ResultError,
  sql,
  table,
  timestamp,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { declarationOf, generate, rowsOf } from "./support.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const sqlite = (target) => target.dialect === "sqlite";

const TEN = new Date("2024-03-01T10:00:00Z"), ELEVEN = new Date("2024-03-01T11:00:00Z");

/** Makes the table `t` anew, with these SQL values in its column `v`. */
async function holding({ db, run }, type, values) {
  await run("drop table if exists t", `create table t (v ${type})`);
  if (values.length) await run(`insert into t values (${values.join("), (")})`);
  const { body, tables: { t } } = await generate(db);
  return { t, body, declared: declarationOf(body, "v") };
}

const stored = async (db) => (await db.selectMany(sql`select quote(v) as v from t order by rowid`)).map((row) => row.v);

onEveryDriver("a generated timestamp finds SQLite's rows, and writes the form that they have", async (context) => {
  const { db } = context;
  const cases = [
    ["1709287200", "epochSeconds", "1709290800"],
    ["1709287200000", "epochMilliseconds", "1709290800000"],
    ["'2024-03-01 10:00:00'", undefined, "'2024-03-01 11:00:00'"],
    ["'2024-03-01 10:00:00.000000'", "sqlMicroseconds", "'2024-03-01 11:00:00.000000'"],
    ["'2024-03-01T10:00:00.000Z'", "iso", "'2024-03-01T11:00:00.000Z'"],
    ["'2024-03-01T10:00:00+00:00'", "iso", "'2024-03-01T11:00:00.000Z'"],
    ["'2024-03-01 10:00:00.000 +00:00'", undefined, "'2024-03-01 11:00:00'"],
    ["'2024-03-01 12:00:00+02:00'", "anyOffset", "'2024-03-01T11:00:00.000Z'"],
  ];
  for (const [value, form, written] of cases) {
    const { t, body, declared } = await holding(context, "datetime", [value, "null"]);
    assertEquals(declared, form ? `timestamp().storedAs("${form}")` : "timestamp()", value);
    assert(!body.includes("/**"), body);
    assertEquals(await rowsOf(db, t), [{ v: TEN }, { v: null }]);
    const count = (condition) => db.count(countFrom(t).where(t.v, condition(TEN)));
    assertEquals([await count(isEqualTo), await count(isLessThan), await count(isGreaterThan)], [1, 0, 0], value);
    await db.execute(deleteFrom(t).where(t.v, isLessThan(new Date("2000-01-01"))));
    await db.execute(insertInto(t).values({ v: ELEVEN }));
    assertEquals(await stored(db), [value, "NULL", written]);
  }
}, sqlite);

onEveryDriver("a generated boolean finds SQLite's rows, and writes the form that they have", async (context) => {
  const { db } = context;
  for (
    const [yes, no] of [["1", "0"], ["-1", "0"], ["'t'", "'f'"], ["'Y'", "'N'"], ["'True'", "'False'"], [
      "'yes'",
      "'no'",
    ]]
  ) {
    const { t } = await holding(context, "boolean", [yes]);
    await db.execute(insertInto(t).values([{ v: false }, { v: true }]));
    assertEquals(await stored(db), [yes, no, yes]);
    assertEquals(await db.count(countFrom(t).where(t.v, isTrue())), 2);
  }
}, sqlite);

onEachDatabase("values that look unlike each other may still be one form", async (context) => {
  const cases = [
    ["datetime", ["'2024-03-01 10:00:00'", "'2024-03-01 10:00:00.120000'"], "timestamp()"],
    ["datetime", ["'2024-01-01 10:00:00+00:00'", "'2024-07-01 10:00:00+01:00'"], 'timestamp().storedAs("anyOffset")'],
    ["datetime", [0, 1709287200000], 'timestamp().storedAs("epochMilliseconds")'],
    ["datetime", [86400000, -86400000, 315532800000], 'timestamp().storedAs("epochMilliseconds")'],
    ["datetime", [0, 1709287200, 253402300799], 'timestamp().storedAs("epochSeconds")'],
    [
      "datetime",
      [1709287200, 1709287200.123456],
      'timestamp().withSqlType("double precision").storedAs("epochSeconds")',
    ],
    ["date", ["'2024-03-01'"], "date()"],
    ["date", [1709251200000], 'timestamp().storedAs("epochMilliseconds")'],
    ["date", ["'2024-03-01 10:00:00'"], "timestamp()"],
  ];
  for (const [type, values, expected] of cases) {
    const { t, body, declared } = await holding(context, type, values);
    assertEquals([declared, body.includes("/**")], [expected, false], `${values}`);
    for (const { v } of await rowsOf(context.db, t)) {
      assertEquals(await context.db.count(countFrom(t).where(t.v, isEqualTo(v))), 1, `${values}`);
    }
  }
}, sqlite);

onEachDatabase("a column of mixed forms has the commonest, and a comment", async (context) => {
  const cases = [
    ["datetime", [1709287200000, 1709287200001, "'2024-03-01 10:00:00'"], '"epochMilliseconds"', "epoch milliseconds"],
    ["datetime", [1709287200, 1709287201, 1709287200000], '"epochSeconds"', "epoch milliseconds, epoch seconds"],
    [
      "datetime",
      ["'2024-03-01 10:00:00'", "'2024-03-01 11:00:00'", "'2024-03-01 10:00+02:00'"],
      '"anyOffset"',
      "offset",
    ],
    ["datetime", ["'2024-03-01T10:00:00.000Z'", "''", "x'ff00'"], '"iso"', "ISO text, values that cannot be read"],
    ["boolean", ["'t'", "'f'", 1], '"t", "f"', "'t'/'f', 1/0"],
  ];
  for (const [type, values, form, named] of cases) {
    const { body, declared } = await holding(context, type, values);
    assertStringIncludes(declared, `.storedAs(${form})`);
    assertStringIncludes(/\/\*\* Holds mixed forms: (.*)/.exec(body)[1], named);
  }
  for (const value of [2460370.5, 1709287200000000, "'03/01/2024'"]) {
    const { body, declared } = await holding(context, "datetime", [value]);
    assertEquals(declared, "column<unknown>()");
    assertStringIncludes(body, "/** Holds values that timestamp() cannot read. */");
  }
}, sqlite);

onEachDatabase("the sample is bounded, is taken at both ends, and passes over nulls", async ({ db, run, connect }) => {
  const numbers = "with recursive n (i) as (select 1 union all select i + 1 from n where i < 5000)";
  await run(
    "create table log (at datetime, rare datetime)",
    `${numbers} insert into log select iif(i < 4990, 1709287200, '2024-03-01 10:00:00'), iif(i = 2500, 1709287200, null) from n`,
    "create table keyed (id integer primary key, stamp datetime) without rowid",
    "insert into keyed select rowid, at from log",
    "create view recent as select rare as seen from log",
  );
  const { body } = await generate(db);
  assertEquals(body.match(/Holds mixed forms/g).length, 2);
  for (const key of ["at", "rare", "stamp", "seen"]) {
    assertEquals(declarationOf(body, key), 'timestamp().storedAs("epochSeconds")');
  }

  const counts = [];
  await generateTables((await connect({ onQuery: (event) => counts.push(event.rowCount) })).db);
  assertEquals(Math.max(...counts), 500);
}, sqlite);

onEachDatabase("an empty column takes the form of its default", async (context) => {
  const declared = async (type) => (await holding(context, type, [])).declared;
  assertEquals(await declared("boolean default 'f'"), 'boolean().storedAs("t", "f")');
  assertEquals(await declared("boolean default 'unknown'"), "boolean()");
  assertEquals(await declared("datetime default (unixepoch())"), 'timestamp().storedAs("epochSeconds")');
  assertEquals(
    await declared("datetime default (strftime('%s', 'now') * 1000)"),
    'timestamp().storedAs("epochMilliseconds")',
  );
  assertEquals(await declared("datetime default current_timestamp"), "timestamp()");
}, sqlite);

/** Fills tables with awkward names, generates their source, and empties them. */
async function sourceOfEmptied({ db, run }) {
  await run(
    `create table "it's ""a"".b" ("made\nat" datetime, "storedAs" boolean, plain datetime default (unixepoch()), born date)`,
    `insert into "it's ""a"".b" values (1709287200000, 'Y', '2024-03-01 10:00:00', 1709287200)`,
    "create table größe (größe datetime, odd datetime, flag boolean, fine datetime)",
    "insert into größe values ('2024-03-01T10:00:00.000Z', 1.5, -1, 1709287200.5), (1709287200, 2.5, 0, null)",
  );
  const source = await generateTables(db);
  await run(`delete from "it's ""a"".b"`, "delete from größe");
  return source;
}

onEveryDriver("with no rows to sample, the previous source is generated again", async (context) => {
  const previous = await sourceOfEmptied(context);
  assert(await generateTables(context.db) !== previous);
  assertEquals(await generateTables(context.db, { previous }), previous);
}, sqlite);

onEachDatabase("the previous source is read however it was saved or formatted", async (context) => {
  const source = await sourceOfEmptied(context);
  const variants = [
    "\ufeff" + source.replaceAll("\n", "\r\n"),
    source.replaceAll("\n", "\r"),
    source.replaceAll("  ", "\t").replaceAll(";\n", "\n").replaceAll(",\n}", "\n}"),
    source.replace(/storedAs\("(\w+)"\)/g, "storedAs(\n'$1',\n)").replaceAll(").", ")\n    ."),
    source.replaceAll("/** ", "/**\n   * ").replaceAll(". Store", ".\n   * Store"),
    source + '// table("größe", { größe: timestamp() })\n',
  ];
  for (const previous of variants) assertEquals(await generateTables(context.db, { previous }), source);
  const damaged = source.replaceAll("ö", "\ufffd");
  await assertRejects(() => generateTables(context.db, { previous: damaged }), InvalidValueError, "UTF-8");
}, sqlite);

onEachDatabase("rows and a changed type both outweigh the previous source", async ({ db, run }) => {
  await run("create table t (a datetime, b boolean, c datetime, d datetime)", "insert into t (a) values (1709287200)");
  const previous = `export const t = table("t", {
    a: timestamp().storedAs("iso"), b: timestamp().storedAs("iso"), c: text(), d: timestamp().storedAs("io") });`;
  const { body } = await generate(db, { previous });
  const expected = ['timestamp().storedAs("epochSeconds")', "boolean()", "timestamp()", "timestamp()"];
  assertEquals([..."abcd"].map((key) => declarationOf(body, key)), expected);
}, sqlite);

onEachDatabase("a Julian day or a date's digits are not taken for a count since 1970", async (context) => {
  for (
    const [value, maker] of [[2460370.5, "real"], [2460371, "integer"], [20240301, "integer"], [
      20240301100000,
      "integer",
    ]]
  ) {
    const { declared } = await holding(context, "datetime", [value]);
    assertEquals(declared, "column<unknown>()", `${value}`);
    await assertRejects(() => rowsOf(context.db, table("t", { v: timestamp() })), ResultError, `declare it ${maker}()`);
  }
}, sqlite);
