/** However the names of a statement collide, it gives the rows that it would with names that are all different. */
import { assert, assertEquals } from "@std/assert";
import * as lib from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";

const { integer, isEqualTo, isGreaterThan, isLessThan, select, table } = lib;
const { onEachDatabase } = databaseSuite();

const TABLES = ["pet", "team"].map((name) => table(name, { id: integer(), n: integer() }));
const COLLIDING = ["pet", "Pet", "PET", "team", "Team", "x", "X", "_1_0", "_2_0", "_2_1", "pet_1", "_rows"];

/** Builds one random select. `random` decides its shape, and `nameOf` alone its names. */
function randomSelect(random, nameOf, dialect) {
  const commonTables = [];
  const name = () => nameOf(random.pick(COLLIDING));
  const column = (sources) => random.pick(sources)[random.pick(["id", "n"])];

  function source(depth, outer) {
    const sort = random.pick(depth ? ["table", "alias", "derived", "cte", "again"] : ["table", "alias"]);
    if (sort === "table") return random.pick(TABLES);
    if (sort === "alias") return random.pick(TABLES).withAlias(name());
    // MariaDB's derived tables cannot see an enclosing query.
    if (sort === "derived") return query(depth - 1, dialect === "mysql" ? [] : outer).as(name());
    if (sort === "again" && commonTables.length) return random.pick(commonTables);
    commonTables.push(lib.cte(name(), query(depth - 1, [])));
    return commonTables.at(-1);
  }

  function criterion(depth, own, outer) {
    const all = [...own, ...outer], sort = random.pick(depth ? ["compare", "exists", "in", "count"] : ["compare"]);
    const compared = random.pick([isEqualTo, isLessThan, isGreaterThan]);
    if (sort === "compare") return lib.group(column(own), compared(column(all)));
    if (sort === "exists") return random.pick([lib.exists, lib.notExists])(query(depth - 1, all));
    if (sort === "in") return lib.group(column(all), lib.isIn(query(depth - 1, all, (sources) => [column(sources)])));
    return lib.group(column(own), compared(query(depth - 1, all, () => [lib.count()])));
  }

  function query(depth, outer, itemsOf = (own) => [own[0].id, own.at(-1).n]) {
    const own = [source(depth, outer)];
    if (depth && random.pick([true, false])) own.push(query(depth - 1, []).as(name()));
    const start = select(...itemsOf(own)).from(own[0]);
    const joined = own[1] ? start.join(own[1]).on(column([own[1]]), isEqualTo(column([own[0]]))) : start;
    return joined.where(criterion(depth, own, outer), lib.or(criterion(depth && depth - 1, own, outer)));
  }

  return query(3, []);
}

onEachDatabase("names that collide change no row", async ({ db, run, dialect }) => {
  await run(
    "create table pet (id integer, n integer)",
    "create table team (id integer, n integer)",
    "insert into pet values (1, 2), (2, 2), (3, 1), (4, 4)",
    "insert into team values (1, 3), (2, 1), (3, 3)",
  );
  // Taking the tables for large ones, PostgreSQL would spend seconds compiling each query.
  if (dialect === "postgres") await run("analyze pet, team");
  const rowsOf = async (query) => (await db.selectMany(query)).map(({ id, n }) => `${id} ${n}`).sort();
  let withRows = 0;
  await forEachSeed(150, async (random) => {
    // Both selects are built from the same draws.
    const draws = [];
    let count = 0, replayed = 0;
    const record = { pick: (choices) => choices[draws[draws.push(random.pick([...choices.keys()])) - 1]] };
    const replay = { pick: (choices) => choices[draws[replayed++]] };
    const expected = await rowsOf(randomSelect(record, () => "name" + count++, dialect));
    assertEquals(await rowsOf(randomSelect(replay, (drawn) => drawn, dialect)), expected);
    if (expected.length) withRows++;
  });
  assert(withRows > 0);
});
