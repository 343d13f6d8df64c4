import { assertEquals } from "@std/assert";
import { allRowsOrderedBy, insertInto, mapper } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertTypes, BYTES, generate, HUGE, INSTANT, lines, rowsOf, UUID } from "./support.ts";

const { onEveryDriver } = databaseSuite();
const sqlite = (target) => target.dialect === "sqlite";

onEveryDriver("generateTables reads SQLite's loose type names", (context) => {
  const each = (maker, value, ...types) => types.map((type) => [type, maker, value]);
  return assertTypes(context, [
    ...each("integer", 5, "INTEGER", "int", "Int (11)", "TINYINT", "SMALLINT UNSIGNED", "unsigned integer", "INT2"),
    ...each("bigint", HUGE, "BIGINT", "UNSIGNED BIG INT", "INT8", "big\n  int"),
    ...each("real", 0.1, "REAL", "FLOAT", "DOUBLE PRECISION"),
    ...each("decimal", "0.99", "NUMERIC(10,2)", "DECIMAL"),
    ...each("text", "007", "TEXT", "NVARCHAR(40)", "VARYING CHARACTER(9)", "character varying", "NCHAR(3)", "CLOB"),
    ...each("text", UUID, "UUID"),
    ...each("text", "10:30:00", "TIME"),
    ...each("boolean", true, "BOOLEAN", "bool", "TINYINT(1)"),
    ...each("date", "2024-02-29", "DATE"),
    ...each("timestamp", INSTANT, "DATETIME", "TIMESTAMP", "timestamp with time zone", "DATE TIME"),
    ...each("json", { a: [1] }, "JSON"),
    ...each("blob", BYTES, "BLOB", "VARBINARY(9)"),
    ...each("column<unknown>", "x", "", "ANY", "POINT", "INTERVAL", "STRING", "MONEY", "TEXT[]", "INT ARRAY"),
    ...each("column<unknown>", "x", "BINARY DOUBLE", "INTEGER []"),
  ]);
}, sqlite);

onEveryDriver(
  "generateTables knows which SQLite keys fill themselves and which may be null",
  async ({ db, run }) => {
    const keys = {
      "(id integer primary key, n)": "integer().primaryKey().generated()",
      "(id integer primary key autoincrement, n)": "integer().primaryKey().generated()",
      "(id integer, n, primary key (id desc))": "integer().primaryKey().generated()",
      "(id integer primary key desc, n)": "integer().primaryKey().nullable()",
      "(id int primary key, n)": "integer().primaryKey().nullable()",
      "(id bigint not null primary key, n)": "bigint().primaryKey()",
      "(id integer primary key, n) without rowid": "integer().primaryKey()",
      "(id text primary key, n any) strict": "text().primaryKey()",
      "(id integer not null, n, primary key (id, n))": "integer().primaryKey()",
    };
    for (const [definition, expected] of Object.entries(keys)) {
      await run(`create table t ${definition}`);
      const { body, tables: { t } } = await generate(db);
      assertEquals(/id: (.*),/.exec(body)[1], expected, definition);
      // What the declaration promises of a missing key is what SQLite does.
      const id = await mapper(db, t).insert({ n: 0 }).then((row) => row.id, () => "refused");
      assertEquals(id, /generated/.test(expected) ? 1 : /nullable/.test(expected) ? null : "refused", definition);
      await run("drop table t");
    }
  },
  sqlite,
);

onEveryDriver(
  "generateTables reads SQLite's defaults, views and virtual tables",
  async ({ db, run }) => {
    await run(
      `create table item (
      id integer primary key autoincrement, net integer not null, gross integer as (net * 2), "" text, loose,
      tax integer not null as (net / 4) stored, state text not null default 'NULL', note text default null)`,
      "create view offer as select id, net + 1 as more, loose from item",
      "create view broken as select id from gone",
      "create virtual table search using fts5(title)",
      "create table search_log (at datetime not null)",
      "create table sqlitex (n integer not null)",
      "create temporary table passing (id integer)",
      "analyze",
    );
    const { body, tables } = await generate(db);
    assertEquals(
      body,
      lines`
// Left out, for want of a column that can be read: "broken"

export const item = table("item", {
  id: integer().primaryKey().generated(),
  net: integer(),
  gross: integer().nullable().generated(),
  loose: column<unknown>().nullable(),
  tax: integer().generated(),
  state: text().generated(),
  note: text().nullable(),
});

export const offer = table("offer", {
  id: integer().nullable(),
  more: column<unknown>().nullable(),
  loose: column<unknown>().nullable(),
});

export const search = table("search", {
  title: column<unknown>().nullable(),
});

export const searchLog = table("search_log", {
  at: timestamp(),
});

export const sqlitex = table("sqlitex", {
  n: integer(),
});
`,
    );
    const stored = { id: 1, net: 4, gross: 8, loose: "x", tax: 1, state: "NULL", note: null };
    assertEquals(await mapper(db, tables.item).insert({ net: 4, loose: "x" }), stored);
    assertEquals(await rowsOf(db, tables.offer), [{
      id: 1,
      more: 5,
      loose: "x",
    }]);
    await db.execute(insertInto(tables.search).values({ title: "Dune" }));
    assertEquals(await rowsOf(db, tables.search), [{ title: "Dune" }]);
  },
  sqlite,
);

onEveryDriver(
  "generateTables reads attached SQLite databases when asked",
  async ({ db, run }) => {
    await run(
      "attach ':memory:' as archive",
      "create table log (id integer primary key)",
      "create table archive.log (id text not null primary key)",
    );
    assertEquals(Object.keys((await generate(db)).tables), ["log"]);
    const { log, archiveLog } = (await generate(db, { schemas: ["archive", "main"] })).tables;
    assertEquals(await mapper(db, log).insert({}), { id: 1 });
    await mapper(db, archiveLog).insertMultiple([{ id: "b" }, { id: "a" }]);
    assertEquals(await mapper(db, archiveLog).select(allRowsOrderedBy(archiveLog.id)), [{ id: "a" }, { id: "b" }]);
  },
  sqlite,
);
