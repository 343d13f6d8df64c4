/** Nothing but quoted names outlives a render. */
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import * as lib from "../../mod.ts";

const { blob, integer, isEqualTo, jdbcStrategy, postgresStrategy, select, table, timestamp } = lib;

function deeplyFrozen(value, seen = new Set()) {
  if (typeof value !== "object" || !value || seen.has(value)) return value;
  seen.add(value);
  for (const key of Reflect.ownKeys(value)) deeplyFrozen(value[key], seen);
  return Object.freeze(value);
}

test("a deeply frozen table renders under any alias and dialect", () => {
  const pet = deeplyFrozen(table("pet", { id: integer() }));
  const ids = (alias) => select(pet.id).from(pet, alias).where(pet.id, isEqualTo(1));
  assertEquals(ids().render(postgresStrategy).sql, 'select "pet"."id" from "pet" where "pet"."id" = $1');
  assertEquals(ids("p").render(jdbcStrategy).sql, "select p.id from pet p where p.id = ?");
  assertEquals(lib.update(pet).set({ id: 2 }).render(lib.mysqlStrategy).sql, "update `pet` set `id` = ?");
});

test("changing rendered values changes no later render", () => {
  const event = table("event", { bytes: blob(), at: timestamp(), tags: lib.column() });
  const statement = lib.insertInto(event).values({ bytes: Uint8Array.of(1), at: new Date(0), tags: ["a"] });
  const [bytes, at, tags] = statement.render(jdbcStrategy).values;
  bytes[0] = 9;
  at.setTime(9);
  tags.push("b");
  assertEquals(statement.render(jdbcStrategy).values, [Uint8Array.of(1), new Date(0), ["a"]]);
});

// Only Bun lets a test ask for a collection.
if (globalThis.Bun) {
  test("a table keeps no value of a statement that the program has let go", async () => {
    class Secret {}
    const pet = table("pet", { id: integer(), tag: lib.column() }), owner = table("owner", { id: integer() });
    const watched = Array.from({ length: 100 }, () => {
      const secret = new Secret(), tagged = select(pet.id).from(pet).where(pet.tag, isEqualTo(secret)).as("tagged");
      select(owner.id).from(owner).join(tagged).on(tagged.id, isEqualTo(owner.id)).render(postgresStrategy);
      return new WeakRef(secret);
    });
    // Something else takes the last one's place on the stack, which Bun scans conservatively.
    select(pet.tag).from(pet).render(postgresStrategy);
    await new Promise((resolve) => setTimeout(resolve, 10));
    Bun.gc(true);
    assertEquals(watched.filter((each) => each.deref()).length, 0);
  });
}
