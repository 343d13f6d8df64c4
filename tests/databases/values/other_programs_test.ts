/** What other programs, and our own release, have stored. */
import { assertEquals, assertNotMatch, assertRejects, assertThrows } from "@std/assert";
import * as lib from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { array, bigint, boolean, caseOf, caseWhen, coalesce, containing, date, decimal, deleteFrom, enumeration } = lib;
const { insertInto, integer, isEqualTo, isGreaterThan, isIn, isLessThan, isLike, isLikeCaseInsensitive, isTrue } = lib;
const { blob, json, max, real, ResultError, select, sql, sum, table, text, timestamp, uuid } = lib;
const { onEachDatabase, onEveryDriver } = databaseSuite();

const on = (wanted) => ({ dialect }) => dialect === wanted;

/** A table `t` of an id and the column `v`, with a row for each of `literals`. `found` gives the ids that match. */
async function holding({ db, run }, type, column, literals) {
  await run(`create table t (id integer primary key, v ${type})`);
  if (literals.length) await run(`insert into t values ${literals.map((each, at) => `(${at + 1}, ${each})`)}`);
  const t = table("t", { id: integer().primaryKey(), v: column }), ids = select(t.id).from(t).orderBy(t.id);
  const found = (condition, subject = t.v) => db.selectValues(ids.where(subject, condition));
  return { t, found, read: (value = t.v) => db.selectValues(select(value).from(t).orderBy(t.id)) };
}

onEveryDriver("a Date that was read finds its own row among those of its millisecond", async (context) => {
  const clocks = ["'2024-03-01 10:00:00.123999'", "'2024-03-01 10:00:00.123'"];
  const { t, found, read } = await holding(context, "{timestamp}", timestamp(), clocks);
  const [exact, whole] = await read();
  assertEquals(exact, new Date("2024-03-01T10:00:00.123Z"));
  assertEquals([await found(isEqualTo(exact)), await found(isEqualTo(whole))], [[1], [2]]);
  assertEquals(await found(isEqualTo(structuredClone(exact))), [2]);
  await context.db.execute(insertInto(t).values({ id: 3, v: exact }));
  assertEquals(await found(isGreaterThan(whole)), [1, 3]);
  exact.setTime(+exact - 1000);
  await context.db.execute(insertInto(t).values({ id: 4, v: exact }));
  assertEquals(await found(isEqualTo(new Date(+exact))), [4]);
});

onEveryDriver(
  "values are stored, and found, as they were before there were stored forms",
  async ({ db, run, pick }) => {
    await run("create table t (at {timestamp}, whole {timestamp}, day date, sold boolean, body {json})");
    const literals = `'2024-03-01 10:00:00.250', '2024-03-01 10:00:00', '2024-03-01', true, '{"a":[1,"é"]}'`;
    await run(`insert into t values (${literals})`);
    const t = table("t", { at: timestamp(), whole: timestamp(), day: date(), sold: boolean(), body: json() });
    const at = new Date("2024-03-01T10:00:00.250Z"), whole = new Date("2024-03-01T10:00:00Z");
    const row = { at, whole, day: "2024-03-01", sold: true, body: { a: [1, "é"] } };
    await db.execute(insertInto(t).values(row));
    assertEquals(await db.selectMany(select(t.allColumns()).from(t).where(lib.byExample(t, row))), [row, row]);
    const same = pick({ postgres: "is not distinct from", mysql: "=", sqlite: "is" });
    assertEquals(
      (await db.selectMany(sql.raw(`select day from t where (at, whole, day, sold, body) ${same} (${literals})`)))
        .length,
      2,
    );
  },
);

for (const type of ["datetime", "text"]) {
  onEveryDriver(`a count in a ${type} column is before no time, and says how to read it`, async (context) => {
    const { t, found, read } = await holding(context, type, timestamp(), ["'1709287200000'"]);
    const asDay = table("t", { v: date() }).v.qualifiedWith("t"), y2k = new Date("2000-01-01");
    for (
      const condition of [isLessThan(y2k), isLessThan(lib.now()), lib.isNotBetween(y2k).and(y2k), lib.isNotEqualTo(y2k)]
    ) {
      assertEquals((await context.db.execute(deleteFrom(t).where(t.v, condition))).rowsAffected, 0);
    }
    assertEquals(await found(isLessThan("2000-01-01"), asDay), []);
    await assertRejects(read, ResultError, 'timestamp().storedAs("epochMilliseconds")');
  }, on("sqlite"));
}

onEachDatabase("SQLite finds a bare timestamp through its index", async (context) => {
  const { t } = await holding(context, "datetime", timestamp(), []), at = new Date(1e12);
  await context.run("create index by_time on t (v)");
  const given = lib.valuesTable("given", { v: t.v }, [{ v: at }]), ids = select(t.id).from(t);
  const many = Array.from({ length: 300 }, (_, i) => new Date(+at + i));
  const queries = [
    ...[isEqualTo(at), isIn(at, at), isIn(many)].map((condition) => ids.where(t.v, condition).orderBy(t.id)),
    ...[isGreaterThan(at), isLessThan(at), lib.isBetween(at).and(at), isGreaterThan(lib.now())].map((condition) =>
      ids.where(t.v, condition).orderBy(t.v).limit(5)
    ),
    select(t.id).from(given).join(t).on(given.v, isEqualTo(t.v)),
  ];
  for (const query of queries) {
    const { sql, values } = query.render(context.strategy);
    const plan = context.handle.prepare("explain query plan " + sql).all(...values).map((step) => step.detail);
    assertNotMatch(plan.join("\n"), /^SCAN t\b/m, sql);
  }
}, ({ place }) => place === "sqlite");

onEveryDriver("a computed decimal compares by number through a derived table", async (context) => {
  const { t } = await holding(context, "{decimal}", decimal(), ["'10.00'", "'4.50'"]);
  const totals = select(t.id, sum(t.v).as("total"), max(t.v).as("most")).from(t).groupBy(t.id).as("totals");
  const found = (subject, condition) =>
    context.db.selectValues(select(totals.id).from(totals).where(subject, condition));
  assertEquals(await found(totals.total, isLessThan("5.00")), [2]);
  assertEquals(await found(totals.most, isLessThan(5)), [2]);
  assertEquals(await found(totals.most, isIn("10", 7)), [1]);
  assertEquals(await found(totals.most, isLessThan(lib.add(totals.id, 4))), [2]);
});

onEveryDriver("no number is too large to compare with", async (context) => {
  await context.run(
    "create table t (id integer, small smallint, big bigint, float4_ float4)",
    "insert into t values (1, 7, 7, 0.5)",
  );
  const t = table("t", {
    id: integer(),
    small: integer(),
    big: bigint(),
    float: real("float4_"),
    wide: bigint("small"),
  });
  const cases = [[t.small, 7, 99_999], [t.small, 7, 2 ** 40], [t.big, 7n, 10n ** 30n], [t.wide, 7n, 2n ** 40n], [
    t.float,
    0.5,
    1e300,
  ]];
  for (const [column, held, large] of cases) {
    const count = (condition) => context.db.count(select(t.id).from(t).where(column, condition));
    const conditions = [
      isEqualTo(large),
      isLessThan(large),
      isIn(large, held),
      lib.isBetween(-large).and(large),
      lib.isDistinctFrom(large),
    ];
    assertEquals(await Promise.all(conditions.map(count)), [0, 1, 1, 1, 1], `${large}`);
  }
});

onEveryDriver("case-insensitive conditions fold all of Unicode, and patterns may be long", async (context) => {
  const russian = "Съешь же ещё этих мягких французских булок, да выпей чаю", long = "100% of A_B \\ ".repeat(5);
  const { t, found } = await holding(context, "{text}", text(), []);
  const texts = ["Élan", "elan", "ÉLAN VITAL", russian.toUpperCase(), `x${long}y`, long];
  await context.db.execute(insertInto(t).values(texts.map((v, at) => ({ id: at + 1, v }))));
  assertEquals(await found(isLikeCaseInsensitive("élan")), [1]);
  assertEquals(await found(isLikeCaseInsensitive("ÉL_N%")), [1, 3]);
  assertEquals(await found(lib.isNotLikeCaseInsensitive("é%")), [2, 4, 5, 6]);
  assertEquals(await found(lib.isInCaseInsensitive("élan Vital", russian)), [3, 4]);
  assertEquals(await found(isLikeCaseInsensitive(containing(russian.slice(1)))), [4]);
  assertEquals(await found(isLike(containing(long))), [5, 6]);
  assertEquals(await found(isLike(lib.startingWith(long))), [6]);
  assertEquals(await found(lib.isNotLike(lib.endingWith(long + "y"))), [1, 2, 3, 4, 6]);
  assertEquals(await found(isLikeCaseInsensitive(containing(long.toLowerCase()).slice(1, -1))), [6]);
}, ({ place }) => place !== "pglite");

onEveryDriver("citext, char(n) and inet match patterns as they read", async ({ db, run }) => {
  await run("create extension if not exists citext", "create table t (mail citext, code char(4), host inet)");
  await run("insert into t values ('Ann@Example.test', 'ab', '10.0.0.1')");
  const typed = (type) => text().withSqlType(type);
  const t = table("t", { mail: typed("citext"), code: typed("char(4)"), host: typed("inet") });
  assertEquals((await db.execute(deleteFrom(t).where(t.mail, lib.isNotLike("%@example.test")))).rowsAffected, 0);
  for (const [key, read] of Object.entries(await db.selectOne(select(t.allColumns()).from(t)))) {
    for (
      const condition of [isLike(read), isLikeCaseInsensitive(read), lib.isInCaseInsensitive(read), isEqualTo(read)]
    ) {
      assertEquals(await db.count(select(t.code).from(t).where(t[key], condition)), 1, `${key} ${condition.operator}`);
    }
  }
}, ({ place }) => place === "postgres");

onEveryDriver("the first and last instants read in any session's zone", async ({ connect }) => {
  const { db } = await connect({ poolSize: 1 }), t = table("t", { at: timestamp() });
  const ends = [new Date("0001-01-01T00:00:00Z"), new Date("9999-12-31T23:59:59Z")];
  await db.execute(sql`create table t (at timestamptz)`);
  await db.execute(insertInto(t).values(ends.map((at) => ({ at }))));
  for (const zone of ["Asia/Tokyo", "America/New_York"]) {
    await db.execute(sql.raw(`set time zone '${zone}'`));
    assertEquals(await db.selectValues(select(t.at).from(t).orderBy(t.at)), ends);
  }
  await db.execute(sql`reset time zone`);
}, on("postgres"));

onEveryDriver("a json column keeps the order of its keys", async (context) => {
  const { t, read } = await holding(context, "json", json(), []);
  await context.db.execute(insertInto(t).values({ id: 1, v: { title: 1, by: 2, a: 3 } }));
  assertEquals(Object.keys((await read())[0]), ["title", "by", "a"]);
});

onEveryDriver("a bit reads as a boolean through any expression", async (context) => {
  const { t, found, read } = await holding(context, "bit(1)", boolean().withSqlType("bit(1)"), ["b'1'"]);
  const chosen = caseWhen(t.id, isEqualTo(1)).then(t.v).end();
  for (const each of [t.v, coalesce(t.v, false), chosen, lib.subQuery(select(max(t.v)).from(t))]) {
    assertEquals([await read(each), await found(isTrue(), each)], [[true], [1]], each.name);
  }
}, ({ dialect }) => dialect !== "sqlite");

onEveryDriver("a value is cut to the column's precision, and not rounded", async (context) => {
  const type = context.pick({ postgres: "timestamptz(0)", mysql: "datetime(0)" });
  const { t, read } = await holding(context, type, timestamp().withSqlType(type), []);
  await context.db.execute(insertInto(t).values({ id: 1, v: new Date("2024-12-31T23:59:59.999Z") }));
  assertEquals(await read(), [new Date("2024-12-31T23:59:59Z")]);
}, ({ dialect }) => dialect !== "sqlite");

onEveryDriver("an enumeration takes patterns, and other text beside it", async (context) => {
  const type = context.pick({ postgres: "rating", mysql: "enum('G', 'PG')", sqlite: "text" });
  if (context.dialect === "postgres") await context.run("create type rating as enum ('G', 'PG')");
  const { t, found, read } = await holding(context, type, enumeration(["G", "PG"]).nullable(), ["'PG'", "null"]);
  assertEquals([await found(isLike("P%")), await found(lib.isInCaseInsensitive("pg"))], [[1], [1]]);
  assertEquals([await read(coalesce(t.v, "G")), await read(coalesce(t.v, "unrated"))], [["PG", "G"], [
    "PG",
    "unrated",
  ]]);
  assertEquals(await read(lib.lower(t.v)), ["pg", null]);
  assertEquals(await read(caseOf(t.v).when("G", lib.isNull()).then("any").else(t.v).end()), ["PG", "any"]);
  await context.db.execute(
    insertInto(t).set(t.id).toValue(3).set(t.v).toValue(caseOf(lib.value(1)).when(1).then("G").end()),
  );
  assertEquals(await found(isEqualTo("G")), [3]);
});

onEachDatabase("a value that cannot be read names the declaration that would read it", async ({ db }) => {
  const advice = [
    [timestamp(), "1709287200", 'storedAs("epochSeconds")'],
    [timestamp().storedAs("epochSeconds"), "1709287200000", 'storedAs("epochMilliseconds")'],
    [timestamp().storedAs("epochSeconds"), "'2024-03-01 10:00:00'", "leave out storedAs"],
    [timestamp(), "'0000-00-00 00:00:00'", "text()"],
    [date(), "'2024-03-01 10:00:00'", "timestamp()"],
    [boolean(), "'Y'", "storedAs"],
    [integer(), "1.5", "real() or decimal()"],
    [integer(), "'9007199254740993'", "bigint()"],
    [enumeration(["G"]), "'PG'", "add its label"],
    [array(integer()), "'[1, null]'", "items nullable()"],
    [array(integer()), "'[1.5]'", "real()"],
    [array(integer()), "'[[1]]'", "json()"],
    [json(), "'nope'", "text()"],
  ];
  for (const [column, literal, wanted] of advice) {
    await assertRejects(() => db.selectValue(select(sql.raw(literal).typedAs(column))), ResultError, wanted);
  }
});

onEachDatabase("a wrong declaration, or a value that does not fit one, is refused", ({ strategy }) => {
  const declarations = [
    () => enumeration([]),
    () => array(json()),
    () => array(array(text())),
    () => timestamp().storedAs("toString"),
    () => boolean().storedAs("Y", "Y"),
    () => text().storedAs("iso"),
    () => text().withSqlType("text); drop table t"),
  ];
  for (const declare of declarations) assertThrows(declare, lib.InvalidSqlError);
  const unfit = [[enumeration(["G"]), "g"], [uuid(), "1"], [array(text()), [null]], [array(integer()), Array(1)], [
    array(text()),
    "a",
  ]];
  for (const [v, given] of unfit) {
    assertThrows(
      () => insertInto(table("t", { v })).values({ v: given }).render(strategy),
      lib.InvalidValueError,
      "t.v",
    );
  }
});

onEveryDriver("a converter's own stored form is compared as it is", async ({ db, run }) => {
  await run(
    "create table t (sold char(1), day integer, at bigint)",
    "insert into t values ('Y', 20240301, 1709287200000)",
  );
  const t = table("t", {
    sold: boolean().withParameterTypeConverter((sold) => sold ? "Y" : "N"),
    day: date().withParameterTypeConverter((day) => Number(day.replaceAll("-", ""))),
    at: timestamp().withParameterTypeConverter(Number),
  });
  const count = (column, condition) => db.count(lib.countFrom(t).where(column, condition));
  assertEquals([await count(t.sold, isTrue()), await count(t.sold, lib.isFalse())], [1, 0]);
  assertEquals(await count(t.day, lib.isBetween("2024-03-01").and("2024-03-01")), 1);
  assertEquals(await count(t.at, isIn(Array.from({ length: 300 }, (_, i) => new Date(1709287200000 + i)))), 1);
});

onEveryDriver("a value beside what is computed from a MySQL float keeps its digits", async (context) => {
  const { t } = await holding(context, "float", lib.real().withSqlType("float").nullable(), ["null"]);
  const noDouble = lib.divide(t.id, lib.nullIf(t.id, t.id));
  for (const computed of [lib.sum(t.v), lib.avg(t.v), lib.multiply(t.v, 2), lib.abs(t.v), coalesce(t.v, noDouble)]) {
    assertEquals(await context.db.selectValue(select(coalesce(computed, 123456789.1)).from(t)), 123456789.1);
  }
}, on("mysql"));

onEveryDriver("MySQL's bits are found by their bytes", async (context) => {
  const { found, read } = await holding(context, "bit(12)", blob().withSqlType("bit(12)"), ["b'100000001'", "b'1'"]);
  const [bits] = await read();
  assertEquals([await found(isEqualTo(bits)), await found(lib.isNotIn([bits]))], [[1], [2]]);
}, on("mysql"));

onEveryDriver("MySQL's bits meet a value as a number in a coalesce", async (context) => {
  const bits = lib.blob().withSqlType("bit(16)").nullable(), five = Uint8Array.of(0, 5), other = Uint8Array.of(1, 2);
  const { t, found, read } = await holding(context, "bit(16)", bits, [5, "null"]), filled = coalesce(t.v, other);
  assertEquals([await found(isEqualTo(five), filled), await found(isEqualTo(other), filled)], [[1], [2]]);
  await context.db.execute(lib.update(t).set({ v: filled }).where(t.id, isIn(1, 2)));
  assertEquals(await read(), [five, other]);
}, on("mysql"));

onEveryDriver("an array is read whole, though an item has millions of characters", async (context) => {
  const { pick } = context, long = "a 1".repeat(3_000_000);
  const stored = pick({
    postgres: "array[repeat('a 1', 3000000), 'b']",
    mysql: "json_array(repeat('a 1', 3000000), 'b')",
    sqlite: "json_array(replace(hex(zeroblob(3000000)), '00', 'a 1'), 'b')",
  });
  const type = pick({ postgres: "text[]", mysql: "json", sqlite: "text" });
  const { read } = await holding(context, type, array(text()), [stored]);
  const [items] = await read();
  assertEquals(items.map((item) => item === long || item.slice(0, 9)), [true, "b"]);
});
