import { test } from "node:test";
import { assertEquals, assertMatch, assertStrictEquals, assertThrows } from "@std/assert";
import {
  column,
  insertInto,
  integer,
  InvalidSqlError,
  isIn,
  isNull,
  jdbcStrategy,
  mybatis3Strategy,
  postgresStrategy,
  select,
  springStrategy,
  table,
  text,
  update,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertItem, assertPlain, untyped } from "../support/plain.ts";

test("a column tells its name, key, table, alias and hints", () => {
  const t = table("sample", {
    zip: text("zip_code").withJdbcType("CHAR").withJavaType("a.Zip").withTypeHandlerName("a.Zips"),
  });
  const { name, key, table: owner, alias, jdbcType, javaType, typeHandlerName } = t.zip.as("code");
  assertEquals([name, key, alias, jdbcType, javaType, typeHandlerName], [
    "zip_code",
    "zip",
    "code",
    "CHAR",
    "a.Zip",
    "a.Zips",
  ]);
  assertStrictEquals(owner, t);
  assertEquals([t.zip.alias, text().table, text().javaType, text().typeHandlerName], [
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test("a method that takes a function refuses anything else at once", () => {
  for (
    const method of [
      "withDefault",
      "withValidator",
      "withTypeHandler",
      "withParameterTypeConverter",
      "withRenderingStrategy",
    ] as const
  ) {
    for (const given of [undefined, "x", { toDatabase: String }]) {
      assertThrows(() => (text()[method] as (given: unknown) => unknown).call(text(), given), InvalidSqlError);
    }
  }
});

test("withRenderingStrategy spells that column's placeholders, under any strategy", () => {
  const t = table("sample", {
    id: integer(),
    at: text().withRenderingStrategy(({ index, column }) => `${column?.name}($${index})`),
  });
  const statement = update(t).set({ id: 1, at: "a" }).where(t.at, isIn("b", "c"));
  assertEquals(
    statement.render(springStrategy).sql,
    "update sample set id = :p1, at = at($2) where at in (at($3),at($4))",
  );
  assertMatch(statement.render(postgresStrategy).sql, /"id" = \$1, "at" = at\(\$2\)/);
  assertEquals(
    insertInto(t).values({ id: 1, at: "a" }).render(jdbcStrategy).sql,
    "insert into sample (id, at) values (?, at($2))",
  );
});

test("mybatis3Strategy writes the hints in a fixed order, and no other strategy does", () => {
  const t = table("sample", {
    a: text().withTypeHandlerName("x.Zips").withJavaType("x.Zip$Code").withJdbcType("CHAR"),
    b: column(),
  });
  const statement = update(t).set({ a: "1", b: 2 });
  assertEquals(
    statement.render(mybatis3Strategy).sql,
    "update sample set a = #{parameters.p1,jdbcType=CHAR,javaType=x.Zip$Code,typeHandler=x.Zips}, b = #{parameters.p2}",
  );
  assertEquals(statement.render(springStrategy).sql, "update sample set a = :p1, b = :p2");
});

test("a hint cannot end its placeholder", () => {
  for (const method of ["withJdbcType", "withJavaType", "withTypeHandlerName"] as const) {
    assertThrows(
      () =>
        update(table("sample", { cell: text()[method]("A} or 1 = 1") })).set({ cell: "x" }).render(mybatis3Strategy),
      InvalidSqlError,
    );
  }
});

test("as replaces an earlier alias", () => {
  assertItem(book.title.as("a").as("b"), "title as b");
  assertItem(book.authorId.asCamelCase().as("b"), "author_id as b");
  assertThrows(() => book.title.as(untyped(undefined)), InvalidSqlError);
});

test("asCamelCase gives the SQL alias, and leaves the row's key", () => {
  const t = table("sample", { a: text("FIRST_NAME"), b: text("address_line_2"), c: text("plain") });
  const query = select(t.a.asCamelCase(), t.b.asCamelCase(), t.c.asCamelCase()).from(t);
  assertPlain(
    query,
    'select FIRST_NAME as "firstName", address_line_2 as "addressLine2", plain as "plain" from sample',
  );
  assertEquals(Object.keys(query.as("q")), ["a", "b", "c"]);
});

test("asCamelCase works on a column that takes its name from its key", () => {
  const t = table("sample", { first_name: text().asCamelCase() });
  assertPlain(select(t.first_name).from(t), 'select first_name as "firstName" from sample');
});

test("descending, nullsFirst and nullsLast combine in any order, and show in ORDER BY only", () => {
  const down = book.genre.descending();
  assertPlain(
    select(down).from(book).where(down, isNull()).orderBy(
      down.descending(),
      down.nullsLast(),
      book.id.nullsFirst().descending(),
      book.id.nullsFirst().nullsLast(),
    ),
    "select genre from book where genre is null order by genre DESC, genre DESC nulls last, id DESC nulls first, id nulls last",
  );
});
