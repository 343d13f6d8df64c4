import { assert, assertEquals, assertInstanceOf, assertMatch, assertNotEquals } from "@std/assert";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import * as one from "../../mod.ts";
import { ROOT } from "../../scripts/test/command.ts";

const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-"));
after(() => rmSync(folder, { recursive: true }));
for (const path of ["mod.ts", "src"]) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
const two = await import(pathToFileURL(join(folder, "mod.ts")).href);

/** A copy's exports, with a table, a select and a filled database made by that copy. */
function kitOf(library) {
  const { database, integer, json, select, sqliteDriver, table, text } = library;
  const handle = new DatabaseSync(":memory:");
  handle.exec(`create table pet (id integer primary key, name text, tags text);
    insert into pet values (1, 'Rex', null), (2, 'Tom', null)`);
  const pet = table("pet", { id: integer().primaryKey(), name: text(), tags: json().nullable() });
  const driver = sqliteDriver(handle);
  return { ...library, handle, pet, driver, db: database(driver), ids: select(pet.id).from(pet) };
}

const rows = (a, query) => a.db.selectMany(query);
const first = (b) => b.group(b.pet.id, b.isEqualTo(1));

/** Each is written with the copy `a`, and takes one part from `b`. */
const MIXTURES = {
  "a column in table": (a, b) => a.table("t", { id: b.integer() }).id.name,
  "a selected column": (a, b) => rows(a, a.select(b.pet.id).from(a.pet)),
  "all columns": (a, b) => rows(a, a.select(b.pet.allColumns()).from(a.pet)),
  "a table in from": (a, b) => rows(a, a.select(a.count()).from(b.pet)),
  "a table in an insert": (a, b) => a.db.execute(a.insertInto(b.pet).values({ id: 3, name: "Kit" })),
  "a table in an update": (a, b) => a.db.execute(a.update(b.pet).set({ name: "Kit" })),
  "a table in a delete": (a, b) => a.db.execute(a.deleteFrom(b.pet)),
  "a table in byExample": (a, b) => rows(a, a.ids.where(a.byExample(b.pet, { id: 1 }))),
  "a table in a mapper": (a, b) => a.mapper(a.db, b.pet).selectByPrimaryKey(1),
  "a column in where": (a, b) => rows(a, a.ids.where(b.pet.id, a.isEqualTo(1))),
  "a condition": (a, b) => rows(a, a.ids.where(a.pet.id, b.isEqualTo(1))),
  "a condition in byExample": (a, b) => rows(a, a.ids.where(a.byExample(a.pet, { id: b.isEqualTo(1) }))),
  "a criterion": (a, b) => rows(a, a.ids.where(first(b))),
  "a member": (a, b) => rows(a, a.ids.where(a.pet.id, a.isEqualTo(2), b.or(first(b)))),
  "a scope": (a, b) => a.mapper(a.db, a.pet, { scope: first(b) }).count(a.allRows),
  "a compared column": (a, b) => rows(a, a.ids.where(a.pet.id, a.isEqualTo(b.pet.id))),
  "a select in a list": (a, b) => rows(a, a.ids.where(a.pet.id, a.isIn(b.ids))),
  "a select in exists": (a, b) => rows(a, a.ids.where(a.exists(b.ids))),
  "a select in a union": (a, b) => rows(a, a.ids.union(b.ids)),
  "a sort key": (a, b) => rows(a, a.ids.orderBy(b.pet.id.descending())),
  "an operand": (a, b) => rows(a, a.select(a.add(a.pet.id, b.pet.id).as("twice")).from(a.pet)),
  "a column in a fragment": (a, b) => rows(a, a.sql`select ${b.pet.id} from pet`),
  "a fragment in a fragment": (a, b) => rows(a, a.sql`select ${b.sql`1`} as id`),
  "a fragment set to a json column": (a, b) =>
    a.db.execute(a.update(a.pet).set(a.pet.tags).equalTo(b.sql`'1'`).returning(a.pet.tags)),
  "a fragment inserted in a json column": (a, b) =>
    a.insertInto(a.pet).set(a.pet.tags).toValue(b.pet.id).render(a.sqliteStrategy).values,
  "a strategy": (a, b) => a.ids.limit(1).render(b.postgresStrategy).sql,
  "a strategy to configure": (a, b) => a.ids.render(a.withConfiguration(b.mysqlStrategy, {})).sql,
  "a driver": (a, b) => a.database(b.driver).selectMany(a.ids),
  "a select to run": (a, b) => rows(a, b.ids),
  "a select to count": (a, b) => a.db.count(b.ids),
  "a write to run": (a, b) => a.db.execute(b.deleteFrom(b.pet)),
  "a database to page": (a, b) => a.pageAt(b.db, a.ids, { size: 1, page: 2 }),
  "a select to page": (a, b) => a.pageAfter(a.db, b.ids, { size: 1 }),
  "a database in a mapper": (a, b) => a.mapper(b.db, a.pet).selectByPrimaryKey(1),
};

const settle = (use) => Promise.resolve().then(use).then((value) => ({ value }), (error) => ({ error }));

for (const [part, mix] of Object.entries(MIXTURES)) {
  test(`${part} from another copy works, or is refused with the reason`, async () => {
    const own = kitOf(one), alone = await settle(() => mix(own, own));
    const mixed = await settle(() => mix(kitOf(one), kitOf(two)));
    if (!mixed.error) return assertEquals(mixed, alone);
    assertInstanceOf(mixed.error, one.DynamicSqlError);
    assertMatch(mixed.error.message, /another copy/);
  });
}

test("two copies work side by side", async () => {
  assertNotEquals(one.SqlColumn, two.SqlColumn);
  for (const kit of [kitOf(one), kitOf(two)]) assertEquals(await rows(kit, kit.ids.where(first(kit))), [{ id: 1 }]);
});

test("two copies on one connection keep out of each other's transactions, or are refused with the reason", async () => {
  const a = kitOf(one), b = kitOf(two);
  let inserted;
  await settle(() =>
    a.db.transaction(async (tx) => {
      await tx.execute(a.deleteFrom(a.pet));
      const insert = b.insertInto(b.pet).values({ id: 3, name: "Kit" });
      inserted = settle(() => b.database(b.sqliteDriver(a.handle)).execute(insert));
      await tx.selectMany(a.ids);
      await tx.selectMany(a.ids);
      throw new Error("Roll back");
    })
  );
  const { error } = await inserted;
  assert(!error || /another copy/.test(error.message), error?.stack);
  assertEquals((await rows(a, a.ids)).map((row) => row.id), error ? [1, 2] : [1, 2, 3]);
});
