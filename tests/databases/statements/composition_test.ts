import { assertEquals, assertRejects } from "@std/assert";
import {
  add,
  concat,
  constant,
  count,
  countFrom,
  cte,
  DuplicateTableAliasError,
  exists,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isNotIn,
  isTrue,
  max,
  recursiveCte,
  select,
  sortColumn,
  subQuery,
  subtract,
  sum,
  update,
  value,
} from "../../../mod.ts";
import { other, people, person, REFUSED, staffSuite, team, testingTrue } from "../support/staff.ts";

const { onEachDatabase, onEveryDriver } = staffSuite();

const aged = (age) => people.where(person.age, isEqualTo(age));
const teams = select(team.id).from(team), bosses = select(person.bossId).from(person);
const reports = select(other.id).from(other).where(other.bossId, isEqualTo(person.id));

onEachDatabase("set operators combine rows", async ({ reads }) => {
  await reads(teams.union(bosses), "select team.id from team union select person.boss_id from person", [
    1,
    2,
    3,
    4,
    null,
  ]);
  await reads(teams.unionAll(bosses), "select team.id from team union all select person.boss_id from person", [
    1,
    1,
    1,
    2,
    3,
    3,
    4,
    null,
  ]);
  await reads(teams.intersect(bosses), "select team.id from team intersect select person.boss_id from person", [1, 3]);
  await reads(bosses.except(teams), "select person.boss_id from person except select team.id from team", [4, null]);
});

onEachDatabase("set operators apply left to right, and a nested arm first", async ({ reads, gives }) => {
  await reads(people.except(teams.except(bosses)), {
    sqlite: "select person.id from person except select * from (select team.id from team except " +
      "select person.boss_id from person)",
    others: "select person.id from person except (select team.id from team except select person.boss_id from person)",
  }, [1, 3, 4, 5]);
  await gives(people.except(teams).except(bosses), [5]);
  await gives(people.except(aged(30)).intersect(teams), [1]);
  await gives(aged(25).union(teams.intersect(bosses)), [1, 3, 5]);
  await gives(aged(25).union(teams).intersect(bosses).unionAll(aged(30)).intersect(aged(30)), [2, 3]);
  await gives(teams.union(teams).unionAll(teams), [1, 1, 2, 2, 3, 3]);
  await gives(teams.unionAll(teams.union(teams)), [1, 1, 2, 2, 3, 3]);
});

onEachDatabase("an order and a limit after a set operator apply to the whole", async ({ reads, gives }) => {
  await reads(bosses.union(teams).orderBy(person.bossId.nullsLast()).limit(3).offset(2), {
    mysql: "select person.boss_id from person union select team.id from team order by boss_id is null, 1 " +
      "limit ? offset ?",
    others: "select person.boss_id from person union select team.id from team order by 1 nulls last limit ? offset ?",
  }, [3, 4, null]);
  await reads(teams.union(people).orderBy(team.id.descending()).limit(2).union(aged(40)), {
    sqlite: "select * from (select team.id from team union select person.id from person order by 1 desc limit ?) " +
      "union select person.id from person where person.age = ?",
    others: "(select team.id from team union select person.id from person order by 1 desc limit ?) union " +
      "select person.id from person where person.age = ?",
  }, [1, 4, 5]);
  await gives(people.orderBy(person.id).offset(4).unionAll(teams.orderBy(team.id).limit(1)).orderBy(sortColumn("id")), [
    1,
    5,
  ]);
  await reads(select(max(person.age)).from(person).union(bosses).orderBy(sortColumn("max").nullsLast()), {
    mysql: REFUSED,
    others: "select max(person.age) from person union select person.boss_id from person order by 1 nulls last",
  }, [1, 3, 4, 40, null]);
});

onEachDatabase("a union stands wherever a select can", async ({ gives }) => {
  const first = people.orderBy(person.id).limit(1), either = aged(25).union(first), derived = either.as("either");
  await gives(people.where(person.id, isIn(either)), [1, 5]);
  await gives(people.where(person.id, isIn(aged(30).union(either))), [1, 2, 3, 5]);
  await gives(people.where(person.id, isEqualTo(first.intersect(teams))), [1]);
  await gives(people.where(exists(reports.intersect(teams))), [1]);
  await gives(select(sum(derived.id)).from(derived), [6]);
  await gives(aged(40).union(select(value(1.5))), [1, 1.5]);
});

onEachDatabase("a column that the first arm pads with null has a later arm's type", async ({ gives }) => {
  const ann = select(person.seen, person.active).from(person).where(person.id, isEqualTo(1));
  const padding = select(value(null).as("seen"), value(null).as("active"));
  await gives(padding.unionAll(ann), [[null, null], [new Date("2024-01-01T10:00:00Z"), true]]);
});

onEachDatabase("a derived table has its select's columns", async ({ reads, gives }) => {
  const sizes = select(person.teamId, count(), max(person.seen).as("latest")).from(person).groupBy(person.teamId).as(
    "sizes",
  );
  await reads(
    select(team.title, sizes.count, sizes.latest).from(team).leftJoin(sizes).on(sizes.teamId, isEqualTo(team.id)),
    "select team.title, sizes.count, sizes.latest from team left " +
      "join (select person.team_id, count(*) as count, max(person.seen) as latest from person " +
      "group by person.team_id) as sizes on sizes.team_id = team.id",
    [["Red", 2, new Date("2024-01-02T10:00:00.250Z")], ["Blue", 2, new Date("2024-03-01T00:00:00Z")], [
      "Green",
      null,
      null,
    ]],
  );
  const again = sizes.withAlias("again"), outer = select(sizes.allColumns()).from(sizes).as("outer");
  await gives(countFrom(sizes).join(again).on(again.count, isGreaterThan(sizes.count)), [2]);
  await gives(select(outer.teamId).from(outer).where(outer.latest, isGreaterThan(new Date("2024-02-01"))), [2]);
  await reads(
    select(person.id).from(aged(30)).where(person.id, isGreaterThan(2)),
    "select _1_0.id from (select person.id from person where person.age = ?) as _1_0 where _1_0.id > ?",
    [3],
  );
  await gives(select(team.title).from(team).join(aged(30), "p").on(team.id, isEqualTo(person.id.qualifiedWith("p"))), [
    "Blue",
    "Green",
  ]);
});

const thirty = cte("thirty", aged(30));

onEachDatabase("cte declares itself once, however often it is read", async ({ reads, gives }) => {
  const again = thirty.withAlias("again"), all = select(thirty.id).from(thirty);
  await reads(
    select(thirty.id, again.id.as("next")).from(thirty).join(again).on(again.id, isGreaterThan(thirty.id)),
    "with thirty as (select person.id from person where person.age = ?) select thirty.id, again.id as next " +
      "from thirty join thirty as again on again.id > thirty.id",
    [[2, 3]],
  );
  await reads(
    select(thirty.id, subQuery(countFrom(thirty))).from(thirty),
    "with thirty as (select person.id from person where person.age = ?) select thirty.id, (select count(*) " +
      "from thirty) from thirty",
    [[2, 2], [3, 2]],
  );
  await reads(
    people.where(person.bossId, isIn(all)),
    "… where person.boss_id in (with thirty as (select person.id from person where person.age = ?) " +
      "select thirty.id from thirty)",
    [4],
  );
  await gives(people.where(person.bossId, isIn(all)).or(person.id, isIn(all.orderBy(thirty.id).limit(1))), [2, 4]);
  await gives(aged(40).union(all.orderBy(thirty.id).limit(1)).unionAll(all), [1, 2, 2, 3]);
  await gives(countFrom(all.as("inner")), [2]);
});

onEachDatabase("cte comes after those that it joins", async ({ reads, db }) => {
  const below = cte(
    "below",
    people.join(thirty).on(thirty.id, isEqualTo(person.bossId)).where(person.active, isTrue()),
  );
  await reads(
    select(below.id, thirty.id.as("boss")).from(below).crossJoin(thirty),
    testingTrue(
      "with thirty as (select person.id from person where person.age = ?), below as (select person.id " +
        "from person join thirty on thirty.id = person.boss_id where person.active = ?) " +
        "select below.id, thirty.id as boss from below cross join thirty",
    ),
    [[4, 2], [4, 3]],
  );
  const namesake = cte("thirty", teams), hiding = cte("team", people);
  await assertRejects(() => db.selectMany(countFrom(thirty).crossJoin(namesake, "n")), DuplicateTableAliasError);
  assertEquals(await db.count(countFrom(hiding).crossJoin(team, "t")), 15);
});

onEachDatabase("cte is in reach of another that reads it only in a subquery", async ({ gives, run }) => {
  await run("create table thirty (id integer)");
  const below = cte("below", people.where(person.bossId, isIn(select(thirty.id).from(thirty))));
  await gives(select(below.id, thirty.id.as("boss")).from(below).crossJoin(thirty), [[4, 2], [4, 3]]);
});

onEachDatabase("recursiveCte counts, builds paths and mixes with other ctes", async ({ reads, gives }) => {
  const numbers = recursiveCte(
    "numbers",
    select(constant(1).as("n")),
    (self) => select(add(self.n, constant(1))).from(self).where(self.n, isLessThan(4)),
  );
  await reads(
    select(numbers.n).from(numbers).join(thirty).on(thirty.id, isEqualTo(numbers.n)),
    "with recursive numbers as (select 1 as n union all select (numbers.n + 1) from numbers " +
      "where numbers.n < ?), thirty as (select person.id from person where person.age = ?) select numbers.n " +
      "from numbers join thirty on thirty.id = numbers.n",
    [2, 3],
  );
  await gives(people.where(person.id, isNotIn(select(numbers.n).from(numbers))), [5]);
  const last = people.orderBy(person.id.descending()).limit(1);
  const chain = recursiveCte("chain", last, (self) => bosses.join(self).on(self.id, isEqualTo(person.id)));
  await gives(select(chain.id).from(chain), [5, 4, 3, 1, null]);
  const paths = recursiveCte(
    "paths",
    select(person.id, concat(person.name, "").as("path")).from(person).join(thirty).on(thirty.id, isEqualTo(person.id)),
    (self) =>
      select(person.id, concat(self.path, "/", person.name)).from(person).join(self).on(
        self.id,
        isEqualTo(person.bossId),
      ),
  );
  await gives(select(paths.path).from(paths), ["Bob", "Cy", "Cy/Di", "Cy/Di/Ed"]);
});

onEveryDriver("a recursion of over 1,000 rounds runs to its end", async ({ db, gives }) => {
  const numbers = recursiveCte(
    "numbers",
    select(constant(1).as("n")),
    (self) => select(add(self.n, 1)).from(self).where(self.n, isLessThan(1500)),
  );
  await gives(countFrom(numbers), [1500]);
  const last = select(subtract(max(numbers.n), 1499)).from(numbers);
  await db.execute(update(person).set({ age: 99 }).where(person.id, isEqualTo(last)));
  await gives(select(person.id).from(person).where(person.age, isEqualTo(99)), [1]);

  // On MariaDB this swap sets a variable of its own for the statement.
  const swap = update(person).set({ age: person.bossId, bossId: person.age }).where(person.id, isEqualTo(last));
  assertEquals((await db.execute(swap)).rowsAffected, 1);
  await gives(select(person.id).from(person).where(person.bossId, isEqualTo(99)), [1]);
});
