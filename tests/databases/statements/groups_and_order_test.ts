import { assertRejects } from "@std/assert";
import {
  add,
  constant,
  count,
  countColumn,
  countDistinctColumn,
  countFrom,
  isEqualTo,
  isFalse,
  isGreaterThan,
  isIn,
  isLessThan,
  isLessThanWhenPresent,
  isNull,
  lower,
  max,
  multiply,
  parseSort,
  QueryError,
  select,
  selectDistinct,
  sortColumn,
  sql,
  stringConstant,
  substring,
  sum,
  upper,
  value,
} from "../../../mod.ts";
import { people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const inTeam = (join) => join.on(team.id, isEqualTo(person.teamId));

onEachDatabase("groupBy and having work on groups", async ({ reads }) => {
  const sizes = select(person.age, count()).from(person).groupBy(person.age);
  await reads(sizes, "select person.age, count(*) from person group by person.age", [[25, 1], [30, 2], [40, 1], [
    null,
    1,
  ]]);
  await reads(
    sizes.having(count(), isGreaterThan(1)).or(person.age, isNull()),
    "select person.age, count(*) from person group by person.age having count(*) > ? or person.age is null",
    [[30, 2], [null, 1]],
  );
  await reads(
    sizes.groupBy(person.active).having(max(person.id), isLessThanWhenPresent(undefined)).where(
      person.age,
      isEqualTo(30),
    ),
    "select person.age, count(*) from person where person.age = ? group by person.age, person.active",
    [[30, 1], [30, 1]],
  );
  await reads(
    select(count()).from(person).having(count(), isGreaterThan(5)),
    "select count(*) from person having count(*) > ?",
    [],
  );
  await reads(
    inTeam(select(team.title, count(person.id), sum(person.age)).from(team).leftJoin(person))
      .groupBy(team.title).orderBy(sum(person.age).descending().nullsLast()),
    {
      mysql: "select team.title, count(person.id), sum(person.age) from team left join person " +
        "on team.id = person.team_id group by team.title order by sum(person.age) desc",
      others: "select team.title, count(person.id), sum(person.age) from team left join person " +
        "on team.id = person.team_id group by team.title order by sum(person.age) desc nulls last",
    },
    [["Red", 2, 70], ["Blue", 2, 30], ["Green", 0, null]],
  );
});

onEachDatabase("having tests an expression that is a group key", async ({ gives }) => {
  const initial = substring(person.name, 1, 1), next = add(person.age, 1);
  await gives(select(count()).from(person).groupBy(initial).having(initial, isLessThan("C")), [1, 1]);
  await gives(select(next, count()).from(person).groupBy(next).having(next, isGreaterThan(30)), [[31, 2], [41, 1]]);
});

onEachDatabase("having tests what follows from a group key", async ({ gives, dialect }) => {
  const small = lower(person.name), names = select(small).from(person).groupBy(small);
  await gives(names.having(upper(small), isEqualTo("ANN")), ["ann"]);
  // MariaDB's HAVING sees no column that is neither grouped nor selected, so there these need min().
  if (dialect === "mysql") return;
  await gives(names.having(sql`${small} = ${"cy"}`), ["cy"]);
  await gives(people.groupBy(person.id).having(person.active, isFalse()), [2, 5]);
});

onEachDatabase("a constant key is not taken for a position", async ({ gives }) => {
  for (const key of [constant(2), constant(7), constant(true), stringConstant("all"), value(2), value("all")]) {
    await gives(select(person.id, person.age).from(person).orderBy(key, person.id).limit(2), [[1, 40], [2, 30]]);
    await gives(select(count()).from(person).groupBy(key), [5]);
  }
});

onEachDatabase("selectDistinct and the count statements count what they name", async ({ reads, gives }) => {
  await reads(selectDistinct(person.age).from(person), "select distinct person.age from person", [25, 30, 40, null]);
  await gives(selectDistinct(add(person.age, 1)).from(person).orderBy(add(person.age, 1).nullsLast()), [
    26,
    31,
    41,
    null,
  ]);
  await reads(countFrom(person), "select count(*) from person", [5]);
  await reads(countColumn(person.age).from(person), "select count(person.age) from person", [4]);
  await reads(countDistinctColumn(person.age).from(person), "select count(distinct person.age) from person", [3]);
  await reads(countFrom(people.limit(2)), "select count(*) from (select person.id from person limit ?) as _1_0", [2]);
});

onEachDatabase("nullsFirst and nullsLast place nulls in either direction", async ({ reads, gives }) => {
  const by = (key) => people.orderBy(key).orderBy(person.id), { age } = person;
  await reads(by(age.nullsFirst()), {
    mysql: "… order by person.age, person.id",
    others: "… order by person.age nulls first, person.id",
  }, [4, 5, 2, 3, 1]);
  await reads(by(age.nullsLast()), {
    mysql: "… order by person.age is null, person.age, person.id",
    others: "… order by person.age nulls last, person.id",
  }, [5, 2, 3, 1, 4]);
  await reads(by(age.descending().nullsFirst()), {
    mysql: "… order by person.age is null desc, person.age desc, person.id",
    others: "… order by person.age desc nulls first, person.id",
  }, [4, 1, 2, 3, 5]);
  await reads(by(age.nullsLast().descending()), {
    mysql: "… order by person.age desc, person.id",
    others: "… order by person.age desc nulls last, person.id",
  }, [1, 2, 3, 5, 4]);
  await gives(by(multiply(age, -1).nullsLast()), [1, 2, 3, 5, 4]);
  await gives(by(sql`${age} + ${person.teamId}`.nullsLast()), [2, 3, 1, 4, 5]);
});

onEachDatabase("orderBy takes an alias, a row key and a user's text", async ({ reads, gives }) => {
  const years = person.age.as("years"), ages = select(years).from(person);
  await reads(ages.orderBy(years.nullsLast()), {
    mysql: "select person.age as years from person order by person.age is null, years",
    others: "select person.age as years from person order by years nulls last",
  }, [25, 30, 30, 40, null]);
  await gives(ages.orderBy(sortColumn("years").descending().nullsFirst()), [null, 40, 30, 30, 25]);
  await gives(select(person.bossId).from(person).orderBy(sortColumn("bossId").nullsLast()), [1, 1, 3, 4, null]);
  // The column, not the alias that has its name.
  await gives(select(person.id.as("age")).from(person).orderBy(person.age.nullsLast(), person.id), [5, 2, 3, 1, 4]);
  const keys = parseSort("-age, -name", { age: person.age.nullsLast(), name: person.name });
  await reads(people.orderBy(...keys), {
    mysql: "… order by person.age desc, person.name desc",
    others: "… order by person.age desc nulls last, person.name desc",
  }, [1, 3, 2, 5, 4]);
});

onEachDatabase(
  "orderBy tells an alias from another column that the database would confuse it with",
  async ({ gives }) => {
    const first = (items, name) => select(...items).from(person).orderBy(sortColumn(name).descending()).limit(1);
    await gives(first([person.id.as("a"), multiply(person.id, -1).as("A")], "A"), [[1, -1]]);
    await gives(first([person.teamId, person.id.as("team_id")], "team_id"), [[null, 5]]);
  },
);

onEachDatabase("limit, offset and fetchFirst page the rows", async ({ reads }) => {
  const sorted = people.orderBy(person.id);
  await reads(sorted.offset(1).limit(2), "… order by person.id limit ? offset ?", [2, 3]);
  await reads(sorted.offset(4).fetchFirst(2), "… order by person.id limit ? offset ?", [5]);
  await reads(sorted.limitWhenPresent(0).offsetWhenPresent(null), "… order by person.id limit ?", []);
  await reads(sorted.limit(Number.MAX_SAFE_INTEGER).offset(3), "… order by person.id limit ? offset ?", [4, 5]);
});

onEachDatabase("each lock is written where the database has it", async ({ reads }) => {
  const one = people.where(person.age, isEqualTo(40));
  await reads(one.forUpdate(), { sqlite: REFUSED, others: "… where person.age = ? for update" }, [1]);
  await reads(one.limit(1).forUpdate().skipLocked(), {
    sqlite: REFUSED,
    others: "… where person.age = ? limit ? for update skip locked",
  }, [1]);
  await reads(one.forShare().nowait(), {
    postgres: "… where person.age = ? for share nowait",
    mysql: "… where person.age = ? lock in share mode nowait",
    sqlite: REFUSED,
  }, [1]);
  await reads(one.forNoKeyUpdate(), { postgres: "… where person.age = ? for no key update", others: REFUSED }, [1]);
  await reads(one.forKeyShare(), { postgres: "… where person.age = ? for key share", others: REFUSED }, [1]);
  await reads(one.union(people).forUpdate(), REFUSED);
});

onEachDatabase("a lock holds against another connection", async ({ db, gives }) => {
  const some = (...ids) => people.where(person.id, isIn(ids));
  await db.transaction(async (tx) => {
    await tx.selectMany(some(1).forUpdate());
    await tx.selectMany(some(2).forShare());
    await gives(some(1, 2, 3).forUpdate().skipLocked(), [3]);
    await gives(some(1, 2, 3).forShare().skipLocked(), [2, 3]);
    await assertRejects(() => db.selectMany(some(1).forUpdate().nowait()), QueryError);
  });
}, (target) => target.pooled);
