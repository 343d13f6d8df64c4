import { assertThrows } from "@std/assert";
import {
  avg,
  coalesce,
  count,
  countDistinct,
  denseRank,
  DynamicSqlError,
  isEqualTo,
  lag,
  lead,
  min,
  rank,
  rowNumber,
  select,
  subtract,
  sum,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { people, person, staffSuite } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const { id, name, age, active } = person;

/** Selects `items` of everyone, from Ann to Ed. */
const each = (...items) => select(...items).from(person).orderBy(id);

onEachDatabase("ranking functions number rows, with and without gaps", async ({ reads, gives }) => {
  const byAge = { orderBy: age.nullsLast() };
  await reads(each(rank().over(byAge)), {
    mysql: "select rank() over (order by person.age is null, person.age) from person order by person.id",
    others: "select rank() over (order by person.age nulls last) from person order by person.id",
  }, [4, 2, 2, 5, 1]);
  await reads(each(denseRank().over({ orderBy: age.descending().nullsLast() })), {
    mysql: "select dense_rank() over (order by person.age desc) from person order by person.id",
    others: "select dense_rank() over (order by person.age desc nulls last) from person order by person.id",
  }, [1, 2, 2, 4, 3]);
  await reads(
    each(rowNumber().over({ partitionBy: [active], orderBy: [name.descending()] })),
    "select row_number() over (partition by person.active order by person.name desc) from person " +
      "order by person.id",
    [3, 2, 2, 1, 1],
  );
  await gives(people.orderBy(rowNumber().over({ orderBy: id.descending() })), [5, 4, 3, 2, 1]);
});

onEachDatabase("lag and lead read a neighbour, in its column's type", async ({ reads, gives }) => {
  await reads(
    each(lag(name).over({ orderBy: id })),
    "select lag(person.name) over (order by person.id) from person order by person.id",
    [null, "Ann", "Bob", "Cy", "Di"],
  );
  await reads(
    each(lead(active, 2).over({ orderBy: id })),
    "select lead(person.active, 2) over (order by person.id) from person order by person.id",
    [true, true, false, null, null],
  );
  await gives(each(subtract(age, coalesce(lag(age).over({ orderBy: id }), 0))), [40, -10, 0, null, 25]);
});

onEachDatabase("aggregates take a window and a frame", async ({ reads, gives }) => {
  await reads(each(count().over()), "select count(*) over () from person order by person.id", [5, 5, 5, 5, 5]);
  await reads(
    each(avg(age).over({ partitionBy: person.teamId })),
    "select avg(person.age) over (partition by person.team_id) from person order by person.id",
    [35, 35, 30, 30, 25],
  );
  await reads(
    each(sum(id).over({ orderBy: id, frame: "rows between 1 preceding and 1 following" })),
    "select sum(person.id) over (order by person.id rows between 1 preceding and 1 following) from person " +
      "order by person.id",
    [3, 6, 9, 12, 9],
  );
  await gives(each(sum(id).over({ orderBy: age.nullsLast() })), [11, 10, 10, 15, 5]);
  await gives(each(min(name).over({ orderBy: id, frame: "rows 1 preceding" })), ["Ann", "Ann", "Bob", "Cy", "Di"]);
  await gives(each(count().over({ orderBy: age, frame: "range between 5 preceding and current row" })), [
    1,
    3,
    3,
    1,
    1,
  ]);
  await gives(select(sum(count()).over({ orderBy: person.teamId.nullsLast() })).from(person).groupBy(person.teamId), [
    2,
    4,
    5,
  ]);
});

onEachDatabase("a window function needs no order", async ({ gives }) => {
  await gives(select(rowNumber()).from(person), [1, 2, 3, 4, 5]);
  await gives(each(rank().over({ partitionBy: active }), denseRank()).limit(1), [[1, 1]]);
  await gives(each(lag(id), lead(id)).where(id, isEqualTo(1)), [[null, null]]);
});

onEachDatabase(
  "a window that the database cannot run is refused before it is sent",
  async ({ gives, dialect, strategy }) => {
    assertThrows(() => each(countDistinct(age).over()).render(strategy), DynamicSqlError);
    const near = each(count().over({ orderBy: age.nullsLast(), frame: "range between 5 preceding and current row" }));
    if (dialect === "mysql") assertThrows(() => near.render(strategy), UnsupportedFeatureError);
    else await gives(near, [1, 3, 3, 1, 1]);
  },
);
