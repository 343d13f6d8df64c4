import { assertEquals } from "@std/assert";
import { isEqualTo, select, value } from "../../../mod.ts";
import { person, staffSuite } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const only = (text) => select(value(text).as("text")).from(person).where(person.id, isEqualTo(1));

onEachDatabase("text that is bound in a union is whole, however long and whatever it ends with", async ({ db }) => {
  for (const text of ["é".repeat(40_000), "a".repeat(70_000), "two spaces  "]) {
    const rows = await db.selectMany(only("a").unionAll(only(text)));
    assertEquals(rows.map((row) => row.text), ["a", text]);
  }
});
