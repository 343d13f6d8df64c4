import { test } from "node:test";
import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import {
  byExample,
  count,
  countFrom,
  deleteFrom,
  insertInto,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isEqualTo,
  mysqlStrategy,
  postgresStrategy,
  select,
  sql,
  sqliteStrategy,
  type Table,
  table,
  type TableName,
  text,
  UnsupportedFeatureError,
  update,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import { assertPlain, assertRefused, neverCalled, untyped } from "../support/plain.ts";

const named = (name: TableName) => countFrom(table(name, { id: integer() }));
const DIALECTS = [[postgresStrategy, '"'], [mysqlStrategy, "`"], [sqliteStrategy, '"']] as const;

test("table takes a name with a schema, a catalog, or both", () => {
  const forms: [string, TableName][] = [
    ["t", { name: "t" }],
    ["s.t", { schema: "s", name: "t", catalog: undefined }],
    ["c.s.t", { catalog: "c", schema: "s", name: "t" }],
    ["c..t", { catalog: "c", name: "t" }],
  ];
  for (const [dotted, parts] of forms) {
    assertPlain(named(dotted), "select count(*) from " + dotted);
    assertPlain(named(parts), "select count(*) from " + dotted);
  }
});

test("a dialect quotes each part of a dotted name, and takes given parts literally", () => {
  for (const [strategy, mark] of DIALECTS) {
    assertEquals(named("s.t").render(strategy).sql, "select count(*) from |s|.|t|".replaceAll("|", mark));
    assertEquals(
      named({ schema: "a.b", name: "c.d" }).render(strategy).sql,
      "select count(*) from |a.b|.|c.d|".replaceAll("|", mark),
    );
  }
  assertRefused(() => named({ name: "c.d" }), InvalidSqlError, "c.d");
});

test("a dialect writes a catalog or refuses it, and never leaves it out", () => {
  assertEquals(named("c.s.t").render(postgresStrategy).sql, 'select count(*) from "c"."s"."t"');
  assertEquals(named("c..t").render(mysqlStrategy).sql, "select count(*) from `c`.`t`");
  assertThrows(() => named("c..t").render(postgresStrategy), UnsupportedFeatureError);
  assertThrows(() => named("c.s.t").render(mysqlStrategy), UnsupportedFeatureError);
  assertThrows(() => named("c.s.t").render(sqliteStrategy), UnsupportedFeatureError);
});

test("table refuses a name that it cannot read", () => {
  for (
    const name of ["", ".", "t.", ".t", "..t", ".s.t", "a.b.c.d", "c...t", undefined, null, 7, {}, { name: "" }, {
      name: 7,
    }, { schema: "", name: "t" }]
  ) {
    assertRefused(() => named(untyped(name)), InvalidSqlError);
  }
});

test("a name's functions are asked at every render, and a catalog or schema may turn out undefined", () => {
  let catalog: string | undefined, schema: string | undefined, name = "t1";
  const t = table({ catalog: () => catalog, schema: () => schema, name: () => name }, { id: integer() });
  const model = select(t.id).from(t).crossJoin(book).build();
  assertPlain(model, "select t1.id from t1 cross join book");
  schema = "s";
  assertPlain(model, "select s.t1.id from s.t1 cross join book");
  [catalog, schema, name] = ["c", undefined, "t2"];
  assertPlain(model, "select c..t2.id from c..t2 cross join book");
});

test("a name's functions are asked by every kind of statement, and through an alias", () => {
  let schema = "";
  const t = table({ schema: () => schema, name: "t" }, { id: integer() });
  const statements = [
    countFrom(t.withAlias("x")),
    insertInto(t).values({ id: 1 }),
    update(t).set({ id: 1 }),
    deleteFrom(t),
    sql`truncate ${t}`,
  ];
  for (schema of ["north", "south"]) {
    for (const statement of statements) assertStringIncludes(statement.render(postgresStrategy).sql, `"${schema}"."t"`);
  }
});

test("a name's function is not asked before a render, and its answer is checked", () => {
  named({ schema: neverCalled, name: neverCalled }).build();
  for (const answer of [undefined, "", 7, "t; drop table t"]) {
    assertRefused(() => named({ name: () => untyped(answer) }), InvalidSqlError);
  }
});

test("a table has its columns as its only properties, in order", () => {
  assertEquals(Object.keys(review), ["id", "bookId", "stars", "note"]);
  assertEquals(
    select(review.allColumns()).from(review).render(sqliteStrategy),
    select(review.id, review.bookId, review.stars, review.note).from(review).render(sqliteStrategy),
  );
});

test("table refuses the keys of its own methods", () => {
  for (const key of ["allColumns", "withAlias", "withName"]) {
    assertThrows(() => table("t", untyped({ [key]: text() })), InvalidSqlError, key);
  }
});

test("table takes any other key", () => {
  for (
    const key of [
      "name",
      "alias",
      "table",
      "columns",
      "key",
      "kind",
      "then",
      "length",
      "constructor",
      "toString",
      "__proto__",
      "_write",
      "_subquery",
    ]
  ) {
    const t = table("t", { [key]: integer("c") }).withName("u").withAlias("x"), cell = t[key]!, record = { [key]: 1 };
    assertEquals(cell.key, key);
    assertPlain(select(cell).from(t).where(byExample(t, record)), "select x.c from u x where x.c = ?", [1]);
    assertPlain(insertInto(t).values(untyped(record)), "insert into u (c) values (?)", [1]);
    assertPlain(update<Table>(t).set(record), "update u x set x.c = ?", [1]);
  }
});

test("table refuses what is no column, naming its key", () => {
  for (const given of [text, "text", undefined, count(), {}]) {
    assertThrows(() => table("t", untyped({ odd: given })), InvalidSqlError, "odd");
  }
  for (const columns of [{}, undefined]) assertThrows(() => table("t", untyped(columns)), InvalidSqlError);
});

test("one column definition serves several keys and tables", () => {
  const id = integer(), a = table("a", { id, other: id }), b = table("b", { id, title: book.title });
  assertPlain(
    select(a.id, a.other, b.id, b.title).from(a).crossJoin(b),
    "select a.id, a.other, b.id, b.title from a cross join b",
  );
  assertEquals([id.table, book.title.table === book], [undefined, true]);
});

test("withAlias and withName give a new table with columns of its own", () => {
  for (const copy of [author.withAlias("a"), author.withName("author_2")]) {
    assertEquals(Object.keys(copy), Object.keys(author));
    assertEquals([copy.name.table === copy, author.name.table === author, copy.name.name], [true, true, "full_name"]);
    assertRefused(() => select(copy.name).from(author), InvalidSqlError, "full_name");
    assertRefused(() => update(copy).set({ born: untyped("1950") }), InvalidValueError, "born");
  }
});

test("withName takes any form of name, and replaces the whole of the old one", () => {
  const t = table("c.s.t", { id: integer() });
  assertPlain(countFrom(t.withName("u")), "select count(*) from u");
  assertPlain(countFrom(t.withName("d..u")), "select count(*) from d..u");
  assertPlain(countFrom(t.withName({ schema: () => "z", name: "u" })), "select count(*) from z.u");
  assertPlain(countFrom(t), "select count(*) from c.s.t");
});

test("withAlias and withName keep each other's work, and an alias in from comes last", () => {
  for (const t of [book.withAlias("b").withName("old"), book.withName("old").withAlias("a").withAlias("b")]) {
    assertPlain(select(t.id).from(t), "select b.id from old b");
    assertPlain(select(t.id).from(t, "c"), "select c.id from old c");
  }
});

test("two shards of one table can be joined", () => {
  const old = book.withName("archive.book");
  assertPlain(
    countFrom(book).join(old).on(old.id, isEqualTo(book.id)),
    "select count(*) from book join archive.book on archive.book.id = book.id",
  );
});
