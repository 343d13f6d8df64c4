import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import {
  add,
  arrayAgg,
  avg,
  boolean,
  count,
  countDistinct,
  firstValue,
  hasAll,
  integer,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isGreaterThan,
  isLessThan,
  isLike,
  isPresent,
  isTrue,
  lastValue,
  length,
  max,
  min,
  ntile,
  or,
  QueryError,
  select,
  sql,
  stringAgg,
  sum,
  table,
  text,
  timestamp,
  update,
} from "../../../mod.ts";
import { people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase, onEveryDriver } = staffSuite();

const { id, name, age, active, pay, score, born, seen, teamId } = person;
const named = (...items) => items.map((item, i) => item.as(`c${i}`));
const totals = (...items) => select(...named(...items)).from(person);

onEachDatabase("filterWhere counts only its rows, and all of them once it drops", async ({ reads, gives }) => {
  await reads(select(count().filterWhere(age, isEqualTo(30))).from(person), {
    mysql: "select count(case when person.age = ? then 1 end) from person",
    others: "select count(*) filter (where person.age = ?) from person",
  }, [2]);
  await gives(
    totals(
      sum(add(age, 1)).filterWhere(id, isEqualTo(1), or(id, isEqualTo(2))).filterWhere(age, isLessThan(35)),
      countDistinct(age).filterWhere(id, isGreaterThan(1)),
      min(name).filterWhere(active, isFalse()),
      avg(age).filterWhere(id, isEqualTo(0)),
      count().filterWhere(age, isEqualToWhenPresent(null)),
      stringAgg(name, "+", { orderBy: name }).filterWhere(active, isTrue()),
      arrayAgg(age, { orderBy: id }).filterWhere(id, isEqualTo(4), or(id, isEqualTo(5))),
    ),
    [[31, 2, "Bob", null, 5, "Ann+Cy+Di", [25]]],
  );
  const young = count().filterWhere(age, isLessThan(35));
  await gives(
    select(teamId).from(person).groupBy(teamId).having(young, isEqualTo(1)).orderBy(young, teamId.nullsLast()),
    [1, 2, null],
  );
  const window = { orderBy: id };
  await gives(
    totals(young.over(window), count().over(window).filterWhere(age, isLessThan(35))).orderBy(id),
    [0, 1, 2, 2, 3].map((n) => [n, n]),
  );
});

onEachDatabase("sum with a condition counts the rows that meet it, and is null with no row", async ({ gives }) => {
  const young = select(sum(age, isLessThan(35))).from(person);
  await gives(young, [3]);
  await gives(young.where(id, isEqualTo(4)), [0]);
  await gives(young.where(id, isEqualTo(0)), [null]);
});

onEveryDriver("stringAgg joins in order, with any separator", async ({ gives, run }) => {
  await run("update team set city = 'a,%c' where id = 2", "insert into team values (4, '', 'Oslo'), (5, '', null)");
  for (const separator of ["", ", ", "'); --", "\\", "?", "%c%p😀"]) {
    await gives(
      select(...named(
        stringAgg(team.title, separator, { orderBy: [team.city.nullsFirst(), team.id.descending()] }),
        stringAgg(team.city, separator, { distinct: true, orderBy: team.city.descending() }),
        stringAgg(team.title, separator).filterWhere(team.id, isEqualTo(4)),
        stringAgg(team.city, separator, { distinct: true }).filterWhere(team.id, isEqualTo(5)),
      )).from(team),
      [[["", "Green", "", "Red", "Blue"].join(separator), ["a,%c", "Oslo", "Lima"].join(separator), "", null]],
    );
  }
});

onEveryDriver("arrayAgg gives each kind of value exactly, and skips nulls", async ({ db, gives }) => {
  await db.execute(update(person).set({ score: 0.1 + 0.2, name: '"a,\\b" NULL' }).where(id, isEqualTo(1)));
  for (const expression of [name, age, active, pay, score, born, seen, add(id, 2n ** 62n)]) {
    const values = await db.selectValues(select(expression).from(person).orderBy(id));
    assertEquals(await db.selectValue(totals(arrayAgg(expression, { orderBy: id }))), values.filter(isPresent));
  }
  await gives(totals(arrayAgg(age), count()).where(id, isEqualTo(0)), [[[], 0]]);
  const older = () => add(age, 1);
  await gives(totals(arrayAgg(older(), { distinct: true, orderBy: older().descending() }), count()), [[
    [41, 31, 26],
    5,
  ]]);
});

onEachDatabase(
  "the collecting aggregates work in groups, subqueries and a set",
  async ({ db, gives, reads, strategy }) => {
    const names = stringAgg(name, "/", { orderBy: name });
    await gives(
      select(teamId, names).from(person).groupBy(teamId).having(names, isLike("%/%")).orderBy(names.descending()),
      [[2, "Cy/Di"], [1, "Ann/Bob"]],
    );
    await db.execute(
      update(team).set({ city: select(names).from(person).where(teamId, isEqualTo(team.id)) }).allRows(),
    );
    await gives(select(team.city).from(team).orderBy(team.id), ["Ann/Bob", "Cy/Di", null]);
    const ages = select(teamId, arrayAgg(age).as("ages")).from(person).groupBy(teamId).as("teams");
    await gives(select(ages.teamId).from(ages).where(ages.ages, hasAll(30, 40)), [1]);
    await reads(select(stringAgg(name, "").over({ orderBy: id })).from(person).where(id, isLessThan(3)).orderBy(id), {
      mysql: REFUSED,
      others: "…order by person.id",
    }, ["Ann", "AnnBob"]);
    assertThrows(
      () => totals(arrayAgg(age, { distinct: true, orderBy: id })).render(strategy),
      InvalidSqlError,
      "sort by them",
    );
  },
);

onEachDatabase("a long aggregate is whole, or an error", async ({ db, run }) => {
  const piece = table("piece", { id: integer(), body: text() });
  const limit = Number((await db.selectOne(sql`select @@max_allowed_packet as most`)).most);
  const size = 2_500_000, enough = Math.ceil(limit / size) + 1;
  await run("create table piece (id integer, body longtext)");
  for (let n = 1; n <= enough; n++) await run(`insert into piece values (${n}, repeat('x', ${size}))`);

  const two = (aggregate) => db.selectValue(select(aggregate).from(piece).where(piece.id, isLessThan(3)));
  assertEquals((await two(stringAgg(piece.body, ","))).length, 2 * size + 1);
  assertEquals((await two(arrayAgg(piece.body, { orderBy: piece.id }))).map((each) => each.length), [size, size]);
  for (const aggregate of [length(stringAgg(piece.body, ",")), arrayAgg(piece.body)]) {
    await assertRejects(() => db.selectValue(select(aggregate).from(piece)), QueryError);
  }
}, (target) => target.dialect === "mysql");

onEachDatabase("ntile, firstValue and lastValue", async ({ gives }) => {
  const byId = { orderBy: id }, whole = { ...byId, frame: "rows between unbounded preceding and unbounded following" };
  const before = { ...byId, frame: "rows between 2 preceding and 1 preceding" };
  const functions = [
    ntile(2).over(byId),
    firstValue(name).over(byId),
    lastValue(name).over(byId),
    lastValue(age).over(whole),
    firstValue(id).over(before),
  ];
  await gives(totals(...functions).orderBy(id), [
    [1, "Ann", "Ann", 25, null],
    [1, "Ann", "Bob", 25, 1],
    [1, "Ann", "Cy", 25, 1],
    [2, "Ann", "Di", 25, 2],
    [2, "Ann", "Ed", 25, 3],
  ]);
  await gives(select(ntile(1)).from(people.as("everyone")), [1, 1, 1, 1, 1]);
});

onEachDatabase("min, max and countDistinct go by the value, however it is stored", async ({ run, gives }) => {
  const log = table("log", { at: timestamp().storedAs("anyOffset"), done: boolean().storedAs("A", "B") });
  await run(
    "create table log (at {text}, done {text})",
    "insert into log values ('2024-03-01 12:00:00+02:00', 'A'), ('2024-03-01T10:00:00Z', 'B'), ('2024-03-01 11:00:00', 'B')",
  );
  await gives(select(...named(max(log.at), countDistinct(log.at), max(log.done), min(log.done))).from(log), [[
    new Date("2024-03-01T11:00:00Z"),
    2,
    true,
    false,
  ]]);
});
