import { assertEquals, assertStringIncludes } from "@std/assert";
import { insertInto, isEqualTo, mapper, select, sql } from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { assertTypes, BYTES, generate, HUGE, INSTANT, lines, rowsOf, UUID } from "./support.ts";

const { onEveryDriver } = databaseSuite();
const mysql = (target) => target.dialect === "mysql";

onEveryDriver(
  "generateTables gives each MySQL type its maker",
  (context) =>
    assertTypes(context, [
      ["boolean", "boolean", true],
      ["bit(1)", 'boolean().withSqlType("bit(1)")', true],
      ["tinyint", "integer", -128],
      ["tinyint(1) unsigned", "integer", 255],
      ["smallint", "integer", 5],
      ["mediumint zerofill", "integer", 5],
      ["int unsigned", "integer", 2 ** 32 - 1],
      ["year", "integer", 2024],
      ["bigint", "bigint", HUGE],
      ["bigint unsigned", "bigint", 2n ** 64n - 1n],
      ["float", 'real().withSqlType("float")', 0.1],
      ["double unsigned", "real", 0.1],
      ["decimal(30, 2)", "decimal", "12345678901234567890.10"],
      ...["char(2)", "varchar(9)", "tinytext", "text", "mediumtext", "longtext"]
        .map((type) => [type, "text", "é"]),
      ["longtext collate utf8mb4_bin", "text", "[1]"],
      ["text compressed", "text", "a"],
      ["set('a', 'b')", "text", "a,b"],
      ["uuid", "uuid", UUID],
      ["enum('b', 'a')", 'enumeration(["b", "a"])', "a"],
      ["date", "date", "2024-02-29"],
      ["datetime(6)", "timestamp", INSTANT],
      ["datetime(3)", 'timestamp().withSqlType("datetime(3)")', INSTANT],
      ["timestamp null", 'timestamp().withSqlType("timestamp(0)")', INSTANT],
      ["json", "json", { a: [1] }],
      ...["binary(2)", "varbinary(9)", "tinyblob", "blob", "longblob"].map((type) => [type, "blob", BYTES]),
      ["enum('a') character set binary", "column<unknown>"],
      ["time", "text", "-100:30:00"],
      ["inet6", "text", "::1"],
      ["datetime default '0000-00-00 00:00:00'", "text", "0000-00-00 00:00:00"],
      ["date default '0000-00-00'", "text", "0000-00-00"],
      ["bit(10)", 'blob().withSqlType("bit(10)")', BYTES],
      ["point", "column<unknown>"],
    ]),
  mysql,
);

onEveryDriver(
  "generateTables reads MySQL's enum labels exactly, or not at all",
  async ({ db, run }) => {
    await run(String.raw`create table pick (
    odd enum('it''s', 'a,b', '\\n', 'x\ny', '"', '', ''',''', 'é\0)\\') not null, face enum('😀', 'none') not null)`);
    const { body, tables: { pick } } = await generate(db);
    const labels = ["it's", "a,b", "\\n", "x\ny", '"', "", "','", "é\0)\\"];
    assertEquals(pick.odd.labels, labels);
    assertStringIncludes(body, "  face: text(),\n");
    const records = labels.map((odd) => ({ odd, face: "😀" }));
    await db.execute(insertInto(pick).values(records));
    assertEquals(await rowsOf(db, pick), records);
  },
  mysql,
);

onEveryDriver(
  "generateTables reads MySQL's keys, defaults and views",
  async ({ db, run }) => {
    await run(
      `create table item (
      id bigint unsigned auto_increment primary key, net int not null comment 'In cents.', gross int as (net * 2),
      note text default null, word varchar(9) not null default 'NULL', blank varchar(9) not null default '',
      secret int not null default 7 invisible, seen datetime on update now(), \`a\`\`b\` json) comment 'What we sell.'`,
      "create table Item (code int not null unique)",
      `create table price (shop int, sku int, since timestamp(6) as row start, until timestamp(6) as row end,
      period for system_time (since, until), primary key (shop, sku)) with system versioning`,
      "create view offer as select sku, net from price left join item on false",
      "create table gone (id int)",
      "create view broken as select id from gone",
      "drop table gone",
      "create sequence ticket",
    );
    const { body, tables } = await generate(db);
    assertEquals(
      body.replace("a`b", "a-b"),
      lines`
export const item_2 = table("Item", {
  code: integer(),
});

// Left out, for want of a column that can be read: "broken"

/** What we sell. */
export const item = table("item", {
  id: bigint().primaryKey().generated(),
  /** In cents. */
  net: integer(),
  gross: integer().nullable().generated(),
  note: text().nullable(),
  word: text().generated(),
  blank: text().generated(),
  secret: integer().generated(),
  seen: timestamp().withSqlType("datetime(0)").nullable(),
  aB: json("a-b").nullable(),
});

export const offer = table("offer", {
  sku: integer(),
  /** In cents. */
  net: integer().nullable(),
});

export const price = table("price", {
  shop: integer().primaryKey(),
  sku: integer().primaryKey(),
  since: timestamp().generated(),
  until: timestamp().generated(),
});
`,
    );
    const filled = { id: 1n, gross: 8, note: null, word: "NULL", blank: "", secret: 7, seen: null };
    assertEquals(await mapper(db, tables.item).insert({ net: 4, aB: [1] }), {
      ...filled,
      net: 4,
      aB: [1],
    });
    await db.execute(insertInto(tables.price).values({ shop: 1, sku: 2 }));
    assertEquals(await rowsOf(db, tables.offer), [{ sku: 2, net: null }]);
    assertEquals(await mapper(db, tables.price).deleteByPrimaryKey({ shop: 1, sku: 2 }), 1);
  },
  mysql,
);

onEveryDriver(
  "generateTables finds MariaDB's JSON however the session quotes names",
  async ({ connect, run }) => {
    await run("create table doc (body json not null)");
    const { db } = await connect({ poolSize: 1 });
    for (const setting of ["sql_mode = 'ANSI_QUOTES'", "sql_quote_show_create = off"]) {
      await db.execute(sql.raw(`set session ${setting}`));
      assertStringIncludes((await generate(db)).body, "  body: json(),\n");
    }
  },
  mysql,
);

onEveryDriver(
  "generateTables names a MySQL database only when asked for it",
  async ({ db, run, address }) => {
    const home = new URL(address).pathname.slice(1), other = `${home}_b`;
    await run(`create database ${other}`);
    try {
      await run("create table log (id int)", `create table ${other}.log (id int, body json)`);
      assertEquals((await generate(db)).body.match(/table\(.*/g), ['table("log", {']);
      const { body, tables: { log, ...rest } } = await generate(db, { schemas: [other, home] });
      assertEquals(body.match(/table\(.*/g), [`table("${home}.log", {`, `table("${other}.log", {`]);
      const [far] = Object.values(rest);
      await db.execute(insertInto(log).values({ id: 1 }));
      await db.execute(insertInto(far).values({ id: 1, body: [2] }));
      const joined = select(log.id, far.body).from(log).join(far).on(far.id, isEqualTo(log.id));
      assertEquals(await db.selectMany(joined), [{ id: 1, body: [2] }]);
    } finally {
      await run(`drop database ${other}`);
    }
  },
  mysql,
);
