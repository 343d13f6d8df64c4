import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import * as lib from "../../../mod.ts";
import { all, fill, sample } from "../support/samples.ts";
import { other, person, staffSuite, team } from "../support/staff.ts";

const { association, collection, count, integer, isEqualTo, select, sql, table, text } = lib;
const { onEachDatabase, onEveryDriver } = staffSuite();

const members = select(person.name).from(person).where(person.teamId, isEqualTo(team.id));
const names = (...all) => all.map((name) => ({ name }));
const teams = (...items) => select(team.id, ...items).from(team).orderBy(team.id);

onEveryDriver("a collection has its own where, order, limit and offset, and the parent its limit", async ({ db }) => {
  const byName = members.orderBy(person.name.descending());
  const query = teams(
    collection("all", byName),
    collection("first", byName.limit(1)),
    collection("rest", byName.offset(1)),
    collection("none", byName.limit(0)),
  );
  assertEquals(await db.selectMany(query.offset(1)), [
    { id: 2, all: names("Di", "Cy"), first: names("Di"), rest: names("Cy"), none: [] },
    { id: 3, all: [], first: [], rest: [], none: [] },
  ]);
  assertEquals(await db.count(query), 3);
});

onEachDatabase("a collection sorts by an alias, by nulls and by what it does not select", async ({ db }) => {
  const years = lib.add(person.age, 1).as("years");
  const ofTeam = select(person.name, years).from(person).where(person.teamId, isEqualTo(team.id));
  for (const key of [years.descending().nullsFirst(), lib.sortColumn("years").nullsFirst(), person.id.descending()]) {
    assertEquals(await db.selectOne(teams(collection("m", ofTeam.orderBy(key))).where(team.id, isEqualTo(2))), {
      id: 2,
      m: [{ name: "Di", years: null }, { name: "Cy", years: 31 }],
    });
  }
});

onEveryDriver("an association is the row or null, and a second row is an error", async ({ db }) => {
  const boss = select(other.name).from(other).where(other.id, isEqualTo(person.bossId));
  assertEquals(await db.selectMany(select(association("boss", boss)).from(person).orderBy(person.id).limit(2)), [
    { boss: null },
    { boss: { name: "Ann" } },
  ]);
  await assertRejects(() => db.selectMany(teams(association("member", members))), lib.ResultError, '"member"');
});

onEveryDriver("a nested select gives every kind of value as the top level does", async (context) => {
  await fill(context);
  const { db } = context, rows = await db.selectMany(all), same = sample.withAlias("same");
  assertEquals(await db.selectOne(select(collection("rows", all))), { rows });
  const inner = association("row", select(same.allColumns()).from(same).where(same.id, isEqualTo(sample.id)));
  const twice = select(collection("rows", select(inner).from(sample).orderBy(sample.id)));
  assertEquals(await db.selectOne(twice), { rows: rows.map((row) => ({ row })) });
});

onEveryDriver("a nested select keeps what a cast to text or JSON would change", async ({ db, run, pick }) => {
  const flag = pick({ postgres: "boolean", mysql: "bit(1)", sqlite: "boolean" });
  await run(
    `create table odd (padded char(5), small float4, flag ${flag}, tabbed {text})`,
    "insert into odd values ('ab', 0.1, true, 'a\tb\nc'), (null, 1.2345678, false, '''')",
  );
  const odd = table("odd", { padded: text().nullable(), small: lib.real(), flag: lib.boolean(), tabbed: text() });
  const rows = select(odd.allColumns()).from(odd).where(odd.small, lib.isGreaterThan(0)).orderBy(odd.small);
  assertEquals((await db.selectOne(select(collection("rows", rows)))).rows, await db.selectMany(rows));
});

onEachDatabase("nested selects go twenty deep", async ({ db }) => {
  const levels = Array.from({ length: 21 }, (_, i) => team.withAlias("t" + i));
  let query = select(levels[20].title).from(levels[20]), expected = { title: "Red" };
  for (let i = 19; i >= 0; i--) {
    const below = collection("below", query.where(levels[i + 1].id, isEqualTo(levels[i].id)));
    query = select(levels[i].title, below).from(levels[i]);
    expected = { title: "Red", below: [expected] };
  }
  assertEquals(await db.selectOne(query.where(levels[0].id, isEqualTo(1))), expected);
});

onEachDatabase("a nested select may be wide, or select only its parent's columns", async ({ db }) => {
  const columns = Array.from({ length: 230 }, (_, i) => lib.add(person.id, lib.constant(i)).as("c" + i));
  const wide = select(...columns).from(person).orderBy(person.id);
  assertEquals((await db.selectOne(select(collection("rows", wide)))).rows, await db.selectMany(wide));
  const echoes = collection("echoes", select(team.title).from(person).where(person.teamId, isEqualTo(team.id)));
  assertEquals((await db.selectMany(teams(echoes))).map((row) => row.echoes.length), [2, 2, 0]);
});

onEachDatabase("a nested select may be grouped, but on MySQL not correlated as well", async ({ db, dialect }) => {
  const ages = select(person.age, count()).from(person).where(person.age, lib.isGreaterThan(26)).groupBy(person.age)
    .orderBy(lib.max(person.id).descending());
  assertEquals(await db.selectOne(select(collection("ages", ages))), {
    ages: [{ age: 30, count: 2 }, { age: 40, count: 1 }],
  });
  const sizes = teams(association("size", select(count()).from(person).where(person.teamId, isEqualTo(team.id))));
  if (dialect === "mysql") await assertRejects(() => db.selectMany(sizes), lib.UnsupportedFeatureError);
  else assertEquals((await db.selectMany(sizes)).map(({ size }) => size.count), [2, 2, 0]);
});

onEachDatabase("a nested select passes through a derived table, a join's fold and a cte", async ({ db }) => {
  const listed = lib.cte("listed", select(person.name, person.teamId).from(person));
  const first = select(listed.name).from(listed).where(listed.teamId, isEqualTo(team.id)).orderBy(listed.name).limit(1);
  const derived = teams(collection("first", first)).as("derived");
  const joined = select(person.id, association("team", derived.id, derived.first)).from(person)
    .leftJoin(derived).on(derived.id, isEqualTo(person.teamId)).where(person.id, lib.isIn(4, 5)).orderBy(person.id);
  assertEquals(await db.selectMany(joined), [{ id: 4, team: { id: 2, first: names("Cy") } }, { id: 5, team: null }]);
});

onEachDatabase("nested selects of different shapes are not read as each other", async ({ db }) => {
  const of = (...items) => select(collection("rows", select(...items).from(team)));
  const mixed = of(team.title, team.city).unionAll(of(team.city, team.title));
  await assertRejects(() => db.selectMany(mixed), lib.ResultError, "same keys");
});

onEveryDriver("a collection of 5 MB is whole", async ({ db, run, pick }) => {
  await run(`create table page (id integer, body ${pick({ postgres: "text", mysql: "longtext", sqlite: "text" })})`);
  const page = table("page", { id: integer(), body: text() });
  const rows = Array.from({ length: 50 }, (_, id) => ({ id, body: `é${id}"`.repeat(22_000) }));
  await db.execute(lib.insertInto(page).values(rows));
  const { pages } = await db.selectOne(
    select(collection("pages", select(page.allColumns()).from(page).orderBy(page.id))),
  );
  assertEquals([pages.length, pages.every((row, i) => row.body === rows[i].body)], [50, true]);
}, ({ name }) => name !== "D1");

onEachDatabase("a collection that the server has cut short is an error", async ({ connect }) => {
  // This driver takes away what lifts the server's limit, as a server that ignores it would.
  const { db, driver: own } = await connect({ poolSize: 1 });
  const limited = lib.database({
    ...own,
    async connect(pinned) {
      const connection = await own.connect(pinned);
      const query = (job) => connection.query({ ...job, sql: job.sql.replace(/group_concat_max_len = \d+/, limit) });
      return { ...connection, query, release: (broken) => connection.release(broken) };
    },
  });
  let limit;
  const query = select(collection("all", select(person.name).from(person).orderBy(person.id)));
  for (let length = 4; length < 36; length++) {
    limit = "group_concat_max_len = " + length;
    await assertRejects(() => limited.selectOne(query), lib.ResultError, "cut it short");
  }
  assertEquals((await db.selectOne(query)).all.length, 5);
}, ({ dialect }) => dialect === "mysql");

onEachDatabase("a fragment in a nested select is what JSON makes of it, and a column() is refused", async ({ db }) => {
  const raw = select(sql`1 + 1`.as("two"), sql`'a'`.as("letter"), sql`null`.as("nothing")).from(team).limit(1);
  assertEquals(await db.selectOne(select(association("raw", raw))), { raw: { two: 2, letter: "a", nothing: null } });
  const loose = table("team", { id: lib.column() });
  assertThrows(() => collection("ids", select(loose.id).from(loose)), lib.InvalidSqlError, "team.id");
  assertThrows(() => teams(collection("m", members)).render(lib.jdbcStrategy), lib.UnsupportedFeatureError);
});

onEachDatabase("a parent's column that an outer join left null does not pass for a value", async ({ db }) => {
  const titled = (title) => association("of", select(title, other.id).from(other).limit(1));
  const ed = (title) =>
    select(titled(title)).from(person).leftJoin(team).on(team.id, isEqualTo(person.teamId)).where(
      person.id,
      isEqualTo(5),
    );
  await assertRejects(() => db.selectOne(ed(team.title)), lib.ResultError, "nullable()");
  assertEquals((await db.selectOne(ed(team.title.nullable()))).of.title, null);
});

onEachDatabase("a nested select can only be selected", async ({ db }) => {
  const nested = association("first", members.limit(1)), derived = teams(nested).as("derived");
  for (
    const misuse of [
      teams().where(nested, lib.isNull()),
      select(count(derived.first)).from(derived),
      select(lib.coalesce(nested, nested)).from(team),
      lib.update(team).set({ title: nested }),
      lib.insertInto(team).withColumnList(team.id, team.title).withSelectStatement(teams(nested)),
    ]
  ) {
    await assertRejects(() => db.batch([misuse]), lib.InvalidSqlError, "can only be selected");
  }
});

onEveryDriver("a nested select keeps text that looks like the syntax around it", async ({ db, run }) => {
  const note = table("note", { id: integer().primaryKey(), body: text().nullable() });
  const bodies = ["", " ", "NULL", "null", null, "{}", "a,b", '"', "\\", '\\"', "[1:2]={a}", "a\nb", "\u00a0é😀", "'"];
  const rows = bodies.map((body, id) => ({ id, body }));
  await run("create table note (id integer primary key, body {text})");
  await db.execute(lib.insertInto(note).values(rows));
  const notes = collection("notes", select(note.id, note.body).from(note).orderBy(note.id));
  const inner = association("inner", select(notes).from(other).where(other.id, isEqualTo(1)));
  assertEquals(await db.selectOne(select(notes)), { notes: rows });
  assertEquals(await db.selectOne(select(inner)), { inner: { notes: rows } });
});
