import { assert, assertEquals, assertNotMatch } from "@std/assert";
import { readCursor, select, sql, writeChunks } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertFoundByKeys, loadPagila, needing, PAGILA } from "./support.ts";

const withPagila = needing(PAGILA, databaseSuite().onEachDatabase);
const server = (target) => target.place === "postgres";

withPagila("each row of Pagila is found by the key that was read", async (context) => {
  const { db, source, tables } = await loadPagila(context);
  assertNotMatch(source, /column<unknown>/);
  assertEquals(await db.selectValue(sql`select current_setting('timezone')`), "Pacific/Chatham");
  assertEquals(await assertFoundByKeys(db, source, tables), 49_636);
}, server);

withPagila("a copy of Pagila equals its source on the server", async (context) => {
  const { db, source, tables } = await loadPagila(context);
  await db.execute(sql`create schema copy`);
  for (const [, as, name] of source.matchAll(/const (\w+) = table\("public\.(\w+)"/g)) {
    // This view takes the server seconds each time, and has only text and integers.
    if (name === "actor_info") continue;
    await db.execute(sql.raw(`create table copy.${name} (like public.${name})`));
    const table = tables[as], copy = table.withName(`copy.${name}`);
    const written = await writeChunks(db, copy, readCursor(db, select(table.allColumns()).from(table)));
    assert(written > 0, name);
    const [theirs, ours] = ["public", "copy"].map((schema) => `select t::text from ${schema}.${name} t`);
    const differences = `(${theirs} except all ${ours}) union all (${ours} except all ${theirs}) limit 2`;
    assertEquals(await db.selectMany(sql.raw(differences)), [], name);
  }
}, server);
