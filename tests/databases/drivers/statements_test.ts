import { assert, assertEquals, assertLessOrEqual, assertRejects } from "@std/assert";
import {
  constant,
  database,
  insertInto,
  integer,
  isEqualTo,
  isIn,
  QueryError,
  readCursor,
  select,
  sql,
  sqliteDriver,
  table,
  text,
} from "../../../mod.ts";
import { add, CREATE_NOTE, failure, ids, note } from "../support/notes.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase, onEveryDriver } = databaseSuite();
const on = (wanted) => ({ dialect }) => dialect === wanted;

/** A statement with a text of its own for each `n`, and a bound value. */
const numbered = (n) => select(constant(n).as("n")).from(note).where(note.id, isEqualTo(1));

/** How many statements a MySQL connection has prepared, and how many of them are still open. */
async function preparedOn(db) {
  const rows = await db.selectMany(
    sql`show session status where variable_name in ('Com_stmt_close', 'Com_stmt_prepare')`,
  );
  const [closed, prepared] = rows.map(({ Value }) => +Value);
  return { prepared, open: prepared - closed };
}

onEachDatabase("20,000 different statements leave few prepared on MySQL", async ({ run, connect, name }) => {
  await run(CREATE_NOTE, "insert into note values (1)");
  const { db } = await connect({ poolSize: 1 });
  for (let n = 0; n < 20_000; n++) {
    assertEquals(await db.selectOne(numbered(n)), { n });
    if (n % 20 === 0) await db.selectOne(numbered(-1));
  }
  const { prepared, open } = await preparedOn(db);
  // The statement that is in steady use was prepared once. Bun has a cache of its own, and prepares every statement.
  assertLessOrEqual(Math.abs(prepared - 20_001), name.startsWith("Bun") ? 5 : 0);
  assertLessOrEqual(open, name.startsWith("Bun") ? 260 : 64);
}, on("mysql"));

onEveryDriver("mysql2 keeps fewer statements when they are huge", async ({ db, run }) => {
  await run(CREATE_NOTE);
  const padding = sql.raw(`1 /* ${"x".repeat(300_000)} */`);
  for (let n = 0; n < 10; n++) await db.selectMany(numbered(n).and(padding));
  assertEquals(await preparedOn(db), { prepared: 10, open: 3 });
}, ({ name }) => name === "mysql2 connection");

onEveryDriver("nothing of ours stays in a PostgreSQL session", async ({ run, connect, name }) => {
  await run(CREATE_NOTE);
  // Bun names statements of its own accord, unless it is told not to.
  const { db } = await connect({ poolSize: 1, settings: name.startsWith("Bun") ? { prepare: false } : {} });
  const state = () =>
    db.selectMany(sql`select 'statement ' || statement as kept from pg_prepared_statements where name <> ''
      union all select 'cursor ' || name from pg_cursors where name <> ''
      union all select name || ' ' || setting from pg_settings where source = 'session' or name ~ 'transaction_(iso|read)'
      union all select 'lock' from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()
      union all select 'temporary schema' where pg_my_temp_schema() <> 0 order by 1`);
  const before = await state();
  await add(db, 1);
  for (const n of [1, 1, 1, 2]) await db.selectOne(numbered(n));
  await db.transaction((tx) => tx.transaction(ids), { isolation: "serializable", readOnly: true });
  await failure(db.transaction((tx) => add(tx, 1)));
  for await (const _ of readCursor(db, numbered(3))) break;
  assertEquals(await state(), before);
}, ({ place }) => place === "postgres");

onEveryDriver(
  "SQLite keeps a bounded number of statements, those in steady use among them",
  async ({ run, handle }) => {
    await run(CREATE_NOTE, "insert into note values (1)");
    let compiled = 0;
    const db = database(
      sqliteDriver({ exec: (text) => handle.exec(text), prepare: (text) => (compiled++, handle.prepare(text)) }),
    );
    for (let n = 1; n <= 1000; n++) {
      assertEquals([await db.selectOne(numbered(n)), await db.selectOne(numbered(0))], [{ n }, { n: 0 }]);
    }
    assertEquals(compiled, 1001);
    await db.selectOne(numbered(900));
    assertEquals(compiled, 1001);
    assertEquals([await db.selectOne(numbered(1)), compiled], [{ n: 1 }, 1002]);
  },
  on("sqlite"),
);

onEveryDriver("a statement that was run before sees a schema change", async ({ db, run, connect }) => {
  const pet = table("pet", { id: integer(), name: text() });
  const other = (await connect()).db;
  const typed = select(pet.allColumns()).from(pet).where(pet.id, isIn(1, 2));
  const insert = insertInto(pet).values({ id: 1, name: "Rex" });
  const readBoth = async () => [await db.selectOne(typed), await db.selectOne(sql`select * from pet where id = ${1}`)];
  const rex = { id: 1, name: "Rex" };
  await run("create table pet (id integer, name text)");
  await db.execute(insert);
  assertEquals(await readBoth(), [rex, rex]);
  await run("alter table pet add column age integer");
  assertEquals(await readBoth(), [rex, { ...rex, age: null }]);
  await other.execute(sql`drop table pet`);
  await assertRejects(() => db.selectOne(typed), QueryError, "pet");
  await other.execute(sql`create table pet (name text, id integer)`);
  await db.execute(insert);
  assertEquals(await readBoth(), [rex, rex]);
  await other.execute(sql`alter table pet add column legs integer`);
  assertEquals(await readBoth(), [rex, { ...rex, legs: null }]);
}, ({ place }) => place !== "pglite");

onEveryDriver(
  "a statement can have as many values as the driver is said to take",
  async ({ db, run, driver, pick }) => {
    await run(CREATE_NOTE, "insert into note values (7)");
    const most = driver.maxParameters ??
      pick({ postgres: 65535, mysql: 65535, sqlite: 32766 });
    const many = select(note.id).from(note).where(note.id, isIn(Array.from({ length: most }, (_, i) => i)));
    assert(await db.transaction((tx) => tx.selectOne(many)));
  },
  ({ place, name }) => place !== "pglite" && !/client|connection/.test(name),
);
