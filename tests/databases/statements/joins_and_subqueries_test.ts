import { assertRejects } from "@std/assert";
import {
  countFrom,
  cte,
  DuplicateTableAliasError,
  exists,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isNotIn,
  isNotNull,
  max,
  min,
  notExists,
  or,
  select,
  subQuery,
  subtract,
} from "../../../mod.ts";
import { other, people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const inTeam = (join) => join.on(team.id, isEqualTo(person.teamId));
const pairs = select(person.name, team.title).from(person);
const matched = [["Ann", "Red"], ["Bob", "Red"], ["Cy", "Blue"], ["Di", "Blue"]];
const reports = select(other.id).from(other).where(other.bossId, isEqualTo(person.id));

onEachDatabase("joins keep the rows that their kind says", async ({ reads }) => {
  await reads(inTeam(pairs.join(team)), "… join team on team.id = person.team_id", matched);
  await reads(inTeam(pairs.leftJoin(team)), "… left join team on team.id = person.team_id", [...matched, ["Ed", null]]);
  await reads(inTeam(pairs.rightJoin(team)), "… right join team on team.id = person.team_id", [...matched, [
    null,
    "Green",
  ]]);
  await reads(
    inTeam(pairs.fullJoin(team)),
    { mysql: REFUSED, others: "… full join team on team.id = person.team_id" },
    [...matched, ["Ed", null], [null, "Green"]],
  );
  await reads(pairs.crossJoin(team).where(person.id, isEqualTo(5)), "… cross join team where person.id = ?", [
    ["Ed", "Red"],
    ["Ed", "Blue"],
    ["Ed", "Green"],
  ]);
});

onEachDatabase("and and or extend the on of an outer join until a where starts", async ({ reads }) => {
  await reads(
    inTeam(pairs.leftJoin(team, "t")).and(team.city, isNotNull()).or(team.id, isEqualTo(person.bossId))
      .where(person.id, isGreaterThan(2)),
    "select person.name, t.title from person left join team as t on t.id = person.team_id " +
      "and t.city is not null or t.id = person.boss_id where person.id > ?",
    [["Cy", "Red"], ["Di", "Green"], ["Ed", null]],
  );
});

onEachDatabase("withAlias joins a table to itself", async ({ reads, db }) => {
  const top = person.withAlias("top");
  await reads(
    select(person.name, other.name.as("boss"), top.name.as("top")).from(person)
      .join(other).on(other.id, isEqualTo(person.bossId)).leftJoin(top).on(top.id, isEqualTo(other.bossId)),
    "select person.name, other.name as boss, top.name as top from person join person as other " +
      "on other.id = person.boss_id left join person as top on top.id = other.boss_id",
    [["Bob", "Ann", null], ["Cy", "Ann", null], ["Di", "Cy", "Ann"], ["Ed", "Di", "Cy"]],
  );
  const twice = people.join(person, "again").on(person.id, isEqualTo(person.bossId));
  await assertRejects(() => db.selectMany(twice), DuplicateTableAliasError, "withAlias");
});

onEachDatabase("a subquery stands wherever a value or a list can", async ({ reads }) => {
  const oldest = select(max(other.age)).from(other), size = countFrom(person).where(person.teamId, isEqualTo(team.id));
  await reads(
    people.where(person.age, isLessThan(oldest)),
    "… where person.age < (select max(other.age) from person as other)",
    [2, 3, 5],
  );
  await reads(
    people.where(person.id, isIn(select(other.bossId).from(other))),
    "… where person.id in (select other.boss_id from person as other)",
    [1, 3, 4],
  );
  await reads(
    people.where(person.id, isNotIn(select(team.id).from(team))),
    "… where person.id not in (select team.id from team)",
    [4, 5],
  );
  await reads(
    select(team.title).from(team).where(subQuery(size), isEqualTo(0)),
    "select team.title from team where (select count(*) from person where person.team_id = team.id) = ?",
    ["Green"],
  );
  await reads(
    select(team.id).from(team).orderBy(subQuery(size), team.id),
    "select team.id from team order by (select count(*) from person where person.team_id = team.id), team.id",
    [3, 1, 2],
  );
  await reads(
    select(subtract(subQuery(oldest), person.age)).from(person).orderBy(person.id),
    "select ((select max(other.age) from person as other) - person.age) from person order by person.id",
    [0, 10, 10, null, 15],
  );
  await reads(
    select(team.title, person.name).from(team).join(person)
      .on(person.id, isEqualTo(select(min(other.id)).from(other).where(other.teamId, isEqualTo(team.id)))),
    "select team.title, person.name from team join person on person.id = (select min(other.id) " +
      "from person as other where other.team_id = team.id)",
    [["Red", "Ann"], ["Blue", "Cy"]],
  );
  await reads(
    select(person.teamId).from(person).groupBy(person.teamId).having(max(person.age), isEqualTo(oldest)),
    "select person.team_id from person group by person.team_id " +
      "having max(person.age) = (select max(other.age) from person as other)",
    [1],
  );
});

onEachDatabase("exists and notExists see every enclosing query", async ({ reads }) => {
  await reads(
    people.where(exists(reports)),
    "… where exists (select other.id from person as other where other.boss_id = person.id)",
    [1, 3, 4],
  );
  await reads(
    people.where(notExists(reports), or(person.id, isEqualTo(1))),
    "… where not exists (select other.id from person as other where other.boss_id = person.id) or person.id = ?",
    [1, 2, 5],
  );
  await reads(people.where(exists(reports.offset(1))), {
    postgres: "… where exists (select other.id from person as other where other.boss_id = person.id offset ?)",
    mysql: "… where exists (select other.id from person as other where other.boss_id = person.id " +
      "limit 9223372036854775807 offset ?)",
    sqlite: "… where exists (select other.id from person as other where other.boss_id = person.id limit -1 offset ?)",
  }, [1]);
  await reads(
    select(team.id).from(team).where(exists(
      people.where(person.teamId, isEqualTo(team.id)).and(exists(reports.and(other.teamId, isEqualTo(team.id)))),
    )),
    "select team.id from team where exists (select person.id from person where person.team_id = team.id " +
      "and exists (select other.id from person as other where other.boss_id = person.id " +
      "and other.team_id = team.id))",
    [1, 2],
  );
});

onEachDatabase("isIn takes a select that has a limit", async ({ reads }) => {
  const last = people.orderBy(person.id.descending());
  await reads(people.where(person.id, isIn(last.limit(2))), {
    mysql:
      "… where person.id in (select * from (select person.id from person order by person.id desc limit ?) as _page)",
    others: "… where person.id in (select person.id from person order by person.id desc limit ?)",
  }, [4, 5]);
  await reads(people.where(person.id, isNotIn(last.offset(1))), {
    postgres: "… where person.id not in (select person.id from person order by person.id desc offset ?)",
    mysql: "… where person.id not in (select * from (select person.id from person order by person.id desc " +
      "limit 9223372036854775807 offset ?) as _page)",
    sqlite: "… where person.id not in (select person.id from person order by person.id desc limit -1 offset ?)",
  }, [5]);
});

onEachDatabase("isIn with a limit can be correlated, except on MySQL", async ({ reads }) => {
  const mates = select(other.id).from(other).where(other.teamId, isEqualTo(person.teamId));
  await reads(people.where(person.id, isIn(mates.orderBy(other.id).limit(1))), {
    mysql: REFUSED,
    others:
      "… in (select other.id from person as other where other.team_id = person.team_id order by other.id limit ?)",
  }, [1, 3]);
});

onEachDatabase("a derived table or a cte in a subquery sees the enclosing query", async ({ gives }) => {
  for (const source of [reports.as("reports"), cte("reports", reports)]) {
    await gives(people.where(exists(select(source.id).from(source))), [1, 3, 4]);
  }
}, (target) => target.dialect !== "mysql");
