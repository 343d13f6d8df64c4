/** Each function stands wherever an expression can, with the values that it binds. */
import { assertEquals, assertLessOrEqual, assertRejects } from "@std/assert";
import {
  abs,
  add,
  boolean,
  constant,
  count,
  countFrom,
  dateAdd,
  dateDiff,
  datePart,
  dateTrunc,
  decimal,
  defineFunction,
  divide,
  enumeration,
  floor,
  greatest,
  insertInto,
  integer,
  isBetween,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  json,
  jsonGet,
  jsonSet,
  jsonValue,
  lag,
  least,
  length,
  max,
  min,
  multiply,
  now,
  nullIf,
  readPages,
  replace,
  ResultError,
  round,
  select,
  sql,
  subtract,
  table,
  text,
  timestamp,
  trim,
  UnsupportedFeatureError,
  update,
  value,
  whether,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase, onEveryDriver } = databaseSuite();

const item = table("item", {
  id: integer().primaryKey(),
  n: integer(),
  price: decimal(),
  word: text(),
  at: timestamp(),
  facts: json(),
  done: boolean(),
});

const EARLY = new Date("2024-01-31T10:20:30.400Z"), LATE = new Date("2024-03-01T00:00:00Z");

async function withItems({ db, run }) {
  await run(`create table item (id integer primary key, n integer, price decimal(10, 3), word {text}, at {timestamp},
    facts {json}, done boolean)`);
  const first = { n: -3, price: "1.005", word: " a?b ", at: EARLY, facts: { "a?": 1, s: "x", t: false }, done: false };
  const second = { n: 20, price: "10.000", word: "cd", at: LATE, facts: { "a?": 2, s: "y", t: true }, done: true };
  for (const [id, record] of [first, first, second].entries()) {
    await db.execute(insertInto(item).values({ id, ...record }));
  }
}

/** How to make each expression, the column that can store it, and its smaller value, of two rows, and larger, of one. */
const CASES = [
  [() => whether(item.n, isGreaterThan(0)), "done", false, true],
  [() => dateAdd(item.at, 1, "month"), "at", new Date("2024-02-29T10:20:30.400Z"), new Date("2024-04-01Z")],
  [() => dateTrunc(dateAdd(item.at, 1, "hour"), "week"), "at", new Date("2024-01-29Z"), new Date("2024-02-26Z")],
  [() => dateDiff(item.at, dateAdd(item.at, item.n, "day"), "hour"), "n", -72, 480],
  [() => datePart(item.at, "month"), "n", 1, 3],
  [() => greatest(item.at, new Date("2024-02-01Z")), "at", new Date("2024-02-01Z"), LATE],
  [() => jsonValue(item.facts, ["a?"], integer()), "n", 1, 2],
  [() => jsonValue(item.facts, ["s"], enumeration(["x", "y"])), "word", "x", "y"],
  [() => jsonValue(item.facts, ["t"], boolean()), "done", false, true],
  [() => jsonGet(item.facts, ["a?"]), "facts", 1, 2],
  [() => jsonGet(jsonSet(item.facts, ["z"], item.word), ["z"]), "facts", " a?b ", "cd"],
  [() => nullIf(item.n, 0), "n", -3, 20],
  [() => greatest(item.n, 0), "n", 0, 20],
  [() => least(item.word, "b"), "word", " a?b ", "b"],
  [() => abs(item.n), "n", 3, 20],
  [() => round(item.n, -1), "n", 0, 20],
  [() => subtract(100, multiply(-2, item.n)), "n", 94, 140],
  [() => length(replace(item.word, "c", "123456")), "n", 5, 7],
  [() => trim(item.word), "word", "a?b", "cd"],
  [() => defineFunction("coalesce", integer())(nullIf(item.n, -3), 7), "n", 7, 20],
];

onEveryDriver("each function works in a select list, condition, group, order, subquery and set", async (context) => {
  const { db } = context;
  for (const [make, key, smaller, larger] of CASES) {
    await context.run("drop table if exists item");
    await withItems(context);
    const check = (actual, expected) => assertEquals(actual, expected, `${make}: ${JSON.stringify(actual)}`);
    const ids = select(item.id).from(item);

    check(await db.selectValues(ids.where(make(), isEqualTo(larger))), [2]);
    check(await db.selectValues(ids.where(make(), isIn([smaller])).orderBy(item.id)), [0, 1]);
    check(await db.selectValues(ids.orderBy(make().descending(), item.id)), [2, 0, 1]);
    const groups = select(make().as("made"), count()).from(item).groupBy(make()).orderBy(make());
    check(await db.selectMany(groups), [{ made: smaller, count: 2 }, { made: larger, count: 1 }]);
    check(await db.selectMany(groups.having(make(), isEqualTo(larger))), [{ made: larger, count: 1 }]);
    const derived = select(item.id, make().as("made")).from(item).as("derived");
    check(await db.selectValues(select(derived.id).from(derived).where(derived.made, isEqualTo(larger))), [2]);
    const ofLast = select(make()).from(item).where(item.id, isEqualTo(2));
    check(await db.selectValues(ids.where(make(), isEqualTo(ofLast))), [2]);
    await db.execute(update(item).set({ [key]: make() }).allRows());
    check(await db.selectValues(select(item[key]).from(item).orderBy(item.id)), [smaller, smaller, larger]);
  }
});

onEachDatabase("each function can be a key of pages", async (context) => {
  await withItems(context);
  for (const [make] of CASES.filter(([, key]) => key !== "facts")) {
    const ids = [];
    const query = select(item.id).from(item).orderBy(make().descending(), item.id);
    for await (const rows of readPages(context.db, query, { size: 1 })) ids.push(...rows.map((row) => row.id));
    assertEquals(ids, [2, 0, 1], `${make}`);
  }
});

onEachDatabase("the functions take aggregates and window functions", async (context) => {
  await withItems(context);
  const { db } = context, span = dateDiff(min(item.at), dateAdd(max(item.at), count(), "day"), "day");
  assertEquals(await db.selectValue(select(span).from(item)), 32);
  const sincePrevious = dateDiff(lag(item.at).over({ orderBy: item.id }), item.at, "day");
  assertEquals(await db.selectValues(select(sincePrevious).from(item).orderBy(item.id)), [null, 0, 29]);
  assertEquals(await db.selectValue(select(least(add(max(item.n), 1), count())).from(item)), 3);
});

onEveryDriver("now() is the clock, in a column of any form and a session of any zone", async (context) => {
  const { db } = await context.connect({ poolSize: 1 });
  const zone = context.pick({ postgres: "set time zone 'Asia/Tokyo'", mysql: "set time_zone = '+09:00'" });
  if (zone) await db.execute(sql.raw(zone));
  const forms = {
    own: timestamp().withSqlType("timestamp"),
    iso: timestamp().storedAs("iso"),
    seconds: timestamp().storedAs("epochSeconds"),
    milliseconds: timestamp().storedAs("epochMilliseconds"),
  };
  const stamp = table("stamp", forms), keys = Object.keys(forms);
  await context.run("create table stamp (own {timestamp}, iso {text}, seconds bigint, milliseconds bigint)");
  await db.execute(insertInto(stamp).values(Object.fromEntries(keys.map((key) => [key, now()]))));

  const row = await db.selectOne(select(stamp.allColumns(), now()).from(stamp));
  for (const time of Object.values(row)) assertLessOrEqual(Math.abs(time - Date.now()), 600_000);
  for (const key of keys) {
    const recent = countFrom(stamp).where(stamp[key], isBetween(dateAdd(now(), -10, "minute")).and(now()));
    assertEquals(await db.selectValue(recent), 1, key);
  }
  if (context.dialect === "postgres") await db.execute(sql`reset time zone`);
});

onEachDatabase("times keep their microseconds, and every spelling of one gives the same", async ({ db, run, pick }) => {
  const log = table("log", { at: timestamp() });
  const spelled = pick({ sqlite: ", ('1969-12-31T23:59:59.999999Z'), ('1970-01-01 01:59:59.999999+02:00')" }) ?? "";
  await run("create table log (at {timestamp})", `insert into log values ('1969-12-31 23:59:59.999999')${spelled}`);
  const back = dateAdd(dateAdd(dateAdd(log.at, 7, "millisecond"), 1, "year"), -1, "year");
  const facts = select(
    whether(back, isEqualTo(dateAdd(log.at, 7, "millisecond"))).as("kept"),
    whether(dateTrunc(log.at, "millisecond"), isLessThan(dateAdd(log.at, 0, "day"))).as("cut"),
    datePart(log.at, "second"),
    dateDiff(log.at, new Date(1), "millisecond"),
  ).from(log);
  for (const row of await db.selectMany(facts)) assertEquals(row, { kept: true, cut: true, datePart: 59, dateDiff: 1 });
});

onEachDatabase(
  "plain times and days can be given by value(), and a date meets a timestamp at midnight",
  async ({ db }) => {
    assertEquals(
      await db.selectOne(select(
        dateAdd(value("9999-10-31"), 2, "month").as("day"),
        dateTrunc(value(EARLY), "day").as("time"),
        dateDiff(value("2024-01-01"), value(EARLY), "day").as("days"),
      )),
      { day: "9999-12-31", time: new Date("2024-01-31Z"), days: 30 },
    );
  },
);

onEachDatabase(
  "a time zone has its own days and summer time on PostgreSQL, and is refused elsewhere",
  async (context) => {
    await withItems(context);
    const timeZone = "America/New_York", summer = dateAdd(item.at, 4, "month");
    const query = select(
      dateTrunc(item.at, "month", { timeZone }),
      datePart(item.at, "hour", { timeZone }).as("winter"),
      datePart(summer, "hour", { timeZone }).as("summer"),
    )
      .from(item).where(item.id, isEqualTo(2));
    if (context.dialect !== "postgres") {
      return await assertRejects(
        () => context.db.selectOne(query),
        UnsupportedFeatureError,
        "timeZone",
      );
    }
    assertEquals(await context.db.selectOne(query), {
      dateTrunc: new Date("2024-02-01T05:00Z"),
      winter: 19,
      summer: 20,
    });
  },
);

onEachDatabase("decimals divide, round and compare as numbers", async (context) => {
  await withItems(context);
  const numbers = async (expression) =>
    (await context.db.selectValues(select(expression).from(item).where(item.id, isGreaterThan(0)).orderBy(item.id)))
      .map((each) => each && +each);
  assertEquals(await numbers(divide(item.price, "4.00")), [0.25125, 2.5]);
  assertEquals(await numbers(divide(item.n, constant("8.0"))), [-0.375, 2.5]);
  assertEquals(await numbers(subtract("11", floor(item.price))), [10, 1]);
  assertEquals(await numbers(round(item.price, 2)), [1.01, 10]);
  assertEquals(await numbers(nullIf(item.price, "10")), [1.005, null]);
});

onEachDatabase("a typed fragment is null only where its type says so", async (context) => {
  await withItems(context);
  const later = item.withAlias("later"), size = sql`abs(${later.n})`;
  const read = (expression) =>
    context.db.selectValue(
      select(expression).from(item).leftJoin(later).on(later.id, isGreaterThan(item.id)).where(item.id, isEqualTo(2)),
    );
  assertEquals(await read(size.typedAs(later.n)), null);
  assertEquals(await read(defineFunction("abs", integer())(later.n)), null);
  await assertRejects(() => read(size.typedAs(item.n)), ResultError, "null");
  await assertRejects(() => read(defineFunction("nullif", integer())(item.n, 20)), ResultError, "null");
});
