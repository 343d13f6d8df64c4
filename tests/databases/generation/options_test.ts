import { assertEquals, assertRejects } from "@std/assert";
import { countFrom, generateTables, InvalidValueError, isEqualTo, isTrue } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { declarationOf, generate, rowsOf } from "./support.ts";

const { onEachDatabase } = databaseSuite();

onEachDatabase("types gives a type or a column another maker, and the column's entry wins", async ({ db, run }) => {
  await run(
    "create table post (id bigint, views bigint, code varchar(9), price numeric(6, 2), sent_at date)",
    "insert into post values (1, 2, '3', 4.5, '2024-03-01')",
  );
  const types = { "post.views": "decimal", BIGINT: "integer", varchar: "bigint", "post.sent_at": "text" };
  const { tables: { post } } = await generate(db, { types: { ...types, "post.price": "real" } });
  assertEquals(await rowsOf(db, post), [{ id: 1, views: "2", code: 3n, price: 4.5, sentAt: "2024-03-01" }]);
  const sized = await generate(db, { types: { varchar: "integer", "varchar(9)": "bigint" } });
  assertEquals(declarationOf(sized.body, "code"), "bigint()");
});

onEachDatabase("a column that types calls a timestamp or a boolean is sampled", async ({ db, run }) => {
  await run("create table job (due bigint, done varchar(1))", "insert into job values (1709287200, 'Y')");
  const { tables: { job } } = await generate(db, { types: { "job.due": "timestamp", "job.done": "boolean" } });
  const due = new Date("2024-03-01T10:00:00Z");
  assertEquals(await rowsOf(db, job), [{ due, done: true }]);
  assertEquals(await db.count(countFrom(job).where(job.due, isEqualTo(due)).and(job.done, isTrue())), 1);
});

onEachDatabase("the maker in types holds whatever the sample is", async ({ db, run }) => {
  await run("create table job (done smallint, due varchar(9))", "insert into job values (1, 'soon')");
  const { body, tables: { job } } = await generate(db, { types: { "job.done": "boolean", "job.due": "timestamp" } });
  assertEquals(declarationOf(body, "due"), "timestamp()");
  assertEquals(await db.count(countFrom(job).where(job.done, isTrue())), 1);
});

onEachDatabase("types knows PostgreSQL's other names, domains, arrays and schemas", async ({ db, run }) => {
  await run(
    "create domain cents as bigint",
    "create type mood as enum ('glad')",
    "create schema old",
    "create table t (a bigint, b cents, c bigint[], d timestamptz, e mood, f integer[])",
    "create table old.t (g integer)",
  );
  const types = { int8: "integer", cents: "decimal", "timestamp with time zone": "text", mood: "text" };
  const { body } = await generate(db, { types: { ...types, "integer[]": "text", "old.t.g": "bigint" } });
  const expected = ["integer()", "decimal()", "array(integer())", "text()", "text()", "text()", "bigint()"];
  assertEquals([..."abcdefg"].map((key) => declarationOf(body, key)), expected);
  assertEquals(Object.keys((await generate(db, { tables: ["old.t"] })).tables), ["oldT"]);
}, (target) => target.dialect === "postgres");

onEachDatabase("tables and exclude choose tables, and rename none", async ({ db, run }) => {
  await run(...["a_b", "a__b", "post"].map((name) => `create table ${name} (id integer)`));
  const exported = async (options) => Object.keys((await generate(db, options)).tables).sort();
  assertEquals(await exported({ exclude: [] }), ["aB", "aB_2", "post"]);
  assertEquals(await exported({ exclude: ["a__b"] }), ["aB_2", "post"]);
  assertEquals(await exported({ tables: ["post", "a_b"], exclude: ["post"] }), ["aB_2"]);
});

onEachDatabase("a name that matches nothing is an error, as is an unknown maker", async ({ db, run }) => {
  await run("create table post (id integer)");
  const refusals = [
    [{ tables: ["post", "posts"] }, '"posts", given in tables'],
    [{ exclude: ["Post"] }, '"Post", given in exclude'],
    [{ exclude: ["post"] }, "leave none"],
    [{ tables: [] }, "tables"],
    [{ exclude: "post" }, "exclude"],
    [{ types: { bigint: "integer" } }, '"bigint", given in types'],
    [{ types: { "post.ID": "text" } }, '"post.ID", given in types'],
    [{ types: { "post.id": "number" } }, "give one of boolean, bigint"],
    [{ types: new Map() }, "types"],
    [{ previous: new Uint8Array() }, "previous"],
  ];
  for (const [options, message] of refusals) {
    await assertRejects(() => generateTables(db, options), InvalidValueError, message);
  }
});
