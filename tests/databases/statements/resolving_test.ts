/** A name means what the program said, whatever else the statement calls so. */
import { assertEquals, assertRejects } from "@std/assert";
import * as lib from "../../../mod.ts";
import { cells, people, person, staffSuite, team } from "../support/staff.ts";

const { count, cte, deleteFrom, exists, isEqualTo, isGreaterThan, isIn, select, sql, subQuery, update } = lib;
const { onEachDatabase, onEveryDriver } = staffSuite();

const elders = people.where(person.age, isGreaterThan(26));

onEachDatabase("a table's column is the table's, though a derived table selects it", async ({ db, gives }) => {
  const old = elders.as("old");
  await gives(people.where(exists(select(old.id).from(old).where(old.id, isEqualTo(person.id)))), [1, 2, 3]);
  const named = select(person.id.qualifiedWith("o")).from(elders, "o");
  await gives(people.where(exists(named.where(person.id.qualifiedWith("o"), isEqualTo(person.id)))), [1, 2, 3]);
  await db.execute(deleteFrom(person).where(exists(select(old.id).from(old).where(old.id, isEqualTo(person.id)))));
  await gives(people, [4, 5]);
});

onEachDatabase("a bare select stands in for its table, inside a query on that table too", async ({ db, gives }) => {
  await db.execute(
    deleteFrom(person).where(person.id, isIn(select(person.id).from(elders.orderBy(person.id).limit(2)))),
  );
  await gives(people, [3, 4, 5]);
});

onEachDatabase("a subquery that gives back only the enclosing row's column is refused", async ({ db, gives }) => {
  const old = elders.as("old");
  const all = deleteFrom(person).where(person.id, isIn(select(person.id).from(old)));
  await assertRejects(() => db.execute(all), lib.InvalidSqlError, "derived table's own column");
  await gives(lib.countFrom(person), [5]);
});

onEachDatabase("a derived table is read through its own table's columns, and no other's", async ({ db, gives }) => {
  const x = select(person.id, person.name).from(person).where(person.id, isEqualTo(2)).as("x");
  await gives(select(person.name).from(x), ["Bob"]);
  await gives(select(person.name).from(select(x.name).from(x).as("y")), ["Bob"]);
  await gives(select(person.name).from(select(lib.upper(x.name).as("name")).from(x)), ["BOB"]);
  await assertRejects(() => db.selectMany(select(team.id).from(x)), lib.InvalidSqlError, "team.id");
  const joined = people.join(team).on(team.id, isEqualTo(person.teamId));
  await assertRejects(() => db.selectMany(select(team.id).from(joined)), lib.InvalidSqlError, "team.id");
  const both = select(person.id, team.id).from(person).crossJoin(team);
  await assertRejects(() => db.selectMany(select(team.id).from(both)), lib.InvalidSqlError, "two of that name");
});

onEachDatabase("a cte hides no table", async ({ db, gives }) => {
  for (const name of ["team", "Team", "TEAM"]) {
    const namesake = cte(name, elders.where(person.id, isEqualTo(1)));
    await gives(select(team.id).from(namesake).crossJoin(team), [1, 2, 3]);
    await gives(select(sql`(select count(*) from ${team})`.typedAs(team.id)).from(namesake), [3]);
    await gives(select(subQuery(lib.countFrom(team))).from(namesake), [3]);
  }
  const itself = cte("person", elders);
  await gives(select(itself.id).from(itself), [1, 2, 3]);
  const third = cte("Team", elders.where(person.id, isEqualTo(3)));
  await db.execute(deleteFrom(person).where(person.id, isIn(select(team.id).from(team).crossJoin(third))));
  await gives(people, [4, 5]);
});

onEachDatabase("a cte that two subqueries read is declared once", async ({ db, strategy, dialect, pick }) => {
  const draw = cte("draw", select(sql`${sql.raw(pick({ postgres: "random()", mysql: "1", sqlite: "1" }))}`.as("n")));
  const drawn = subQuery(select(draw.n).from(draw)), same = lib.group(drawn, isEqualTo(drawn));
  const declarations = (statement) => statement.render(strategy).sql.match(/draw. as \(/g).length;
  const statements = [people.where(same), update(person).set({ age: 1 }).where(same), deleteFrom(team).where(same)];
  // MariaDB has no WITH before an update or a delete.
  assertEquals(statements.map(declarations), dialect === "mysql" ? [1, 2, 2] : [1, 1, 1]);
  assertEquals(await db.count(statements[0]), 5);
  assertEquals([(await db.execute(statements[1])).rowsAffected, (await db.execute(statements[2])).rowsAffected], [
    5,
    3,
  ]);
  const copy = lib.insertInto(team).withColumnList(team.id, team.title)
    .withSelectStatement(select(person.id, person.name).from(person).where(same));
  assertEquals([declarations(copy), (await db.execute(copy)).rowsAffected], [1, 5]);
});

onEachDatabase("a cte that uses the enclosing query's columns stays where it is read", async ({ gives }) => {
  const own = cte("own", people.where(person.teamId, isEqualTo(team.id)));
  const ends = [lib.min, lib.max].map((end) => subQuery(select(end(own.id)).from(own)).as(end.name));
  await gives(select(...ends).from(team).orderBy(team.id), [[1, 2], [3, 4], [null, null]]);
}, ({ dialect }) => dialect !== "mysql");

onEveryDriver("grouped fragments keep their own values", async ({ db, name }) => {
  const decade = sql`${person.age} / ${10}`, twice = sql`${decade}`;
  const grouped = select(twice.as("a"), sql`(${decade}) + ${5}`.as("b"), count()).from(person)
    .where(person.age, isEqualTo(30)).groupBy(decade);
  assertEquals(cells(await db.selectMany(grouped)), [[3, 8, 2]]);
  if (!name.startsWith("pg ")) return;
  class Hidden {
    #text;
    constructor(text) {
      this.#text = text;
    }
    toPostgres() {
      return this.#text;
    }
  }
  const [a, b] = ["a", "b"].map((text) => sql`${person.name} || ${new Hidden(text)}::text`.as(text));
  const both = select(a, b).from(person).where(person.id, isEqualTo(1)).groupBy(a, b);
  assertEquals(await db.selectMany(both), [{ a: "Anna", b: "Annb" }]);
}, ({ dialect }) => dialect === "postgres");

onEachDatabase("a table hides no other that has its name and a schema", async ({ db, gives, pick, address }) => {
  const schema = pick({
    postgres: () => "public",
    mysql: () => new URL(address).pathname.slice(1),
    sqlite: () => "main",
  })();
  const outer = person.withName({ schema, name: "person" });
  await db.execute(deleteFrom(outer).where(lib.notExists(people.where(person.bossId, isEqualTo(outer.id)))));
  await gives(people, [1, 3, 4]);
});
