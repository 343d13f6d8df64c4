import { assertEquals, assertRejects } from "@std/assert";
import {
  add,
  allOf,
  anyOf,
  byExample,
  containing,
  defineCondition,
  firstOf,
  group,
  InvalidSqlError,
  isBetween,
  isDistinctFrom,
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isIn,
  isInCaseInsensitive,
  isLessThan,
  isLessThanOrEqualTo,
  isLike,
  isLikeCaseInsensitive,
  isNotBetween,
  isNotDistinctFrom,
  isNotEqualTo,
  isNotIn,
  isNotInCaseInsensitive,
  isNotInWhenPresent,
  isNotLike,
  isNotLikeCaseInsensitive,
  isNotNull,
  isNull,
  isTrue,
  not,
  selectDistinct,
  sql,
  update,
} from "../../../mod.ts";
import { people, person, staffSuite, testingTrue } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const { id, name, age, active, born } = person;
const where = (...criterion) => people.where(...criterion);

onEachDatabase("comparisons and ranges leave out nulls", async ({ reads }) => {
  await reads(where(age, isEqualTo(30)), "… where person.age = ?", [2, 3]);
  await reads(where(age, isNotEqualTo(30)), "… where person.age <> ?", [1, 5]);
  await reads(where(age, isGreaterThan(30)), "… where person.age > ?", [1]);
  await reads(where(age, isGreaterThanOrEqualTo(30)), "… where person.age >= ?", [1, 2, 3]);
  await reads(where(age, isLessThan(30)), "… where person.age < ?", [5]);
  await reads(where(age, isLessThanOrEqualTo(30)), "… where person.age <= ?", [2, 3, 5]);
  await reads(where(age, isBetween(25).and(30)), "… where person.age between ? and ?", [2, 3, 5]);
  await reads(where(age, isNotBetween(26).and(39)), "… where person.age not between ? and ?", [1, 5]);
  await reads(where(person.teamId, isEqualTo(person.bossId)), "… where person.team_id = person.boss_id", [2]);
  await reads(where(active, isTrue()), testingTrue("… where person.active = ?"), [1, 3, 4]);
  await reads(where(active, isFalse()), "… where person.active = ?", [2, 5]);
});

onEachDatabase("a comparison with a number too large for the column finds no row", async ({ gives }) => {
  await gives(where(id, isEqualTo(3_000_000_000)), []);
  await gives(where(id, isIn(1, 3_000_000_000)), [1]);
});

onEachDatabase("null tests and null-safe comparisons see nulls", async ({ reads, gives }) => {
  await reads(where(age, isNull()), "… where person.age is null", [4]);
  await reads(where(age, isNotNull()), "… where person.age is not null", [1, 2, 3, 5]);
  await reads(where(age, isDistinctFrom(30)), {
    postgres: "… where person.age is distinct from ?",
    mysql: "… where not (person.age <=> ?)",
    sqlite: "… where person.age is not ?",
  }, [1, 4, 5]);
  await reads(where(age, isNotDistinctFrom(null)), {
    postgres: "… where person.age is not distinct from ?",
    mysql: "… where person.age <=> ?",
    sqlite: "… where person.age is ?",
  }, [4]);
  await gives(where(not(age, isDistinctFrom(null))), [4]);
  await gives(where(add(age, 1), isDistinctFrom(null)), [1, 2, 3, 5]);
  await gives(where(person.teamId, isDistinctFrom(person.bossId)), [1, 3, 4, 5]);
});

onEachDatabase("lists match their items, and an empty one does as the settings say", async ({ reads, db }) => {
  await reads(where(age, isIn(25, 40, null)), "… where person.age in (?,?,?)", [1, 5]);
  await reads(where(age, isNotIn(new Set([25, 40]))), "… where person.age not in (?,?)", [2, 3]);
  await reads(where(age, isNotIn(25, null)), "… where person.age not in (?,?)", []);
  await reads(where(age, isNotInWhenPresent([25, null])), "… where person.age not in (?)", [1, 2, 3]);
  await reads(where(name, isInCaseInsensitive("ANN", "cy")), {
    postgres: "… where lower(person.name::text) in (lower(?),lower(?))",
    others: "… where lower(person.name) in (lower(?),lower(?))",
  }, [1, 3]);
  await reads(where(name, isNotInCaseInsensitive(["ANN", "cy"])), {
    postgres: "… where lower(person.name::text) not in (lower(?),lower(?))",
    others: "… where lower(person.name) not in (lower(?),lower(?))",
  }, [2, 4, 5]);
  await reads(where(age, isIn([])).configureStatement({ emptyList: "logical" }), "… where 1 = 0", []);
  await reads(where(age, isNotIn([])).configureStatement({ emptyList: "logical" }), "… where 1 = 1", [1, 2, 3, 4, 5]);
  await assertRejects(() => db.selectMany(where(age, isIn([]))), InvalidSqlError, "isInWhenPresent");
});

onEachDatabase("patterns take wildcards, and a backslash escapes them", async ({ reads, gives, pick }) => {
  await reads(where(name, isLike("_o%")), {
    postgres: "… where person.name::text like ?",
    mysql: "… where person.name like ?",
    sqlite: "… where person.name like ? escape '\\'",
  }, [2]);
  await reads(where(name, isNotLike("__")), {
    postgres: "… where person.name::text not like ?",
    mysql: "… where person.name not like ?",
    sqlite: "… where person.name not like ? escape '\\'",
  }, [1, 2]);
  await reads(where(name, isLikeCaseInsensitive("a%")), {
    postgres: "… where person.name::text ilike ?",
    mysql: "… where lower(person.name) like lower(?)",
    sqlite: "… where lower(person.name) like lower(?) escape '\\'",
  }, [1]);
  await reads(where(name, isNotLikeCaseInsensitive("%D%")), {
    postgres: "… where person.name::text not ilike ?",
    mysql: "… where lower(person.name) not like lower(?)",
    sqlite: "… where lower(person.name) not like lower(?) escape '\\'",
  }, [1, 2, 3]);
  await gives(where(name, isLike("\\_o%")), []);
  await gives(where(born, isLike("1996-%")), [2, 3]);
  await gives(where(name, isLike("ann")), pick({ postgres: [], mysql: [], sqlite: [1] }));
});

onEachDatabase("criteria keep their grouping", async ({ reads }) => {
  const thirty = group(age, isEqualTo(30));
  const working = group(active, isTrue());
  const absent = group(id, isEqualToWhenPresent(null));
  await reads(
    where(thirty).and(working).or(id, isEqualTo(5)),
    testingTrue("… where person.age = ? and person.active = ? or person.id = ?"),
    [3, 5],
  );
  await reads(
    where(thirty).where(working).or(id, isEqualTo(5)),
    testingTrue("… where person.age = ? and (person.active = ? or person.id = ?)"),
    [3],
  );
  await reads(
    where(not(anyOf(thirty, allOf(absent, working)))),
    testingTrue("… where not (person.age = ? or person.active = ?)"),
    [
      5,
    ],
  );
  await reads(where(firstOf(absent, thirty, working)), "… where person.age = ?", [2, 3]);
  await reads(where(byExample(person, { age: 30, active: false }, { age: null }, { name: isLike("E%") })), {
    postgres: "… where (person.age = ? and person.active = ?) or person.age is null or person.name::text like ?",
    mysql: "… where (person.age = ? and person.active = ?) or person.age is null or person.name like ?",
    sqlite: "… where (person.age = ? and person.active = ?) or person.age is null or person.name like ? escape '\\'",
  }, [2, 4, 5]);
  await reads(
    where(sql`${id} = ${1} or ${id} = ${2}`).and(thirty),
    "… where (person.id = ? or person.id = ?) and person.age = ?",
    [2],
  );
  const isMultipleOf = defineCondition((column, factor) => sql`${column} % ${factor} = 0`);
  await reads(where(age, isMultipleOf("10").map(Number)), "… where (person.age % ? = 0)", [1, 2, 3]);
});

onEachDatabase("equal values in two fragments keep their own types", async ({ gives }) => {
  await gives(selectDistinct(age).from(person).where(id, isEqualTo(sql`${"1"}`)).and(name, isNotEqualTo(sql`${"1"}`)), [
    40,
  ]);
});

onEachDatabase("conditions mean the same under another sql_mode", async ({ connect }) => {
  const { db } = await connect({ poolSize: 1 });
  await db.execute(sql`set session sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE'`);
  await db.execute(update(person).set(name).equalToStringConstant("5%\\").where(not(id, isGreaterThan(1))));
  for (const term of ["%", "\\"]) assertEquals(await db.selectMany(where(name, isLike(containing(term)))), [{ id: 1 }]);
}, (target) => target.dialect === "mysql");
