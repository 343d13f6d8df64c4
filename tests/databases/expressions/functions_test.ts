import {
  add,
  applyOperator,
  avg,
  caseOf,
  caseWhen,
  cast,
  coalesce,
  concat,
  concatenate,
  constant,
  count,
  countDistinct,
  divide,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isLessThanOrEqualTo,
  isLike,
  isNotEqualTo,
  isNull,
  isTrue,
  lower,
  max,
  min,
  multiply,
  or,
  select,
  sql,
  stringConstant,
  substring,
  subtract,
  sum,
  upper,
  value,
} from "../../../mod.ts";
import { people, person, staffSuite, team, testingTrue } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const { id, name, age, active, pay, score, born, seen } = person;
const NEW_YEAR = new Date("2024-01-01T10:00:00Z"), LATER = new Date("2025-01-01T00:00:00Z");

/** Selects `items` of everyone, from Ann to Ed. */
const each = (...items) => select(...items).from(person).orderBy(id);
const where = (...criterion) => people.where(...criterion);
const named = (items) => items.map((item, i) => item.as(`c${i}`));

onEachDatabase("aggregates skip nulls, and give null for no rows", async ({ reads, gives }) => {
  const totals = select(count(age), countDistinct(age), sum(age), avg(age), min(age), max(age)).from(person);
  await reads(
    totals,
    "select count(person.age), count(distinct person.age), sum(person.age), avg(person.age), min(person.age), " +
      "max(person.age) from person",
    [[4, 3, 125, 31.25, 25, 40]],
  );
  await gives(totals.where(id, isEqualTo(0)), [[0, 0, null, null, null, null]]);
  await gives(select(...named([sum(score), min(born), max(name), min(seen), max(pay)])).from(person), [[
    7.5,
    "1986-03-01",
    "Ed",
    NEW_YEAR,
    "100.25",
  ]]);
  await gives(select(sum(pay)).from(person).where(id, isLessThan(4)), ["130.25"]);
  await gives(select(person.teamId).from(person).groupBy(person.teamId).having(sum(pay), isGreaterThan("99.5")), [1]);
  await gives(select(person.teamId).from(person).groupBy(person.teamId).having(avg(age), isLessThan(25.5)), [null]);
});

onEachDatabase("min and max take booleans", async ({ gives }) => {
  await gives(select(min(active), max(active)).from(person), [[false, true]]);
});

onEachDatabase("arithmetic nests as written, in the widest operand's type", async ({ reads, gives, pick }) => {
  await reads(each(multiply(subtract(age, id, constant(-1)), 2)), {
    postgres: "select ((person.age - person.id - -1) * ?::integer) from person order by person.id",
    mysql: "select ((person.age - person.id - -1) * cast(? as signed)) from person order by person.id",
    sqlite: "select ((person.age - person.id - -1) * ?) from person order by person.id",
  }, [80, 58, 56, null, 42]);
  await reads(each(add(age, 0.5)), {
    postgres: "select (person.age + ?::numeric) from person order by person.id",
    others: "select (person.age + ?) from person order by person.id",
  }, [40.5, 30.5, 30.5, null, 25.5]);
  await reads(each(applyOperator("%", age, id)), "select (person.age % person.id) from person order by person.id", [
    0,
    0,
    0,
    null,
    0,
  ]);
  await reads(
    each(divide(age, id, constant(4))),
    "select (person.age / person.id / 4) from person order by person.id",
    pick({ postgres: [10, 3, 2, null, 1], mysql: [10, 3.75, 2.5, null, 1.25], sqlite: [10, 3, 2, null, 1] }),
  );
  await gives(each(divide(score, 2)), [0.75, 1.25, null, 2, -0.25]);
  await gives(each(applyOperator("&", id, 6)), [0, 2, 2, 4, 4]);
  await gives(each(add(id, 2n ** 62n), multiply(pay, 3), subtract(pay, "0.5")).limit(1), [[
    2n ** 62n + 1n,
    "300.75",
    "99.75",
  ]]);
  await gives(each(multiply(sql`${id} + 1`.typedAs(id), 2)), [4, 6, 8, 10, 12]);
  await gives(where(multiply(score, 2), isGreaterThan(4.5)), [2, 4]);
});

onEachDatabase("text functions agree on nulls and positions", async ({ reads, gives }) => {
  const teams = (...items) => select(...items).from(team).orderBy(team.id), { title, city } = team;
  await reads(teams(concat(title, "/", city)), {
    postgres: "select concat(team.title::text, ?::text, team.city::text) from team order by team.id",
    mysql: "select concat_ws('', team.title, ?, team.city) from team order by team.id",
    sqlite: "select (ifnull(team.title, '') || ifnull(?, '') || ifnull(team.city, '')) from team order by team.id",
  }, ["Red/Oslo", "Blue/", "Green/Lima"]);
  await reads(teams(concatenate(title, "/", city)), {
    postgres: "select (team.title::text || ?::text || team.city::text) from team order by team.id",
    mysql: "select concat(team.title, ?, team.city) from team order by team.id",
    sqlite: "select (team.title || ? || team.city) from team order by team.id",
  }, ["Red/Oslo", null, "Green/Lima"]);
  await reads(teams(lower(city), upper(city)), {
    postgres: "select lower(team.city::text), upper(team.city::text) from team order by team.id",
    others: "select lower(team.city), upper(team.city) from team order by team.id",
  }, [["oslo", "OSLO"], [null, null], ["lima", "LIMA"]]);
  await reads(teams(substring(title, 2, 3), substring(title, 4).as("rest")), {
    postgres:
      "select substring(team.title::text, 2, 3), substring(team.title::text, 4) as rest from team order by team.id",
    others: "select substring(team.title, 2, 3), substring(team.title, 4) as rest from team order by team.id",
  }, [["ed", ""], ["lue", "e"], ["ree", "en"]]);
  await gives(select(substring(value("né😀e"), 2, 2)), ["é😀"]);
  await gives(each(concat(id, ":", born), concatenate(id, age)).limit(1), [["1:1986-03-01", "140"]]);
});

onEachDatabase("concat takes a negative constant", async ({ gives }) => {
  await gives(each(concat(name, constant(-1)), concatenate(name, constant(-2))).limit(1), [["Ann-1", "Ann-2"]]);
});

onEachDatabase("a string constant compares with any other text", async ({ gives }) => {
  for (const odd of ["why?", "a\\b"]) {
    await gives(
      where(concat(stringConstant(odd), "!"), isEqualTo(odd + "!")).and(name, isNotEqualTo(stringConstant(odd))),
      [1, 2, 3, 4, 5],
    );
    await gives(select(stringConstant(odd)).union(select(stringConstant("plain"))), [odd, "plain"]);
  }
});

onEachDatabase("coalesce and both forms of CASE choose a value for each row", async ({ reads, gives }) => {
  await reads(each(coalesce(age, person.bossId, 0)), {
    postgres: "select coalesce(person.age, person.boss_id, ?::integer) from person order by person.id",
    mysql: "select coalesce(person.age, person.boss_id, cast(? as signed)) from person order by person.id",
    sqlite: "select coalesce(person.age, person.boss_id, ?) from person order by person.id",
  }, [40, 30, 30, 3, 25]);
  await reads(
    each(caseWhen(age, isGreaterThan(30), or(age, isNull())).then("senior").when(active, isTrue()).then(name).end()),
    testingTrue(
      "select case when person.age > ? or person.age is null then ? when person.active = ? then person.name end " +
        "from person order by person.id",
    ),
    ["senior", null, "Cy", "senior", null],
  );
  await reads(each(caseOf(age).when(25, 40).then(true).when(id).then(null).else(false).end()), {
    postgres: "select case person.age when ? then ?::boolean when ? then ?::boolean when person.id then null else " +
      "?::boolean end from person order by person.id",
    others: "select case person.age when ? then ? when ? then ? when person.id then null else ? end from person " +
      "order by person.id",
  }, [true, false, false, false, true]);
  await gives(each(coalesce(age, 0.5)), [40, 30, 30, 0.5, 25]);
  await gives(each(caseWhen(active, isTrue()).then(1).else(2.5).end()), [1, 2.5, 1, 1, 2.5]);
  await gives(select(sum(caseWhen(active, isTrue()).then(1).else(0).end())).from(person), [3]);
  await gives(people.orderBy(caseOf(name).when("Di").then(9).else(10).end(), id), [4, 1, 2, 3, 5]);
  await gives(where(coalesce(born, "2000-01-01"), isGreaterThan("1999-12-31")), [4, 5]);
});

onEachDatabase("a timestamp in coalesce, a CASE or a union compares as a timestamp", async ({ gives }) => {
  await gives(where(coalesce(seen, LATER), isEqualTo(NEW_YEAR)), [1]);
  await gives(where(caseWhen(active, isTrue()).then(seen).else(LATER).end(), isLessThanOrEqualTo(NEW_YEAR)), [1]);
  await gives(select(seen).from(person).where(id, isEqualTo(1)).union(select(value(NEW_YEAR))), [NEW_YEAR]);
});

onEachDatabase("a decimal in coalesce or a CASE compares as a number", async ({ gives }) => {
  await gives(people.orderBy(coalesce(pay, "0"), id), [4, 3, 5, 2, 1]);
  await gives(select(max(coalesce(pay, "0"))).from(person), ["100.25"]);
  await gives(where(coalesce(pay, "0"), isIn("9.25", "0")), [3, 4, 5]);
});

onEachDatabase("a whole number that stands in for a real divides as a real", async ({ gives }) => {
  await gives(each(divide(coalesce(score, 1), 2)), [0.75, 1.25, 0.5, 2, -0.25]);
  await gives(each(divide(caseWhen(active, isTrue()).then(score).else(1).end(), 2)), [0.75, 0.5, null, 2, 0.5]);
});

onEachDatabase("cast gives the type that it names", async ({ reads, gives }) => {
  await reads(each(cast(age, "varchar(5)")), "select cast(person.age as varchar(5)) from person order by person.id", [
    "40",
    "30",
    "30",
    null,
    "25",
  ]);
  await gives(
    select(...named([cast(value("12"), "integer"), cast(value("1.25"), "decimal(10, 2)"), cast(value(3), "float")])),
    [[12, "1.25", 3]],
  );
  await gives(where(cast(age, "char(2)"), isLike("_0")), [1, 2, 3]);
});
