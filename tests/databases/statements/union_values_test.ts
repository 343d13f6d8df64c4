import { assertEquals } from "@std/assert";
import { isEqualTo, select, value } from "../../../mod.ts";
import { person, staffSuite } from "../support/staff.ts";

const { onEachDatabase, onEveryDriver } = staffSuite();

const only = (text) => select(value(text).as("text")).from(person).where(person.id, isEqualTo(1));

onEachDatabase("text that is bound in a union is whole, however long and whatever it ends with", async ({ db }) => {
  for (const text of ["é".repeat(40_000), "a".repeat(70_000), "two spaces  "]) {
    const rows = await db.selectMany(only("a").unionAll(only(text)));
    assertEquals(rows.map((row) => row.text), ["a", text]);
  }
});

onEveryDriver("bytes that are bound in a union are whole, though they are no text", async ({ db }) => {
  const short = Uint8Array.of(1);
  for (const bytes of [Uint8Array.of(200, 0, 32), new Uint8Array(70_000).fill(200)]) {
    const rows = await db.selectMany(only(short).unionAll(only(bytes)));
    assertEquals(rows.map((row) => row.text), [short, bytes]);
  }
});

onEveryDriver("a value keeps its type, whatever the same statement was given before", async ({ connect }) => {
  const { db } = await connect({ poolSize: 1 });
  for (const each of ["007", 1.5, "007", "abc", 2.5, "1.50"]) assertEquals(await db.selectValues(only(each)), [each]);
}, (target) => target.dialect === "mysql");
