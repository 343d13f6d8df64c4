/** A user's library. Nothing here is annotated, so the compiler must name each type in the declarations it writes. */
import * as lib from "@dynamic-sql/core";

export const owner = lib.table("app.owner", {
  id: lib.integer().primaryKey().generated(),
  name: lib.text().withValidator((name) => name !== ""),
  role: lib.text<"admin" | "guest">().withDefault(() => "guest"),
  born: lib.date().nullable(),
  seen: lib.timestamp(),
  settings: lib.json<{ theme: string }>(),
  site: lib.text().withTypeHandler({ toDatabase: (site: URL) => site.href, fromDatabase: (href) => new URL(href) }),
});
export const pet = lib.table("pet", { id: lib.integer().primaryKey(), ownerId: lib.integer(), name: lib.text() });
export const rival = pet.withAlias("rival");
export const audited = { changed: lib.timestamp().nullable() };
export class Money extends lib.SqlColumn<string> {}
export const price = lib.table("price", { amount: new Money(), ...audited });

export const conditions = [
  lib.isEqualTo(1),
  lib.isInWhenPresent(["a"]),
  lib.isBetween(1).and(2),
  lib.isNull(),
] as const;
export const isNear = lib.defineCondition((column, value: number) => lib.sql`abs(${column} - ${value}) < 1`);
export const criteria = [lib.not(pet.id, lib.isEqualTo(1)), lib.or(lib.byExample(pet, { id: 1 }))] as const;
export const expressions = {
  count: lib.count(),
  sum: lib.sum(pet.id).as("total"),
  next: lib.add(pet.id, 1),
  cast: lib.cast(pet.id, "text"),
  size: lib.caseWhen(pet.id, lib.isGreaterThan(1)).then("big").else("small").end(),
  rank: lib.rank().over({ orderBy: [pet.name] }),
  fragment: lib.sql<boolean>`${pet.id} > 1`,
  order: pet.name.descending(),
};

export const everything = lib.select(pet.allColumns()).from(pet);
export const search = (name?: string) =>
  lib.select(owner.id, owner.role, pet.name.as("pet")).from(owner)
    .leftJoin(pet).on(pet.ownerId, lib.isEqualTo(owner.id))
    .whereWhenPresent(owner.name, lib.isLikeWhenPresent(name).map(lib.containing));
export const nested = lib.select(owner.name, lib.collection("pets", pet.name)).from(owner)
  .leftJoin(pet).on(pet.ownerId, lib.isEqualTo(owner.id));
export const names = lib.select(pet.name).from(pet).union(lib.select(owner.name).from(owner));
export const derived = search().as("found");
export const common = lib.cte("found", everything);
export const petCount = lib.countFrom(pet);
export const writes = {
  insert: lib.insertInto(pet).values({ id: 1, ownerId: 1, name: "Rex" }),
  upsert: lib.insertInto(pet).values({ id: 1, ownerId: 1, name: "Rex" }).onConflict(pet.id).doNothing(),
  bySet: lib.insertInto(pet).set(pet.id).toValue(1),
  mapped: lib.insert({ id: 1 }).into(pet).map(pet.id).toProperty("id"),
  batch: lib.insertBatch([{ id: 1 }]).into(pet).map(pet.id).toProperty("id"),
  update: lib.update(pet).set({ name: "Tom" }).allRows().returning(pet.id),
  delete: lib.deleteFrom(pet).where(pet.id, lib.isEqualTo(1)),
};
export const unfinished = {
  join: everything.join(owner),
  insert: lib.insertInto(pet),
  set: lib.update(pet).set(pet.name),
  case: lib.caseWhen(pet.id, lib.isNull()).then(1),
};
export const model = search().build();
export const rendered = search().render(lib.withConfiguration(lib.postgresStrategy, { strictWrites: true }));

export const connect = (driver: lib.Driver) => lib.database(driver);
export const owners = (db: lib.Database) => lib.mapper(db, owner);
export const repository = (db: lib.Database) => ({
  find: () => db.selectMany(search()),
  page: () => lib.pageAfter(db, nested, { size: 10 }),
  stream: () => lib.readCursor(db, everything),
  add: () => db.execute(writes.insert),
});
