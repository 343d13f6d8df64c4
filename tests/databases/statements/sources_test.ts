import { test } from "node:test";
import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import * as lib from "../../../mod.ts";
import { all, fill, ROWS, sample } from "../support/samples.ts";
import { cells, other, people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { cte, deleteFrom, insertInto, integer, isEqualTo, isIn, select, sql, table, text, update, valuesTable } = lib;
const { onEachDatabase, onEveryDriver } = staffSuite();
const onPostgres = ({ dialect }) => dialect === "postgres";

onEachDatabase("distinctOn keeps the first row of each key", async ({ db, reads, gives }) => {
  const ofTeams = select(person.teamId, person.name).from(person).where(person.teamId, lib.isNotNull());
  const last = ofTeams.distinctOn(person.teamId).orderBy(person.teamId.descending(), person.name.descending());
  await reads(last, {
    postgres: "select distinct on (person.team_id) person.team_id, person.name from person " +
      "where person.team_id is not null order by person.team_id desc, person.name desc",
    others:
      "select _first._c0 as team_id, _first._c1 as name from (select person.team_id as _c0, person.name as _c1, " +
      "person.team_id as _c2, row_number() over (partition by person.team_id order by person.team_id desc, " +
      "person.name desc) as _place from person where person.team_id is not null) as _first " +
      "where _first._place = 1 order by _first._c2 desc",
  }, [[2, "Di"], [1, "Bob"]]);
  await gives(last.limit(1).offset(1), [[1, "Bob"]]);
  assertEquals(await db.count(last), 2);
  const derived = last.as("last");
  await gives(select(derived.name).from(derived), ["Bob", "Di"]);
  await assertRejects(() => db.selectMany(ofTeams.distinctOn(person.teamId).orderBy(person.name)), lib.InvalidSqlError);
  assertThrows(() => last.render(lib.jdbcStrategy), lib.UnsupportedFeatureError);
});

onEachDatabase("distinctOn takes a key that binds values, and groups", async ({ gives }) => {
  const band = () => lib.caseWhen(person.age, lib.isLessThan(35)).then(1).else(2).end();
  await gives(select(person.name).from(person).distinctOn(band()).orderBy(band(), person.id.descending()), [
    "Ed",
    "Di",
  ]);
  const size = lib.count().as("size");
  const sizes = select(person.active, person.age, size).from(person).where(person.age, lib.isNotNull())
    .groupBy(person.active, person.age);
  await gives(sizes.distinctOn(person.active).orderBy(person.active, size, person.age), [[false, 25, 1], [
    true,
    30,
    1,
  ]]);
});

onEachDatabase("lateral sees the tables before it", async ({ reads }) => {
  const members = select(person.name).from(person).where(person.teamId, isEqualTo(team.id));
  const first = lib.lateral(members.orderBy(person.name).limit(1).as("first"));
  await reads(select(team.id, first.name).from(team).leftJoin(first).on(true).orderBy(team.id), {
    postgres: "select team.id, first.name from team left join lateral (select person.name from person " +
      "where person.team_id = team.id order by person.name limit ?) as first on true order by team.id",
    others: REFUSED,
  }, [[1, "Ann"], [2, "Cy"], [3, null]]);
  assertThrows(() => people.join(team).on(true), lib.InvalidSqlError);
  assertThrows(() => lib.lateral(team), lib.InvalidSqlError, '"team"');
});

onEveryDriver("valuesTable holds every kind of value, typed by a table or by makers", async (context) => {
  await fill(context);
  const { db } = context, rows = await db.selectMany(all);
  const { id, whole, huge, ratio, exact, words, flag, day, moment, document, bytes } = sample;
  const borrowed = { id, whole, huge, ratio, exact, words, flag, day, moment, document, bytes };
  const made = {
    id: integer(),
    whole: integer().nullable(),
    huge: lib.bigint().nullable(),
    ratio: lib.real().nullable(),
    exact: lib.decimal().nullable(),
    words: text().nullable(),
    flag: lib.boolean().nullable(),
    day: lib.date().nullable(),
    moment: lib.timestamp().nullable(),
    document: lib.json().nullable(),
    bytes: lib.blob().nullable(),
  };
  for (const columns of [borrowed, made]) {
    for (const start of [0, 6]) {
      const v = valuesTable("v", columns, ROWS.slice(start, start + 6));
      assertEquals(await db.selectMany(select(v.allColumns()).from(v).orderBy(v.id)), rows.slice(start, start + 6));
    }
    const none = valuesTable("v", columns, []);
    assertEquals(await db.selectMany(select(none.allColumns()).from(none).where(none.whole, isEqualTo(1))), []);
  }
});

onEveryDriver("valuesTable joins on numbers, text and times, and sorts as its types do", async ({ gives }) => {
  const v = valuesTable("v", { name: text(), seen: person.seen, n: integer() }, [
    { name: "Bob", seen: new Date("2024-01-02T10:00:00.250Z"), n: 10 },
    { name: "Cy", n: 9 },
  ]);
  await gives(select(person.id, v.n).from(v).join(person).on(person.name, isEqualTo(v.name)).orderBy(v.n), [[3, 9], [
    2,
    10,
  ]]);
  await gives(people.join(v).on(person.seen, isEqualTo(v.seen)), [2]);
  assertThrows(() => valuesTable("v", { n: integer() }, [{ m: 1 }]), lib.InvalidValueError, '"v.n"');
});

onEachDatabase("valuesTable takes the type of an enum and of a uuid", async ({ db, run }) => {
  const id = "123e4567-e89b-12d3-a456-426614174000";
  await run("create type mood as enum ('sad', 'glad')", "create table line (id uuid, mood mood)");
  await run(`insert into line values ('${id}', 'sad')`);
  const line = table("line", { id: text(), mood: text() });
  const v = valuesTable("v", { id: line.id, mood: line.mood }, [{ id, mood: "glad" }]);
  const change = update(line).set({ mood: v.mood }).from(v).where(line.id, isEqualTo(v.id)).returning(line.mood);
  assertEquals((await db.execute(change)).rows, [{ mood: "glad" }]);
}, onPostgres);

onEachDatabase("sqlTable matches its columns by name, and sees the tables before it", async ({ gives, pick }) => {
  const numbers = lib.sqlTable(
    "value",
    pick({
      postgres: sql`generate_series(${team.id}, ${team.id} + ${1}::integer)`,
      mysql: sql`json_table(json_array(${team.id}, ${team.id} + ${1}), '$[*]' columns (value integer path '$'))`,
      sqlite: sql`json_each(json_array(${team.id}, ${team.id} + ${1}))`,
    }),
    { n: integer("value") },
  );
  await gives(select(team.id, numbers.n).from(team).join(numbers).on(true).where(team.id, isEqualTo(2)), [[2, 2], [
    2,
    3,
  ]]);
  const pair = lib.sqlTable("pair", sql`select 1 as a, 2 as b`, { b: integer(), a: integer() });
  await gives(select(pair.allColumns()).from(pair), [[2, 1]]);
});

const cities = select(person.id, person.name).from(person).orderBy(person.id).limit(3);

onEveryDriver("update takes other tables", async ({ db, writes }) => {
  const rename = update(person).set({ name: team.title, age: lib.add(person.age, 1) }).from(team);
  await writes(rename.where(team.id, isEqualTo(person.teamId)).and(team.city, isEqualTo("Oslo")), {
    mysql: "update person, team set person.name = team.title, person.age = (person.age + cast(? as signed)) " +
      "where team.id = person.team_id and team.city = ?",
    postgres: "update person set name = team.title, age = (person.age + ?::integer) from team " +
      "where team.id = person.team_id and team.city = ?",
    sqlite: "update person set name = team.title, age = (person.age + ?) from team " +
      "where team.id = person.team_id and team.city = ?",
  }, { affected: 2, after: [cities, [[1, "Red"], [2, "Red"], [3, "Cy"]]] });
  await assertRejects(() => db.execute(rename), lib.InvalidSqlError, "where");
  await assertRejects(() => db.execute(rename.allRows()), lib.InvalidSqlError, "where");
  await assertRejects(() => db.execute(rename.where(team.id, isEqualTo(1)).limit(1)), lib.UnsupportedFeatureError);
});

onEachDatabase(
  "update reads records, a cte and its own table at once, and counts a row once",
  async ({ db, gives }) => {
    const v = valuesTable("v", { id: person.id, n: integer() }, [{ id: 2, n: 7 }, { id: 2, n: 7 }, { id: 3, n: 8 }]);
    const teams = cte("teams", select(team.id).from(team));
    const swap = update(person).set({ age: lib.add(person.bossId, v.n), bossId: person.age, name: other.name })
      .from(v).from(teams).from(other)
      .where(v.id, isEqualTo(person.id)).and(teams.id, isEqualTo(person.teamId)).and(
        other.id,
        isEqualTo(person.bossId),
      );
    assertEquals((await db.execute(swap)).rowsAffected, 2);
    const changed = select(person.name, person.age, person.bossId).from(person).where(person.id, isIn(2, 3));
    await gives(changed, [["Ann", 8, 30], ["Ann", 9, 30]]);
  },
);

onEveryDriver("deleteFrom takes other tables", async ({ writes }) => {
  const ofOslo = deleteFrom(person).using(team).where(team.id, isEqualTo(person.teamId)).and(
    team.city,
    isEqualTo("Oslo"),
  );
  const where = "where team.id = person.team_id and team.city = ?", after = [people, [3, 4, 5]];
  await writes(ofOslo, {
    postgres: "delete from person using team " + where,
    mysql: "delete person from person, team " + where,
    sqlite: `delete from person where exists (select 1 from team ${where})`,
  }, { affected: 2, after });
  await writes(ofOslo.returning(person.name), "…returning person.name", {
    affected: 2,
    returned: ["Ann", "Bob"],
    after,
  });
  await writes(ofOslo.returning(team.title), { postgres: "…returning team.title", others: REFUSED }, {
    affected: 2,
    returned: ["Red", "Red"],
    after,
  });
});

onEachDatabase("a write in a cte runs once, wherever it is read", async ({ db, gives, dialect }) => {
  const moved = cte("moved", deleteFrom(person).where(person.age, isEqualTo(30)).returning(person.id, person.name));
  const archive = insertInto(team).withColumnList(team.id, team.title)
    .withSelectStatement(select(lib.add(moved.id, 10), moved.name).from(moved));
  if (dialect !== "postgres") return await assertRejects(() => db.execute(archive), lib.UnsupportedFeatureError);
  assertEquals((await db.execute(archive)).rowsAffected, 2);
  await gives(select(team.title).from(team).where(team.id, isIn(12, 13)), ["Bob", "Cy"]);

  const aged = cte(
    "aged",
    update(person).set({ age: lib.add(person.age, 1) }).where(person.id, isEqualTo(1)).returning(person.age),
  );
  const age = lib.subQuery(select(aged.age).from(aged));
  await gives(select(age.as("a"), age.as("b")), [[41, 41]]);
  const unread = cte("unread", deleteFrom(team).where(team.id, isIn(12, 13)));
  assertEquals(await db.count(people.with(unread)), 3);
  assertEquals((await db.execute(deleteFrom(person).using(aged).where(person.id, isEqualTo(5)))).rowsAffected, 1);
  await gives(select(lib.count()).from(team), [3]);
  await gives(select(person.age).from(person).where(person.id, isEqualTo(1)), [42]);
});

onEachDatabase("the sql tag takes a cte, allColumns and a write", async ({ db, gives }) => {
  const oslo = cte("oslo", select(team.id, team.title).from(team).where(team.city, isEqualTo("Oslo")));
  assertEquals(await db.selectMany(sql`select ${oslo.allColumns()} from ${oslo}`), [{ id: 1, title: "Red" }]);
  const first = sql`(select min(${oslo.id}) from ${oslo})`;
  await gives(people.where(person.teamId, isEqualTo(first)).or(person.id, isEqualTo(first)), [1, 2]);
  const { rows } = await db.execute(sql`${deleteFrom(person).where(person.id, isEqualTo(5))} returning name`);
  assertEquals(cells(rows), ["Ed"]);
});

onEachDatabase("a lock names its tables", async ({ reads }) => {
  const joined = people.leftJoin(team, "t").on(team.id, isEqualTo(person.teamId)).where(person.id, isEqualTo(1));
  await reads(
    joined.forUpdate(person).skipLocked(),
    { postgres: "…for update of person skip locked", others: REFUSED },
    [1],
  );
  assertThrows(() => people.forShare(team).render(lib.postgresStrategy), lib.InvalidSqlError, '"team"');
});

onEveryDriver(
  "valuesTable keeps trailing spaces, fractions, the order of decimals, and like keys",
  async ({ gives }) => {
    const columns = { k: text(), K: lib.real(), _ordinal: lib.decimal() };
    const v = valuesTable("v", columns, [{ k: " x ", K: 7, _ordinal: "10.5" }, { k: "y", K: 1, _ordinal: "9.5" }]);
    await gives(select(v.k, lib.divide(v.K, 2)).from(v).orderBy(v._ordinal), [["y", 0.5], [" x ", 3.5]]);
    await gives(select(lib.max(v._ordinal)).from(v), ["10.5"]);
  },
);

onEachDatabase("sqlTable reads a function of plain values under any name", async ({ gives }) => {
  const numbers = lib.sqlTable("team", sql`generate_series(3, 4)`, { n: integer() });
  await gives(select(numbers.n).from(team).join(numbers).on(numbers.n, isEqualTo(team.id)), [3]);
  const pairs = lib.sqlTable("pairs", sql`json_each_text('{"a": "b"}')`, { value: text() });
  await gives(select(pairs.value).from(pairs), ["b"]);
}, onPostgres);

onEachDatabase("a delete that goes by its table's name keeps apart from that table", async ({ db }) => {
  const ofCy = deleteFrom(other).using(person).where(person.id, isEqualTo(other.bossId)).and(
    person.name,
    isEqualTo("Cy"),
  );
  assertEquals((await db.execute(ofCy.returning(other.name))).rows, [{ name: "Di" }]);
});

onEachDatabase("a write keeps its own settings inside another statement", async ({ db }) => {
  const everything = deleteFrom(person).configureStatement({ strictWrites: true });
  await assertRejects(() => db.execute(sql`${everything}`), lib.InvalidSqlError, "strictWrites");
  const declared = people.with(cte("gone", everything));
  assertThrows(() => declared.render(lib.postgresStrategy), lib.InvalidSqlError, "strictWrites");
});

onEachDatabase("distinctOn tells long texts apart, and a count statement counts what it keeps", async ({ db, run }) => {
  await run("create table note (body text)");
  const note = table("note", { body: text() }), bodies = ["a", "b", "b"].map((end) => "x".repeat(3000) + end);
  await db.execute(insertInto(note).values(bodies.map((body) => ({ body }))));
  assertEquals((await db.selectValues(select(note.body).from(note).distinctOn(note.body))).sort(), bodies.slice(0, 2));
  assertEquals(await db.count(lib.countFrom(note).distinctOn(note.body)), 2);
});

onEveryDriver("valuesTable cuts no long value", async ({ db, dialect }) => {
  const record = { words: "b".repeat(70_000), document: ["é".repeat(40_000)], bytes: new Uint8Array(70_000).fill(200) };
  const v = valuesTable("v", { words: text(), document: lib.json(), bytes: lib.blob() }, [record]);
  assertEquals(await db.selectOne(select(v.allColumns()).from(v)), record);
  if (dialect !== "mysql") return;
  const wide = valuesTable("v", { n: lib.decimal() }, [{ n: "1".repeat(50) }, { n: "0." + "1".repeat(25) }]);
  await assertRejects(() => db.selectMany(select(wide.n).from(wide)), lib.UnsupportedFeatureError, "65 digits");
});

test("a write in a cte asks for its defaults at each render", () => {
  let asked = 0;
  const counted = table("team", { title: text(), id: integer().withUpdateDefault(() => ++asked) });
  const statement = people.with(cte("renamed", update(counted).set({ title: "A" })));
  const [first, second] = [1, 2].map(() => statement.render(lib.postgresStrategy).values[1]);
  assertEquals(second, first + 1);
});
