import { assertEquals, assertLessOrEqual, assertRejects, assertThrows } from "@std/assert";
import {
  column,
  constant,
  database,
  insertInto,
  integer,
  InvalidValueError,
  isEqualTo,
  isGreaterThan,
  isLike,
  pgDriver,
  postgresJsDriver,
  QueryError,
  select,
  sql,
  table,
  text,
  timestamp,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const pet = table("pet", { id: integer(), name: text(), tag: column(), seen: timestamp() });
const byId = select(pet.name).from(pet).where(pet.id, isEqualTo(1));

/** Gives the body a database that names statements on its one connection, and `kept()`, which gives their texts. */
function withPrepare(title, body) {
  onEveryDriver(title, async (t) => {
    await t.run(
      "create table pet (id integer, name varchar(20), tag integer, seen timestamp)",
      "insert into pet values (1, 'Rex', 7, '2024-03-01')",
    );
    const { handle } = await t.connect({ poolSize: 1 }), wrap = t.name.startsWith("pg") ? pgDriver : postgresJsDriver;
    const db = database(wrap(handle, { prepare: true }));
    const listing = sql`select statement from pg_prepared_statements where statement like '%"pet"%' and name <> ''`;
    const kept = async () => (await db.selectMany(listing)).map(({ statement }) => statement);
    await body({ ...t, db, kept, wrap: (options) => wrap(handle, options) });
  }, ({ name }) => /^(pg |postgres\.js)/.test(name));
}

withPrepare("a statement is named once, unless it binds a Date or a pattern or is written by hand", async (t) => {
  const names = select(pet.name).from(pet);
  const unnamed = [
    names.where(pet.seen, isGreaterThan(new Date(0))),
    names.where(pet.name, isLike("R%")),
    sql`select name from "pet" where id = ${1}`,
  ];
  for (const query of [byId, byId, byId, ...unnamed]) assertEquals(await t.db.selectMany(query), [{ name: "Rex" }]);
  assertEquals(await t.kept(), [byId.render(t.strategy).sql]);
  for (const options of [true, { prepare: "yes" }, { prepared: true }]) {
    assertThrows(() => t.wrap(options), InvalidValueError);
  }
});

withPrepare(
  "the named statements of a connection are bounded, however many drivers wrap it",
  async ({ db, kept, wrap }) => {
    for (let n = 0; n < 500; n++) {
      const each = n % 2 ? db : database(wrap({ prepare: true }));
      assertEquals(await each.selectOne(select(constant(n % 300).as("n")).from(pet).where(pet.id, isEqualTo(1))), {
        n: n % 300,
      });
    }
    assertLessOrEqual((await kept()).length, 200);
  },
);

withPrepare("a statement that a schema change has broken runs again, and a write only once", async ({ db, run }) => {
  const byTag = (tag) => select(pet.name).from(pet).where(pet.tag, isEqualTo(tag));
  const adding = (tag) => db.execute(insertInto(pet).values({ id: 2, name: "Tom", tag }));
  await Promise.all([db.selectOne(byId), db.selectOne(byTag(7)), adding(8)]);
  await run("alter table pet alter name type text, alter tag type text");
  assertEquals([await db.selectOne(byId), await db.selectOne(byTag("7"))], [{ name: "Rex" }, { name: "Rex" }]);
  await adding("blue");
  assertEquals(await db.selectMany(byTag("blue")), [{ name: "Tom" }]);
  await db.execute(sql`deallocate all`);
  assertEquals(await db.selectOne(byTag("7")), { name: "Rex" });
});

withPrepare("inside a transaction it fails with its own error, and the next transaction works", async ({ db, run }) => {
  const inTransaction = () => db.transaction((tx) => tx.selectOne(byId));
  await inTransaction();
  await run("alter table pet alter name type text");
  await assertRejects(inTransaction, QueryError, "0A000");
  assertEquals(await inTransaction(), { name: "Rex" });
});
