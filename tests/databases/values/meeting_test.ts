/** Expressions that hold the same values in different stored forms, or zones, mean the same where they meet. */
import { assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { boolean, caseWhen, coalesce, insertInto, integer, isEqualTo, isGreaterThan, isIn, isLessThan } = lib;
const { isNotDistinctFrom, select, sql, table, text, timestamp, update, value } = lib;
const { onEachDatabase } = databaseSuite();

const EARLY = new Date("1969-07-20T20:17:40Z"), LATE = new Date("2024-03-01T10:00:00Z");

const t = table("t", {
  id: integer(),
  bare: timestamp().nullable(),
  zoneless: timestamp().withSqlType("timestamp(3)").nullable(),
  iso: timestamp().storedAs("iso").nullable(),
  micro: timestamp().storedAs("sqlMicroseconds").nullable(),
  zoned: timestamp().storedAs("anyOffset").nullable(),
  seconds: timestamp().storedAs("epochSeconds").nullable(),
  millis: timestamp().storedAs("epochMilliseconds").nullable(),
  truth: boolean().nullable(),
  letter: boolean().storedAs("J", "N").nullable(),
});
const TIMES = [t.bare, t.zoneless, t.iso, t.micro, t.zoned, t.seconds, t.millis];
const PAIRS = [
  ...TIMES.flatMap((a) => TIMES.map((b) => [a, b, [EARLY, LATE]])),
  [t.truth, t.letter, [false, true]],
  [t.letter, t.truth, [false, true]],
];
const ids = select(t.id).from(t).orderBy(t.id);

/** A session far from UTC, whose rows 1 and 2 hold the early and the late value in every column. */
async function open({ connect, dialect, pick }) {
  const { db } = await connect({ poolSize: 1 }), run = (text) => db.execute(sql.raw(text));
  if (dialect !== "sqlite") await run(dialect === "mysql" ? "set time_zone = '+09:00'" : "set time zone 'Asia/Tokyo'");
  const own = pick({
    postgres: "bare timestamptz, zoneless timestamp(3)",
    mysql: "bare datetime(6), zoneless datetime(3)",
    sqlite: "bare datetime, zoneless datetime",
  });
  await run(`create table t (id integer, ${own}, iso varchar(40), micro varchar(40), zoned varchar(40), seconds bigint,
    millis bigint, truth boolean, letter char(1))`);
  const row = (id, time, truth) => ({
    id,
    truth,
    letter: truth,
    ...Object.fromEntries(TIMES.map((c) => [c.key, time])),
  });
  await db.execute(insertInto(t).values([row(1, EARLY, false), row(2, LATE, true)]));
  return { db, run };
}

onEachDatabase("two forms compare, coalesce and unite by their values", async (context) => {
  const { db, run } = await open(context);
  await run("update t set zoned = '2024-03-01 19:00:00+09:00' where id = 2");
  const other = t.withAlias("other");
  for (const [a, b, values] of PAIRS) {
    const about = `${a.name} and ${b.name}`, found = (condition) => db.selectValues(ids.where(a, condition));
    const late = select(other[b.key]).from(other).where(other.id, isEqualTo(2));
    assertEquals(await found(isEqualTo(b)), [1, 2], about);
    assertEquals(await found(isNotDistinctFrom(b)), [1, 2], about);
    assertEquals(await found(isGreaterThan(b)), [], about);
    assertEquals(await found(isEqualTo(late)), [2], about);
    assertEquals(await found(isLessThan(late)), [1], about);
    if (b !== t.zoned) assertEquals(await found(isIn(late)), [2], about);

    const none = caseWhen(t.id, isEqualTo(0)).then(a).end();
    const chosen = select(coalesce(none, b), caseWhen(t.id, isEqualTo(1)).then(a).else(b).end()).from(t).orderBy(t.id);
    assertEquals(await db.selectMany(chosen), values.map((each) => ({ coalesce: each, case: each })), about);
    const union = select(t.id, a).from(t).unionAll(select(t.id, b).from(t)).orderBy(t.id);
    assertEquals((await db.selectMany(union)).map((row) => row[a.key]), values.flatMap((each) => [each, each]), about);
  }
});

onEachDatabase("a value that is copied between two forms is stored in its new column's", async (context) => {
  const { db, run } = await open(context);
  for (const [a, b, [, late]] of PAIRS) {
    await db.execute(
      insertInto(t).withColumnList(t.id, a).withSelectStatement(
        select(value(3), b).from(t).where(t.id, isEqualTo(2)),
      ),
    );
    await db.execute(insertInto(t).values({ id: 4, [b.key]: late }));
    await db.execute(update(t).set(a).equalTo(b).where(t.id, isEqualTo(4)));
    const cell = sql`cast(${a} as char(40))`.typedAs(text());
    const [own, ...copies] = await db.selectValues(select(cell).from(t).where(t.id, isGreaterThan(1)).orderBy(t.id));
    assertEquals(copies, [own, own], `${b.name} into ${a.name}`);
    await run("delete from t where id > 2");
  }
});

onEachDatabase("a CASE of plain times is compared and stored in every form", async (context) => {
  const { db } = await open(context);
  const byId = caseWhen(t.id, isEqualTo(1)).then(EARLY).else(LATE).end();
  const justAfter = caseWhen(value(1), isEqualTo(1)).then(new Date(+LATE + 900)).else(EARLY).end();
  assertEquals(await db.selectValues(ids.where(byId, isGreaterThan(EARLY))), [2]);
  for (const column of [...TIMES, table("t", { zoneless: timestamp() }).zoneless.qualifiedWith("t")]) {
    assertEquals(await db.selectValues(ids.where(column, isEqualTo(byId))), [1, 2], column.name);
    assertEquals(await db.selectValues(ids.where(byId, isEqualTo(column))), [1, 2], column.name);
    assertEquals(await db.selectValues(ids.where(column, isEqualTo(value(LATE)))), [2], column.name);
  }
  for (const column of TIMES) {
    await db.execute(insertInto(t).set(t.id).toValue(3).set(column).toValue(justAfter));
    await db.execute(update(t).set(column).equalTo(justAfter).where(t.id, isEqualTo(2)));
    const kept = column === t.seconds ? LATE : new Date(+LATE + 900);
    assertEquals(await db.selectValues(ids.where(column, isEqualTo(kept))), [2, 3], column.name);
  }
});

onEachDatabase("a conversion keeps microseconds, and a column that cannot hold them rounds down", async (context) => {
  const { db, run } = await open(context);
  await run("update t set zoned = '1969-12-31 18:29:59.999999-05:30' where id = 1");
  await run("update t set zoned = '2024-03-01T12:00:00.100001+02' where id = 2");
  const exact = await db.selectValues(select(t.zoned).from(t).orderBy(t.id));
  for (const column of TIMES.filter((each) => each !== t.zoned)) {
    await db.execute(update(t).set(column).equalTo(t.zoned));
    const unit = column === t.seconds ? 1000 : 1;
    const isCut = column === t.seconds || column === t.millis || column === t.zoneless && context.dialect !== "sqlite";
    const kept = exact.map((time) => isCut ? new Date(Math.floor(time / unit) * unit) : time);
    assertEquals(await db.selectValues(ids.where(column, isIn(kept))), [1, 2], column.name);
    assertEquals(await db.selectValues(ids.where(column, isLessThan(t.zoned))), isCut ? [1, 2] : [], column.name);
  }
});
