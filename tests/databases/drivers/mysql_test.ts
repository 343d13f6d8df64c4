/** What the clients of MySQL would get wrong by themselves. */
import { assertEquals, assertRejects } from "@std/assert";
import { QueryError, real, select, sql, table, text, TransactionError, update } from "../../../mod.ts";
import { add, CREATE_NOTE, ids, note } from "../support/notes.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const onMysql = ({ dialect }) => dialect === "mysql";

onEveryDriver("a float keeps all its digits in a select that binds nothing", async ({ db, run }) => {
  await run("create table gauge (id integer, level float, unit text)");
  await run("insert into gauge values (1, 3.1415927, 'm'), (2, 16777216, 'm')");
  const gauge = table("gauge", { level: real(), unit: text() });
  for (const items of [[gauge.level], [gauge.level, gauge.unit]]) {
    const rows = await db.selectMany(select(...items).from(gauge).orderBy(gauge.level));
    assertEquals(rows.map((row) => row.level), [3.1415927, 16777216]);
  }
}, onMysql);

onEveryDriver("a pool whose autocommit is off refuses a write that nothing would commit", async ({ run, connect }) => {
  await run(CREATE_NOTE);
  const pool = await connect({ poolSize: 2 }), lone = await connect({ poolSize: 1 });
  await pool.db.execute(sql`set autocommit = 0`);
  await assertRejects(() => add(pool.db, 1), TransactionError, "autocommit");
  await pool.db.transaction((tx) => add(tx, 2));

  await lone.db.execute(sql`set autocommit = 0`);
  await add(lone.db, 3);
  await lone.db.execute(sql`commit`);
  assertEquals(await ids((await connect()).db), [2, 3]);
}, ({ name }) => name === "mysql2 pool");

onEveryDriver("an error names the first table of an update that has two", async ({ db }) => {
  const other = note.withName("other"), joined = update(note).set({ id: other.id }).from(other);
  await assertRejects(() => db.execute(joined.where(sql`true`)), QueryError, "on `note` failed");
}, onMysql);
