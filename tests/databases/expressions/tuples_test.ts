import { assertEquals } from "@std/assert";
import {
  constant,
  deleteFrom,
  isEqualTo,
  isGreaterThan,
  isGreaterThanOrEqualTo,
  isIn,
  isLessThan,
  isLessThanOrEqualTo,
  isNotEqualTo,
  isNotIn,
  max,
  select,
  tuple,
  value,
} from "../../../mod.ts";
import { other, people, person, staffSuite } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const { id, age, name, seen, active, teamId } = person;
const NEW_YEAR = new Date("2024-01-01T10:00:00Z");

onEachDatabase("a tuple is among arrays, or is not", async ({ reads, gives }) => {
  await reads(people.where(tuple(age, name), isIn([[30, "Cy"], [40, "Bob"]])), {
    sqlite: "…where (person.age, person.name) in (values (?, ?), (?, ?))",
    others: "…where (person.age, person.name) in ((?, ?), (?, ?))",
  }, [3]);
  // Di's age is null, so whether she is (30, "Di") is unknown.
  await gives(people.where(tuple(age, name), isNotIn([[30, "Cy"], [30, "Di"]])), [1, 2, 5]);
  await gives(people.where(tuple(id, active), isIn([[teamId, true], [2, false]])), [1, 2]);
  await gives(people.where(tuple(seen, id), isIn([[NEW_YEAR, 1], [NEW_YEAR, 2]])), [1]);
  await gives(people.where(tuple(seen, id), isNotIn([[NEW_YEAR, 1], [NEW_YEAR, 5]])), [2, 3, 4]);
});

onEachDatabase("a tuple takes a thousand arrays", async ({ gives }) => {
  const rows = Array.from({ length: 1000 }, (_, at) => [at, NEW_YEAR]);
  await gives(people.where(tuple(id, seen), isIn(rows)), [1]);
  await gives(people.where(tuple(id, age), isIn(rows.map(([at]) => [at, 30]))), [2, 3]);
}, (target) => target.place !== "d1");

onEachDatabase("tuples are ordered by their first part, and then by the next", async ({ gives }) => {
  const cases = [
    [isEqualTo, [2]],
    [isNotEqualTo, [1, 3, 4, 5]],
    [isLessThan, [5]],
    [isLessThanOrEqualTo, [2, 5]],
    [isGreaterThan, [1, 3]],
    [isGreaterThanOrEqualTo, [1, 2, 3]],
  ];
  for (const [compare, ids] of cases) {
    const bob = select(other.age, other.id).from(other).where(other.id, isEqualTo(2));
    for (const operand of [[30, 2], tuple(value(30), constant(2)), bob]) {
      await gives(people.where(tuple(age, id), compare(operand)), ids);
    }
  }
  await gives(people.where(tuple(seen, id), isGreaterThan([NEW_YEAR, 0])), [1, 2, 4]);
  await gives(people.where(tuple(seen, id), isGreaterThan([NEW_YEAR, 1])), [2, 4]);
});

onEachDatabase("a tuple is among the rows of a select", async ({ db, gives }) => {
  const oldest = select(other.teamId, max(other.age)).from(other).groupBy(other.teamId);
  await gives(people.where(tuple(teamId, age), isIn(oldest)), [1, 3]);
  const firstTwo = select(other.id, other.name).from(other).orderBy(other.id).limit(2);
  await gives(people.where(tuple(id, name), isNotIn(firstTwo)), [3, 4, 5]);
  assertEquals((await db.execute(deleteFrom(person).where(tuple(age, name), isEqualTo([30, "Cy"])))).rowsAffected, 1);
});
