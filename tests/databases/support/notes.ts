/** A small table for tests of transactions, and what they do with it. */
import { insertInto, integer, select, table } from "../../../mod.ts";

export const note = table("note", { id: integer().primaryKey() });

export const CREATE_NOTE = "create table note (id integer primary key)";

export const add = (db, id, options) => db.execute(insertInto(note).values({ id }), options);

export const ids = async (db) => (await db.selectMany(select(note.id).from(note).orderBy(note.id))).map(({ id }) => id);

/** What `promise` rejects with. It is handled from the start, so it can be awaited later. */
export const failure = (promise) => promise.then(() => "It did not fail", (error) => error);

/** Opens a transaction that runs `first`, and stays open until `finish()` has run `last` in it. */
export async function hold(db, first, options) {
  const opened = Promise.withResolvers(), finishing = Promise.withResolvers();
  const done = db.transaction(async (tx) => {
    opened.resolve({ tx, value: await first(tx) });
    return (await finishing.promise)?.(tx);
  }, options);
  const finish = (last) => (finishing.resolve(last), done);
  return { ...await Promise.race([opened.promise, done]), done, finish };
}
