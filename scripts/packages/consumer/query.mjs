/** A user's program: it fills a real database through the installed package, and prints what a search finds. */
import process from "node:process";
import * as lib from "@dynamic-sql/core";

/** Node 20 has no SQLite of its own, so it is given the address of PGlite's module. */
async function open(pglite) {
  if (pglite) return lib.pgliteDriver(await (await import(pglite)).PGlite.create());
  if (process.versions.bun) return lib.sqliteDriver(new (await import("bun:sqlite")).Database(":memory:"));
  return lib.sqliteDriver(new (await import("node:sqlite")).DatabaseSync(":memory:"));
}

const db = lib.database(await open(process.argv[2]));
const pet = lib.table("pet", { id: lib.integer().primaryKey(), name: lib.text(), tame: lib.boolean().nullable() });
await db.execute(lib.sql`create table pet (id integer primary key, name text not null, tame boolean)`);
await db.transaction((tx) =>
  tx.execute(lib.insertInto(pet).values([{ id: 1, name: "Rex", tame: true }, { id: 2, name: "Tom", tame: null }]))
);

const refusal = await db.execute(lib.deleteFrom(pet).where(pet.id, lib.isEqualToWhenPresent(undefined)))
  .catch((error) => error.name);
const rows = await db.selectMany(
  lib.select(pet.allColumns()).from(pet)
    .whereWhenPresent(pet.name, lib.isLikeCaseInsensitiveWhenPresent("RE").map(lib.containing))
    .and(pet.id, lib.isInWhenPresent(undefined)),
);
console.log(JSON.stringify({ rows, refusal }));
process.exit();
