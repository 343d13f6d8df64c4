/** What is particular to Cloudflare D1: no transactions, and 100 values in a statement. */
import { assertEquals, assertRejects } from "@std/assert";
import {
  bigint,
  collection,
  countFrom,
  d1Driver,
  database,
  deleteFrom,
  generateTables,
  insertInto,
  integer,
  isEqualTo,
  isIn,
  mapper,
  QueryError,
  readCursor,
  select,
  sql,
  table,
  text,
  UnsupportedFeatureError,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

const pet = table("pet", { id: bigint().primaryKey().generated(), name: text(), age: integer() });
const toy = table("toy", { id: bigint().primaryKey(), petId: bigint("pet_id") });
const HUGE = 2n ** 62n;

const onD1 = (title, body) =>
  onEveryDriver(title, async (context) => {
    await context.run(
      "create table pet (id integer primary key, name text not null unique, age integer not null)",
      "create table toy (id integer primary key, pet_id integer not null references pet on delete cascade)",
    );
    await body(context);
  }, ({ place }) => place === "d1");

const pets = (count) => Array.from({ length: count }, (_, n) => ({ id: HUGE + BigInt(n), name: `pet ${n}`, age: n }));
const everyPet = select(pet.allColumns()).from(pet).orderBy(pet.id);

onD1("a transaction is refused, with the way out", async ({ driver }) => {
  const db = database(driver);
  await assertRejects(() => db.transaction(() => {}), UnsupportedFeatureError, "db.batch");
  await assertRejects(() => db.execute(sql`savepoint one`), UnsupportedFeatureError, "db.batch");
});

onD1("a large insert and updateMany are all or nothing", async ({ db }) => {
  const records = pets(300), clash = { id: HUGE + 299n, name: "pet 0", age: 0 };
  const failure = await assertRejects(() => db.execute(insertInto(pet).values(records.with(299, clash))), QueryError);
  assertEquals([failure.kind, await db.count(countFrom(pet))], ["unique", 0]);
  assertEquals((await db.execute(insertInto(pet).values(records))).rowsAffected, 300);

  const older = records.map((record) => ({ ...record, age: record.age + 1 }));
  await assertRejects(() => mapper(db, pet).updateMany(older.with(299, clash)), QueryError);
  assertEquals(await db.selectMany(everyPet), records);
  assertEquals(await mapper(db, pet).updateMany(older), 300);
  assertEquals(await db.selectMany(everyPet), older);
});

onD1("a batch keeps columns of one name apart, counts each write, and fails whole", async ({ db }) => {
  const both = select(pet.id, collection("toys", toy.id)).from(pet).join(toy).on(toy.petId, isEqualTo(pet.id));
  const [added, , joined, deleted] = await db.batch([
    insertInto(pet).values(pets(2)),
    insertInto(toy).values({ id: HUGE + 7n, petId: HUGE + 1n }),
    both,
    deleteFrom(pet).allRows(),
  ]);
  assertEquals([added.rowsAffected, deleted.rowsAffected], [2, 2]);
  assertEquals(joined, [{ id: HUGE + 1n, toys: [{ id: HUGE + 7n }] }]);

  const orphan = insertInto(toy).values({ id: 1n, petId: 1n });
  const failure = await assertRejects(() => db.batch([insertInto(pet).values(pets(1)), orphan]), QueryError);
  assertEquals([failure.kind, await db.count(countFrom(pet))], ["foreignKey", 0]);
});

onD1("long lists and readCursor work within the limits", async ({ db }) => {
  const records = pets(1100);
  await db.execute(insertInto(pet).values(records));
  const wanted = records.slice(50);
  const listed = everyPet.where(pet.id, isIn(wanted.map(({ id }) => id))).and(
    pet.name,
    isIn(records.map(({ name }) => name)),
  );
  assertEquals(await Array.fromAsync(readCursor(db, listed)), wanted);
});

onD1("a nested select is as exact as its parent", async ({ db }) => {
  await db.execute(insertInto(pet).values(pets(2)));
  await db.execute(insertInto(toy).values([1n, 2n].map((n) => ({ id: HUGE + n, petId: HUGE + 1n }))));
  const newest = select(toy.id).from(toy).where(toy.petId, isEqualTo(pet.id)).orderBy(toy.id.descending()).limit(1);
  assertEquals(await db.selectMany(select(pet.id, collection("toys", newest)).from(pet).orderBy(pet.id)), [{
    id: HUGE,
    toys: [],
  }, { id: HUGE + 1n, toys: [{ id: HUGE + 2n }] }]);
});

onD1("generateTables leaves out D1's own tables", async ({ db }) => {
  const declared = [...(await generateTables(db)).matchAll(/table\("(.*?)"/g)].map(([, name]) => name);
  assertEquals(declared, ["pet", "toy"]);
});

onD1("a session serves as a binding", async ({ handle }) => {
  const db = database(d1Driver(handle.withSession("first-primary")));
  await db.execute(insertInto(pet).values(pets(1)));
  assertEquals(await db.selectMany(everyPet), pets(1));
});

onD1("a statement beyond one of D1's limits says which", async ({ db }) => {
  await assertRejects(() => db.selectMany(sql`select 'a' like ${"a".repeat(51)}`), QueryError, "pattern too complex");
});
