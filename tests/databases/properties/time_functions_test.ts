import { assertEquals } from "@std/assert";
import {
  countFrom,
  date,
  dateAdd,
  dateDiff,
  datePart,
  dateTrunc,
  integer,
  isEqualTo,
  isLessThan,
  select,
  table,
  timestamp,
  update,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { farFromUtc, stored, unlessNull } from "./functions.ts";

const { onEachDatabase } = databaseSuite();

const LENGTHS = { millisecond: 1, second: 1e3, minute: 6e4, hour: 36e5, day: 864e5, week: 6048e5 };
const FIXED = Object.keys(LENGTHS), CLOCK = FIXED.slice(0, 4);

function utc(year, month, day) {
  return new Date(new Date(0).setUTCFullYear(year, month, day));
}

function added(time, amount, unit) {
  if (unit in LENGTHS) return new Date(+time + amount * LENGTHS[unit]);
  const year = time.getUTCFullYear(), month = time.getUTCMonth() + amount * (unit === "year" ? 12 : 1);
  const day = Math.min(time.getUTCDate(), utc(year, month + 1, 0).getUTCDate());
  return new Date(+utc(year, month, day) + (time - truncated(time, "day")));
}

function truncated(time, unit) {
  if (unit === "week") return added(truncated(time, "day"), 1 - PARTS.dayOfWeek(time), "day");
  if (unit in LENGTHS) return new Date(Math.floor(time / LENGTHS[unit]) * LENGTHS[unit]);
  const month = time.getUTCMonth(), months = { month: 1, quarter: 3, year: 12 }[unit];
  return utc(time.getUTCFullYear(), month - month % months, 1);
}

const PARTS = {
  year: (time) => time.getUTCFullYear(),
  month: (time) => time.getUTCMonth() + 1,
  day: (time) => time.getUTCDate(),
  hour: (time) => time.getUTCHours(),
  minute: (time) => time.getUTCMinutes(),
  second: (time) => time.getUTCSeconds(),
  dayOfWeek: (time) => time.getUTCDay() || 7,
};

/** Often the end of a month or of a day, a leap day, or a time before 1970; and a multiple of `step`. */
function someTime({ pick, integer, chance }, step) {
  if (chance(0.1)) return null;
  const year = pick([1600, 1900, 1968, 1969, 1970, 2000, 2023, 2024, 2100, integer(200, 9800)]);
  const day = utc(year, pick([0, 1, 2, 3, 8, integer(0, 11)]), pick([0, 1, 28, 29, 30, 31, integer(1, 28)]));
  const clock = pick([0, 1, 1001, 86_399_999, integer(0, 86_399_999)]);
  return new Date(+day + clock - clock % step);
}

const TEXT = { postgres: "text", mysql: "varchar(40)", sqlite: "text" };
const COUNT = { postgres: "bigint", mysql: "bigint", sqlite: "integer" };
const NATIVE = { postgres: "timestamptz", mysql: "datetime(6)", sqlite: "text" };

/** Each form: its column, its type in each database, and the milliseconds that it tells apart. */
const FORMS = {
  "the database's own": [timestamp(), NATIVE, 1],
  "with no zone, undeclared": [timestamp(), { postgres: "timestamp" }, 1],
  "with no zone, declared": [timestamp().withSqlType("timestamp"), { postgres: "timestamp" }, 1],
  iso: [timestamp().storedAs("iso"), TEXT, 1],
  sqlMicroseconds: [timestamp().storedAs("sqlMicroseconds"), TEXT, 1],
  anyOffset: [timestamp().storedAs("anyOffset"), TEXT, 1],
  epochSeconds: [timestamp().storedAs("epochSeconds"), COUNT, 1000],
  epochMilliseconds: [timestamp().storedAs("epochMilliseconds"), COUNT, 1],
  date: [date(), { postgres: "date", mysql: "date", sqlite: "text" }, LENGTHS.day],
};

for (const [form, [column, types, step]] of Object.entries(FORMS)) {
  const event = table("event", { id: integer(), a: column.nullable(), b: column.nullable(), n: integer().nullable() });
  const isDate = form === "date", fitting = (units) => units.filter((unit) => !isDate || !CLOCK.includes(unit));
  const asValue = (time) => isDate && time ? time.toISOString().slice(0, 10) : time;
  const asTime = (value) => value && new Date(value);

  onEachDatabase(`the time functions agree with TypeScript: ${form}`, async (context) => {
    const db = await farFromUtc(context), type = context.pick(types);
    await forEachSeed(2, async (random) => {
      await context.run(
        "drop table if exists event",
        `create table event (id integer, a ${type}, b ${type}, n integer)`,
      );
      const records = random.list(25, 25, () => ({
        a: asValue(someTime(random, step)),
        b: asValue(someTime(random, step)),
        n: random.pick([null, 0, 1, -1, 12, random.integer(-150, 150), random.integer(-150, 150)]),
      }));
      const check = await stored(db, event, records);
      const ofA = (compute) => ({ a }) => unlessNull(compute, asTime(a));

      for (const unit of fitting([...FIXED, "month", "year"])) {
        const moved = (time, amount) => asValue(added(time, amount, unit)), amount = random.integer(-99, 99);
        await check(dateAdd(event.a, event.n, unit), ({ a, n }) => unlessNull(moved, asTime(a), n), unit);
        await check(dateAdd(event.a, amount, unit), ofA((time) => moved(time, amount)), `${amount} ${unit}`);
      }
      for (const unit of fitting(FIXED)) {
        const between = (from, to) => Math.trunc((to - from) / LENGTHS[unit]), fixed = asValue(utc(2024, 1, 29));
        await check(dateDiff(event.a, event.b, unit), ({ a, b }) => unlessNull(between, asTime(a), asTime(b)), unit);
        await check(dateDiff(event.a, fixed, unit), ofA((time) => between(time, asTime(fixed))), unit);
      }
      for (const unit of fitting([...FIXED, "month", "quarter", "year"])) {
        await check(dateTrunc(event.a, unit), ofA((time) => asValue(truncated(time, unit))), unit);
      }
      for (const part of fitting(Object.keys(PARTS))) await check(datePart(event.a, part), ofA(PARTS[part]), part);

      const monthEnd = dateAdd(dateAdd(dateTrunc(event.a, "month"), 1, "month"), -1, "day");
      const lastDay = ofA((time) => asValue(utc(time.getUTCFullYear(), time.getUTCMonth() + 1, 0)));
      await check(monthEnd, lastDay, "nested");

      const counted = (...criterion) => db.selectValue(countFrom(event).where(...criterion));
      const known = records.filter(({ a }) => a), sought = lastDay(known[0]);
      const same = known.filter((record) => +asTime(lastDay(record)) === +asTime(sought));
      assertEquals(await counted(monthEnd, isEqualTo(sought)), same.length);
      assertEquals(await counted(event.a, isLessThan(monthEnd)), known.filter((each) => each.a < lastDay(each)).length);

      await db.execute(update(event).set({ b: monthEnd }));
      assertEquals(await db.selectValues(select(event.b).from(event).orderBy(event.id)), records.map(lastDay));
      assertEquals(await counted(event.b, isEqualTo(monthEnd)), known.length);
    });
  }, (target) => target.dialect in types);
}
