/** A user's program that needs nothing but a PostgreSQL database. It gives what it read, for a test to compare. */
import * as lib from "../../../mod.ts";

export const REX = {
  id: 2n ** 63n - 1n,
  name: "Rex",
  seen: new Date("2024-03-10T07:30:00.123Z"),
  tags: { good: true },
  photo: Uint8Array.of(0, 255),
};

export async function usePets(db) {
  const pet = lib.table("pet", {
    id: lib.bigint().primaryKey(),
    name: lib.text(),
    seen: lib.timestamp(),
    tags: lib.json(),
    photo: lib.blob(),
  });
  const add = (on, record) => on.execute(lib.insertInto(pet).values(record));
  await db.execute(
    lib.sql`create table pet (id bigint primary key, name text, seen timestamptz, tags jsonb, photo bytea)`,
  );
  await db.transaction((tx) => add(tx, REX));
  const failure = await db.transaction(async (tx) => {
    await add(tx, { ...REX, id: 1n });
    await add(tx, REX);
  }).catch((error) => error.kind);
  const found = lib.select(pet.allColumns()).from(pet).where(pet.name, lib.isLikeCaseInsensitive("RE%"));
  return { failure, rows: await db.selectMany(found), streamed: await Array.fromAsync(lib.readCursor(db, found)) };
}
