import { assertEquals, assertRejects } from "@std/assert";
import * as lib from "../../../mod.ts";
import { onServer, until } from "../support/server.ts";
import { REFUSED, staffSuite, team } from "../support/staff.ts";

const { excluded, insertInto, integer, isEqualTo, lower, select, table, text, update } = lib;
const { onEachDatabase, onEveryDriver } = staffSuite();

const titles = select(team.title).from(team).orderBy(team.id);

onEveryDriver("onConflict names a partial index on an expression", async ({ run, writes, dialect }) => {
  if (dialect !== "mysql") {
    await run("create unique index titles on team (lower(title)) where city <> 'it''s' and id > 0");
  }
  const upsert = insertInto(team).values({ id: 9, title: "RED", city: "Bern" }).onConflict(lower(team.title))
    .where(team.city, lib.isNotEqualTo("it's")).where(team.id, lib.isGreaterThan(0))
    .doUpdate({ title: excluded(team.title) });
  await writes(upsert, {
    mysql: REFUSED,
    others: "…where city <> 'it''s' and id > 0 do update set title = excluded.title",
  }, {
    affected: 1,
    after: [titles, ["RED", "Blue", "Green"]],
  });
});

onEveryDriver("a row that fails doUpdate's where stays, and is not counted", async ({ db, writes, dialect }) => {
  const upsert = insertInto(team).values([1, 3, 4].map((id) => ({ id, title: "New" }))).onConflict(team.id)
    .doUpdate({ title: excluded(team.title) });
  await writes(upsert.where(team.city, isEqualTo("Oslo")).where(team.title, lib.isNotEqualTo(excluded(team.title))), {
    mysql: REFUSED,
    postgres: "…where team.city = $7 and team.title <> excluded.title",
    sqlite: "…where team.city = ? and team.title <> excluded.title",
  }, { affected: 2, after: [titles, ["New", "Blue", "Green", "New"]] });
  if (dialect === "mysql") return;
  const dropped = upsert.where(team.city, lib.isEqualToWhenPresent(undefined));
  await assertRejects(() => db.execute(dropped), lib.NonRenderingWhereClauseError);
});

onEveryDriver("onConflict takes a computed column", async ({ db, run, gives }) => {
  await run(
    `create table tag (name {text}, uses integer, folded {text} generated always as (lower(name)) stored, unique (folded))`,
  );
  const tag = table("tag", { name: text(), uses: integer(), folded: text().generated() });
  const use = (name) => insertInto(tag).values({ name, uses: 1 }).onConflict(tag.folded);
  for (const name of ["Red", "RED", "Blue"]) await db.execute(use(name).doUpdate({ uses: lib.add(tag.uses, 1) }));
  assertEquals((await db.execute(use("red").doNothing())).rowsAffected, 0);
  await gives(select(tag.name, tag.uses).from(tag), [["Red", 2], ["Blue", 1]]);
});

onEachDatabase("withUpdateDefault fills an update or doUpdate that does not set the column", async ({ db, gives }) => {
  const marked = table("team", {
    id: integer(),
    title: text(),
    city: text().nullable().withUpdateDefault(() => "New"),
  });
  const one = (id) => update(marked).where(marked.id, isEqualTo(id));
  await db.execute(one(1).set({ title: "A" }));
  await db.execute(one(2).set({ title: "B", city: null }));
  const upsert = insertInto(marked).values([{ id: 3, title: "C" }, { id: 4, title: "D" }]).onConflict(marked.id);
  await db.execute(upsert.doUpdate({ title: excluded(marked.title) }));
  await gives(select(team.title, team.city).from(team), [["A", "New"], ["B", null], ["C", "New"], ["D", "Rome"]]);
  await assertRejects(() => db.execute(one(1).set({ title: undefined })), lib.InvalidSqlError, "nothing is left");
  await assertRejects(() => db.execute(upsert.doUpdate({})), lib.InvalidSqlError);
});

onEveryDriver("two workers that each take one waiting row get a row each", async (context) => {
  const { db, connect, gives } = context, second = await connect(), watcher = await connect();
  const waiting = lib.group(team.title, lib.isNotEqualTo("Taken"));
  const waits = lib.sql`select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  async function race(write) {
    let later;
    await db.transaction(async (tx) => {
      assertEquals((await tx.execute(write)).rowsAffected, 1);
      later = second.db.execute(write);
      await until(async () => (await watcher.db.selectMany(waits)).length);
    });
    assertEquals((await later).rowsAffected, 1);
  }
  await race(update(team).set({ title: "Taken" }).where(waiting).orderBy(team.id).limit(1));
  await gives(titles, ["Taken", "Taken", "Green"]);
  await race(lib.deleteFrom(team).orderBy(team.id).limit(1));
  await gives(titles, ["Green"]);
}, (target) => onServer(target) && target.dialect === "postgres");

onEachDatabase("an alias called excluded does not hide the upsert's row", async ({ db }) => {
  const namesake = team.withAlias("excluded");
  const taken = lib.exists(select(namesake.id).from(namesake).where(namesake.title, isEqualTo(excluded(team.title))));
  const upsert = insertInto(team).values({ id: 1, title: "New" }).onConflict(team.id).doUpdate({ city: "Bern" });
  assertEquals((await db.execute(upsert.where(taken))).rowsAffected, 0);
}, ({ dialect }) => dialect !== "mysql");
