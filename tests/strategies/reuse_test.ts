/** Columns and tables keep pieces of their text. What one statement leaves there must never show in the next. */
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import * as lib from "../../mod.ts";
import { forEachSeed } from "../support/random.ts";

const { and, count, integer, isEqualTo, isIn, isLike, isLikeCaseInsensitive, select, sum, table, text, update } = lib;

const declare = () => ({
  pet: table("pet", { id: integer().primaryKey(), name: text(), ownerId: integer("owner_id") }),
  owner: table("owner", { id: integer().primaryKey(), name: text() }),
});

const STRATEGIES = [
  lib.postgresStrategy,
  lib.mysqlStrategy,
  lib.sqliteStrategy,
  lib.jdbcStrategy,
  lib.springStrategy,
  lib.withPlaceholder(lib.postgresStrategy, ({ name }) => "@" + name),
  lib.withConfiguration(lib.postgresStrategy, { maxParameters: 2 }),
];

const STATEMENTS = [
  ({ pet }, n, alias) => select(pet.id, pet.name).from(pet, alias).where(pet.id, isEqualTo(n)).orderBy(pet.name),
  ({ pet }, n, alias) =>
    lib.selectDistinct(pet.name.as("n"), pet.id).from(pet, alias).where(pet.id, isEqualTo(2 ** (n * 4))),
  ({ pet }, n, alias) =>
    select(pet.allColumns()).from(pet, alias).where(pet.name, n % 2 ? isLike("a%") : isLikeCaseInsensitive("a%")),
  ({ pet }, n, alias) =>
    select(pet.id).from(pet, alias).where(pet.name, isIn("a", "b"), ...Array(n).fill(and(pet.id, isEqualTo(n)))),
  ({ pet }, n, alias) => select(pet.id).from(pet, alias).where(pet.id, isEqualTo(n % 2 ? "text" : n)),
  ({ pet, owner }, n, alias) =>
    select(owner.name, count(pet.id), sum(pet.id).as("total")).from(owner)[n % 2 ? "join" : "leftJoin"](pet, alias)
      .on(pet.ownerId, isEqualTo(owner.id)).groupBy(owner.name).having(count(pet.id), isEqualTo(n)).orderBy(owner.name),
  ({ pet, owner }, n, alias) =>
    select(pet.id).from(pet, alias).where(lib.exists(select(owner.id).from(owner).where(pet.id, isEqualTo(n))))
      .and(pet.id, isEqualTo(n)),
  ({ pet }, n, alias) => select(pet.id).from(select(pet.id).from(pet), alias).where(pet.id, isEqualTo(n)),
  ({ pet, owner }, n) => select(pet.id).from(owner).where(pet.id, isEqualTo(n)),
  ({ pet }, n, alias) =>
    update(pet, alias).set(n % 2 ? { id: n, name: "a" } : { name: "a", id: n }).where(pet.id, isEqualTo(n)),
  ({ pet }, n, alias) => lib.deleteFrom(pet, alias).where(pet.id, isEqualTo(n)).returning(pet.id, pet.name),
  ({ pet }, n) => lib.insertInto(pet).values({ id: n }).onConflict(pet.id).doUpdate({ name: "a", ownerId: n }),
];

function outcome(render) {
  try {
    return render();
  } catch (error) {
    return `${error}`;
  }
}

test("a statement renders the same on tables that others have used as on new ones", async () => {
  // Each case is a history of its own, so that its seed replays it.
  await forEachSeed(100, (random) => {
    const used = declare();
    for (let turn = 0; turn < 40; turn++) {
      const statement = random.pick(STATEMENTS), strategy = random.pick(STRATEGIES);
      const n = random.pick([0, 1, 2, 3, 9]), alias = random.pick([undefined, undefined, "a", "b"]);
      const on = (tables) => outcome(() => statement(tables, n, alias).render(strategy));
      const expected = on(declare());
      assertEquals([on(used), on(used)], [expected, expected]);
    }
  });
});
