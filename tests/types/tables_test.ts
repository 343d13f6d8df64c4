import {
  bigint,
  blob,
  boolean,
  column,
  date,
  decimal,
  type InsertOf,
  integer,
  json,
  real,
  type RowOf,
  select,
  SqlColumn,
  type Table,
  table,
  text,
  timestamp,
} from "../../mod.ts";
import { author, book, type Genre } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const everything = table("everything", {
  i: integer(),
  big: bigint(),
  r: real(),
  d: decimal(),
  t: text(),
  genre: text<Genre>(),
  b: boolean(),
  day: date(),
  at: timestamp(),
  j: json<{ tags: string[] }>(),
  bytes: blob(),
  own: column<number[]>("own", "ARRAY"),
  anyJson: json(),
  anything: column(),
});

const YES_NO = { toDatabase: (on: boolean) => on ? "Y" : "N", fromDatabase: (flag: string) => flag === "Y" };

typeChecks("the comparison of types is strict", ({ typeOf }) => {
  // @ts-expect-error: any is not a number
  typeOf<ReturnType<typeof JSON.parse>>().is<number>();
  // @ts-expect-error: nor is never
  typeOf<never>().is<number>();
  // @ts-expect-error: null counts
  typeOf<{ a: number }>().is<{ a: number | null }>();
  // @ts-expect-error: so does an optional key
  typeOf<{ a: number; b?: number }>().is<{ a: number }>();
});

typeChecks("RowOf has each maker's type", ({ typeOf }) => {
  typeOf<RowOf<typeof everything>>().is<{
    i: number;
    big: bigint;
    r: number;
    d: string;
    t: string;
    genre: Genre;
    b: boolean;
    day: string;
    at: Date;
    j: { tags: string[] };
    bytes: Uint8Array;
    own: number[];
    anyJson: unknown;
    anything: unknown;
  }>();
});

typeChecks("RowOf is keyed by key, and null only where declared", ({ typeOf }) => {
  type Author = { id: number; name: string; born: number | null; active: boolean };
  const aliased = author.withAlias("a"), shard = author.withName({ schema: () => "s", name: "author_2" });
  typeOf<RowOf<typeof author>>().is<Author>();
  typeOf<RowOf<typeof aliased>>().is<Author>();
  typeOf<RowOf<typeof shard>>().is<Author>();
});

typeChecks("InsertOf may leave out what is nullable, generated or has a default", ({ typeOf }) => {
  const t = table("t", {
    key: text().primaryKey(),
    serial: integer().generated(),
    note: text().nullable(),
    at: timestamp().withDefault(() => new Date()),
  });
  typeOf<InsertOf<typeof t>>().is<
    { key: string; serial?: number | undefined; note?: string | null | undefined; at?: Date | undefined }
  >();
});

typeChecks("a column's methods keep what it is, in any order", ({ typeOf }) => {
  const t = table("t", {
    a: integer().nullable().primaryKey().withValidator((n) => n > 0).withJdbcType("X").withParameterTypeConverter(
      String,
    ),
    b: text().withValidator((s) => s.length > 0).generated().withJavaType("X").withTypeHandlerName("X")
      .withRenderingStrategy(() => "?"),
    c: text().nullable().withTypeHandler(YES_NO),
    d: text().withTypeHandler(YES_NO).withDefault(() => true),
    e: text().withTypeHandler(YES_NO),
    f: book.genre,
  });
  typeOf<RowOf<typeof t>>().is<
    { a: number | null; b: string; c: boolean | null; d: boolean; e: boolean; f: Genre | null }
  >();
  typeOf<InsertOf<typeof t>>().is<
    {
      a?: number | null | undefined;
      b?: string | undefined;
      c?: boolean | null | undefined;
      d?: boolean | undefined;
      e: boolean;
      f?: Genre | null | undefined;
    }
  >();
});

typeChecks("a column's callbacks get its type, never null", ({ typeOf }) => {
  book.genre.withValidator((genre) => typeOf(genre).is<Genre>());
  book.genre.withParameterTypeConverter((genre) => typeOf(genre).is<Genre>());
  author.born.withTypeHandler({
    toDatabase: (at: Date) => at.getFullYear(),
    fromDatabase: (year) => (typeOf(year).is<number>(), new Date(year)),
  });
  text<Genre>().withDefault(() => "crime");
});

typeChecks("a column refuses a callback of another type", () => {
  // @ts-expect-error: a string is no default for an integer
  integer().withDefault(() => "1");
  // @ts-expect-error: nor is a word outside the union
  text<Genre>().withDefault(() => "cooking");
  // @ts-expect-error: the validator would get a number
  integer().withValidator((given: string) => given !== "");
  // @ts-expect-error: a promise is no verdict
  integer().withValidator(() => Promise.resolve(false));
  // @ts-expect-error: the handler stores text
  integer().withTypeHandler(YES_NO);
  // @ts-expect-error: text narrows only to strings
  text<number>();
});

typeChecks("a table refuses the keys of its methods, and takes any other", ({ typeOf, rowOf }) => {
  // @ts-expect-error: taken
  table("t", { allColumns: text() });
  // @ts-expect-error: taken
  table("t", { withAlias: text() });
  // @ts-expect-error: taken
  table("t", { withName: text() });
  // @ts-expect-error: a maker that was not called
  table("t", { id: integer });
  const t = table("t", {
    name: text(),
    alias: text(),
    table: integer(),
    columns: integer(),
    kind: text(),
    length: real(),
  });
  type Row = { name: string; alias: string; table: number; columns: number; kind: string; length: number };
  typeOf<RowOf<typeof t>>().is<Row>();
  rowOf(select(t.allColumns()).from(t)).is<Row>();
});

typeChecks("what a column and a table tell is read-only", ({ typeOf }) => {
  typeOf<Pick<SqlColumn, "name" | "key" | "table" | "alias" | "jdbcType" | "javaType" | "typeHandlerName">>().is<{
    readonly name: string;
    readonly key: string;
    readonly table: Table | undefined;
    readonly alias: string | undefined;
    readonly jdbcType: string | undefined;
    readonly javaType: string | undefined;
    readonly typeHandlerName: string | undefined;
  }>();
  // @ts-expect-error: read-only
  book.id = book.withAlias("book").id;
  // @ts-expect-error: no such column
  book.author_id;
});

class Measured<T> extends SqlColumn<T> {
  unit = "g";
}

typeChecks("a subclass's type survives table and every method but withTypeHandler", ({ typeOf, rowOf }) => {
  const t = table("t", { weight: new Measured<number>().nullable().primaryKey().generated().withDefault(() => 1) });
  const chained = t.withAlias("a").withName("u").weight.withValidator(() => true).withParameterTypeConverter(String)
    .withRenderingStrategy(() => "?")
    .withJdbcType("A").withJavaType("B").withTypeHandlerName("C").asCamelCase().as("x").qualifiedWith("q").descending()
    .nullsFirst().nullsLast().as("y");
  typeOf(chained.unit).is<string>();
  rowOf(select(t.weight, chained).from(t)).is<{ weight: number | null; y: number | null }>();
  rowOf(select(t.weight.withTypeHandler({ toDatabase: (s: string) => +s, fromDatabase: String })).from(t)).is<
    { weight: string | null }
  >();
});
