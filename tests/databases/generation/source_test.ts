import { assertEquals, assertNotMatch, assertRejects, assertStringIncludes } from "@std/assert";
import {
  generateTables,
  insertInto,
  InvalidSqlError,
  InvalidValueError,
  ResultError,
  select,
  sql,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { AWKWARD_COLUMNS, AWKWARD_TABLES, AWKWARD_TEXTS, createAwkward } from "./awkward.ts";
import { generate, rowsOf } from "./support.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
// PGlite takes seconds to start, and its catalog is read in postgres_test.ts.
const quick = (target) => target.place !== "pglite";

onEveryDriver(
  "generateTables makes a distinct identifier of any name",
  async (context) => {
    await createAwkward(context);
    const { db } = context, { tables } = await generate(db);
    assertEquals(Object.keys(tables).sort(), ["awkward", "noted", ...AWKWARD_TABLES.map(([, as]) => as)].sort());
    for (const [name, as] of AWKWARD_TABLES) {
      assertEquals(await rowsOf(db, tables[as]), [{ name }]);
    }

    assertEquals(Object.entries(tables.awkward).map(([key, column]) => [column.name, key]), AWKWARD_COLUMNS);
    const record = Object.fromEntries(AWKWARD_COLUMNS.map(([, key], i) => [key, i]));
    await db.execute(insertInto(tables.awkward).values(record));
    // mysql2 itself refuses a result with a field named __proto__, so there the column needs an alias.
    const aliased = (column) => column.key === "proto" && context.name.includes("mysql2") ? column.as("proto") : column;
    const all = select(...Object.values(tables.awkward).map(aliased)).from(tables.awkward);
    assertEquals(await db.selectMany(all), [record]);
  },
  quick,
);

onEachDatabase(
  "generateTables keeps labels, comments and type names out of the code",
  async (context) => {
    await createAwkward(context);
    const { body, source } = await generate(context.db);
    assertEquals(globalThis.escaped, undefined);
    assertNotMatch(source, /(?!\n)[\p{Cc}\u2028-\u202e]| @ts-/u);
    for (const comment of body.match(/^ *\/\*\* .*/gm)) {
      assertEquals(comment.indexOf("*/"), comment.length - 2);
    }
    assertStringIncludes(body, String.raw`*\/ globalThis.escaped = true; /*`);
  },
  quick,
);

onEachDatabase(
  "generateTables gives an enum's labels as string literals",
  async (context) => {
    await createAwkward(context);
    assertEquals((await generate(context.db)).tables.noted.label.labels, AWKWARD_TEXTS);
  },
  (target) => quick(target) && target.dialect !== "sqlite",
);

onEachDatabase(
  "generateTables gives the same text whatever order the tables were made in",
  async ({ db, run }) => {
    const names = ["b", "a_b", "a1", "z", "ab"], sources = [];
    for (const order of [names, [...names].reverse()]) {
      await run(...order.map((name) => `create table ${name} (id integer)`));
      sources.push(await generateTables(db));
      await run(...order.map((name) => `drop table ${name}`));
    }
    assertEquals(sources[0], sources[1]);
    assertEquals(sources[0].match(/(?<=const )\w+/g), [
      "a1",
      "aB",
      "ab",
      "b",
      "z",
    ]);
    assertStringIncludes(sources[0], '\nimport { integer, table } from "@dynamic-sql/core";\n');
  },
  quick,
);

onEachDatabase(
  "generateTables keeps the name of a table that is called like an import, and renames the import",
  async ({ db, run }) => {
    await run(
      "create type mood as enum ('glad')",
      'create table "array" (items integer[])',
      "create table uuid (id uuid)",
      "create table enumeration (mood mood)",
    );
    const { source, tables } = await generate(db);
    assertEquals(Object.keys(tables).sort(), ["array", "enumeration", "uuid"]);
    assertStringIncludes(source, "array as array_,");
    assertEquals(await db.selectMany(select(tables.array.items).from(tables.array)), []);
    assertEquals(tables.enumeration.mood.labels, ["glad"]);
  },
  (target) => target.place === "postgres",
);

onEachDatabase(
  "generateTables refuses an empty schema and bad options, and can be aborted",
  async ({ db, run }) => {
    await assertRejects(() => generateTables(db), ResultError, "no tables");
    await run("create table t (id integer)");
    await assertRejects(() => generateTables(db, { schemas: ["it's_not"] }), ResultError, `"it's_not"`);
    for (const schemas of [[], "public", [""], [undefined], null]) {
      await assertRejects(() => generateTables(db, { schemas }), InvalidValueError, "schemas");
    }
    await assertRejects(() => generateTables(db, { importFrom: "" }), InvalidValueError, "importFrom");
    await assertRejects(() => generateTables(sql`x`), InvalidSqlError, "database(driver)");
    await assertRejects(() => generateTables(db, { signal: AbortSignal.abort(new RangeError()) }), RangeError);
    assertStringIncludes(await generateTables(db, { importFrom: '";\n' }), String.raw`} from "\";\n";`);
  },
  quick,
);
