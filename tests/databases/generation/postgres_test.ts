import { assertEquals, assertRejects, assertStringIncludes } from "@std/assert";
import { generateTables, insertInto, isEqualTo, mapper, ResultError, select, sql } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertTypes, BYTES, generate, HUGE, INSTANT, lines, rowsOf, UUID } from "./support.ts";

const { onEveryDriver, onEachDatabase } = databaseSuite();
const postgres = (target) => target.dialect === "postgres";
const server = (target) => target.place === "postgres";

onEveryDriver(
  "generateTables gives each PostgreSQL type its maker",
  async (context) => {
    await context.run(
      "create type mood as enum ('sad', 'glad')",
      "alter type mood add value 'fine' before 'glad'",
      "create type vacant as enum ()",
      "create domain cents as bigint",
      "create domain price as cents",
      "create domain feeling as mood",
      "create domain initials as char(2)",
      "create domain tags as text[]",
      "create type public.date as (year integer)",
    );
    await assertTypes(context, [
      ["smallint", "integer", -5],
      ["integer", "integer", 5],
      ["bigint", "bigint", HUGE],
      ["real", 'real().withSqlType("real")', 0.1],
      ["double precision", "real", 0.1],
      ["numeric(30, 2)", "decimal", "12345678901234567890.10"],
      ["text", "text", "é"],
      ["varchar(5)", "text", "a"],
      ["char(2)", 'text().withSqlType("char(2)")', "ab"],
      ["name", "text", "a"],
      ['"char"', "text", "a"],
      ["uuid", "uuid", UUID],
      ["boolean", "boolean", false],
      ["date", "date", "2024-02-29"],
      ["timestamp", 'timestamp().withSqlType("timestamp")', INSTANT],
      ["timestamp(3)", 'timestamp().withSqlType("timestamp(3)")', INSTANT],
      ["timestamptz(0)", 'timestamp().withSqlType("timestamptz(0)")', INSTANT],
      ["timestamptz", "timestamp", INSTANT],
      ["json", 'json().withSqlType("json")', { a: [1] }],
      ["jsonb", "json", "text"],
      ["bytea", "blob", BYTES],
      ["mood", 'enumeration(["sad", "fine", "glad"])', "fine"],
      ["feeling", 'enumeration(["sad", "fine", "glad"])', "sad"],
      ["vacant", "text"],
      ["price", "bigint", HUGE],
      ["initials", 'text().withSqlType("char(2)")', "ab"],
      ["time", "text", "10:30:00.000001"],
      ["timetz", "text", "10:30:00+09"],
      ["interval", "text", "1 mon 2 days 00:00:03"],
      ["money", "text"],
      ["inet", 'text().withSqlType("inet")', "10.0.0.1"],
      ["point", "text", "(1,2)"],
      ["bit(1)", "text", "1"],
      ["int4range", "text", "[1,5)"],
      ["int2vector", "text", "1 2"],
      ["tsvector", "text", "'cat':1"],
      ["jsonpath", "text", '$."a"'],
      ["public.date", "text", "(2024)"],
      ["integer[]", "array(integer())", [1, -2]],
      ["real[]", 'array(real().withSqlType("real"))', [0.1]],
      ["price[]", "array(bigint())", [HUGE]],
      ["varchar(9)[]", "array(text())", ["a,b", "NULL", ""]],
      ["uuid[]", "array(uuid())", [UUID]],
      ["inet[]", 'array(text().withSqlType("inet"))', ["10.0.0.1"]],
      ["timestamp(3)[]", 'array(timestamp().withSqlType("timestamp(3)"))', [INSTANT]],
      ["mood[]", 'array(enumeration(["sad", "fine", "glad"]))', ["glad", "sad"]],
      ["tags", "array(text())", []],
      ["integer[][]", "text", "{{1,2},{3,4}}"],
      ["jsonb[]", "text", "{1}"],
      ["box[]", "text", "{(1,1),(0,0);(2,2),(0,0)}"],
    ]);
  },
  postgres,
);

onEveryDriver(
  "generateTables reads PostgreSQL's keys, defaults, views and partitions",
  async ({ db, run }) => {
    await run(
      "create domain code as text not null default 'new'",
      "create domain state as code",
      `create table item (
      id bigint generated always as identity primary key, gone integer, position serial, state state,
      net integer not null, gross integer not null generated always as (net * 2) stored, tags text[])`,
      "alter table item drop column gone",
      "comment on table item is 'What we sell.'",
      "comment on column item.tags is 'Free words.'",
      "create table hit (day date, n integer, note text, primary key (day, n) include (note)) partition by range (day)",
      "create table hit_old partition of hit for values from (minvalue) to ('2020-01-01') partition by hash (n)",
      "create table hit_old_all partition of hit_old for values with (modulus 1, remainder 0)",
      "create view hit_state as select n, state from hit left join item on false",
      "create materialized view total as select count(*) as items from item",
      "create table hollow ()",
      "create sequence ticket",
    );
    const { body, tables } = await generate(db);
    assertEquals(
      body,
      lines`
export const hit = table("public.hit", {
  day: date().primaryKey(),
  n: integer().primaryKey(),
  note: text().nullable(),
});

export const hitState = table("public.hit_state", {
  n: integer().nullable(),
  state: text().nullable().generated(),
});

// Left out, for want of a column that can be read: "public.hollow"

/** What we sell. */
export const item = table("public.item", {
  id: bigint().primaryKey().generated(),
  position: integer().generated(),
  state: text().generated(),
  net: integer(),
  gross: integer().generated(),
  /** Free words. */
  tags: array(text()).nullable(),
});

export const total = table("public.total", {
  items: bigint().nullable(),
});
`,
    );
    const stored = {
        id: 1n,
        position: 1,
        state: "new",
        net: 4,
        gross: 8,
        tags: null,
      },
      hits = mapper(db, tables.hit);
    assertEquals(await mapper(db, tables.item).insert({ net: 4 }), stored);
    await hits.insert({ day: "1999-12-31", n: 1 });
    assertEquals(await hits.updateByPrimaryKey({ day: "1999-12-31", n: 1 }, { note: "seen" }), 1);
    assertEquals(await rowsOf(db, tables.hitState), [{ n: 1, state: null }]);
    assertEquals(await rowsOf(db, tables.total), [{ items: 0n }]);
  },
  postgres,
);

onEveryDriver(
  "generateTables tells PostgreSQL's schemas apart, whatever the search path",
  async ({ db, run }) => {
    await run(
      "create schema audit",
      'create schema "v1.0"',
      "create schema vacant",
      ...["public", "audit", '"v1.0"'].map((schema) => `create table ${schema}.log (id integer primary key, at text)`),
      "create table audit_log (id integer)",
      "create table audit.pg_class (id integer)",
    );
    const { body, tables } = await generate(db),
      { log, auditLog_2: audit, v10Log: dotted } = tables;
    assertEquals(body.match(/^export .*/gm), [
      'export const auditLog = table("public.audit_log", {',
      'export const log = table("public.log", {',
      'export const auditLog_2 = table("audit.log", {',
      'export const auditPgClass = table("audit.pg_class", {',
      'export const v10Log = table({ schema: "v1.0", name: "log" }, {',
    ]);
    await db.transaction(async (tx) => {
      await tx.execute(sql`create temporary table log (other integer) on commit drop`);
      await tx.execute(sql`set local search_path = audit, pg_catalog`);
      assertEquals((await generate(tx)).body, body);
      for (const [at, table] of Object.entries({ log, audit, dotted })) {
        await tx.execute(insertInto(table).values({ id: 1, at }).onConflict(table.id).doUpdate({ at }));
      }
    });
    const joined = select(log.at.as("a"), audit.at.as("b"), dotted.at.as("c"))
      .from(log)
      .join(audit).on(audit.id, isEqualTo(log.id)).join(dotted).on(dotted.id, isEqualTo(log.id));
    assertEquals(await db.selectMany(joined), [{
      a: "log",
      b: "audit",
      c: "dotted",
    }]);

    const exported = async (...schemas) => Object.keys((await generate(db, { schemas })).tables).sort();
    assertEquals(await exported("audit", "audit"), ["log", "pgClass"]);
    assertEquals(await exported("v1.0", "public"), ["auditLog", "log", "v10Log"]);
    await assertRejects(() => generateTables(db, { schemas: ["public", "vacant"] }), ResultError, '"vacant"');
  },
  postgres,
);

onEachDatabase(
  "generateTables takes foreign tables, and leaves an extension's own",
  async ({ db, run }) => {
    await run(
      "create extension citext",
      "create table bookkeeping (id integer)",
      "alter extension citext add table bookkeeping",
      "create foreign data wrapper nowhere",
      "create server far foreign data wrapper nowhere",
      "create foreign table remote (email citext not null) server far",
    );
    const { body, tables } = await generate(db);
    assertEquals(Object.keys(tables), ["remote"]);
    assertStringIncludes(body, `  email: text().withSqlType("citext"),\n`);
  },
  server,
);
