import {
  add,
  applyOperator,
  avg,
  bigint,
  caseOf,
  caseWhen,
  cast,
  coalesce,
  concat,
  concatenate,
  constant,
  count,
  countDistinct,
  countDistinctColumn,
  countFrom,
  decimal,
  denseRank,
  divide,
  group,
  isEqualTo,
  isLessThan,
  isNull,
  lag,
  lead,
  lower,
  max,
  min,
  multiply,
  rank,
  real,
  rowNumber,
  select,
  selectDistinct,
  sortColumn,
  sql,
  stringConstant,
  subQuery,
  substring,
  subtract,
  sum,
  table,
  timestamp,
  upper,
  value,
} from "../../mod.ts";
import { author, book, type Genre, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

type Review = { id: number; bookId: number; stars: number; note: string | null };

const sale = table("sale", { units: bigint(), weight: real(), at: timestamp(), rebate: decimal().nullable() });

typeChecks("a row has each column under its key or alias", ({ rowOf }) => {
  rowOf(select(book.authorId, book.genre, book.title.as("name")).from(book)).is<
    { authorId: number; genre: Genre | null; name: string }
  >();
  rowOf(selectDistinct(book.genre.as("a").as("b"), book.authorId.asCamelCase(), book.id.descending()).from(book, "b"))
    .is<{ b: Genre | null; authorId: number; id: number }>();
  rowOf(select(review.allColumns()).from(review)).is<Review>();
  rowOf(select(book.title, review.allColumns()).from(review)).is<
    { title: string; id: number; bookId: number; stars: number; note: string | null }
  >();
});

typeChecks("no clause changes the row", ({ rowOf }) => {
  const query = select(book.id).from(book).where(book.id, isNull()).or(book.id, isNull()).whereWhenPresent().groupBy(
    book.id,
  ).having()
    .orderBy(sortColumn("id")).limit(1).offsetWhenPresent(null).fetchFirst(1).forUpdate().nowait().configureStatement(
      {},
    ).pipe((q) => q.skipLocked());
  rowOf(query).is<{ id: number }>();
});

typeChecks("a count is a number, and any other aggregate may be null", ({ rowOf }) => {
  rowOf(select(count(), countDistinct(book.genre), count(book.genre).as("n"))).is<
    { count: number; countDistinct: number; n: number }
  >();
  rowOf(select(sum(book.pages), avg(book.pages), min(book.genre), max(sale.at))).is<
    { sum: number | null; avg: number | null; min: Genre | null; max: Date | null }
  >();
  rowOf(select(sum(book.price), avg(book.price))).is<{ sum: string | null; avg: string | null }>();
  rowOf(select(sum(sale.units), avg(sale.units))).is<{ sum: bigint | null; avg: number | null }>();
  rowOf(countFrom(book)).is<{ count: number }>();
  rowOf(countDistinctColumn(book.genre).from(book)).is<{ count: number }>();
});

typeChecks("arithmetic has the widest operand's type, and is null when one may be", ({ rowOf }) => {
  rowOf(
    select(
      add(book.pages, 1),
      subtract(book.pages, author.born),
      multiply(book.pages, sale.weight),
      divide(book.pages, 2),
    ),
  )
    .is<{ add: number; subtract: number | null; multiply: number; divide: number | null }>();
  rowOf(
    select(add(sale.units, 1n), subtract(book.price, "1"), multiply(book.pages, sale.rebate), divide(book.price, 2)),
  )
    .is<{ add: bigint; subtract: string; multiply: string | null; divide: string | null }>();
  rowOf(select(applyOperator("%", book.pages, 2))).is<{ applyOperator: number | null }>();
});

typeChecks("a text function gives a string, null when its operand may be", ({ rowOf }) => {
  rowOf(select(lower(book.title), upper(book.genre), substring(review.note, 1, 2))).is<
    { lower: string; upper: string | null; substring: string | null }
  >();
  rowOf(select(concat(book.genre, "x"), concatenate(book.title, book.genre), concatenate(book.title, "x").as("whole")))
    .is<{ concat: string; concatenate: string | null; whole: string }>();
});

typeChecks("coalesce is null only when every operand may be", ({ rowOf }) => {
  rowOf(
    select(
      coalesce(author.born, 0),
      coalesce(book.genre, "none").as("genre"),
      coalesce(sum(book.pages), author.born).as("maybe"),
      coalesce(book.genre, book.title).as("text"),
    ),
  )
    .is<{ coalesce: number; genre: Genre | "none"; maybe: number | null; text: string }>();
});

typeChecks("cast has the type that it names", ({ rowOf, some }) => {
  rowOf(
    select(
      cast(book.title, "INTEGER"),
      cast(author.born, "decimal(10, 2)").as("a"),
      cast(book.id, "double precision").as("b"),
      cast(book.id, "inet").as("c"),
      cast(book.id, some<string>()).as("d"),
    ),
  )
    .is<{ cast: number; a: string | null; b: number; c: unknown; d: unknown }>();
});

typeChecks("values, constants and subqueries", ({ rowOf, some }) => {
  rowOf(
    select(
      value(1),
      value(some<Date | null>()).as("at"),
      constant(true),
      constant(1n).as("big"),
      stringConstant("book"),
    ),
  )
    .is<{ value: number; at: Date | null; constant: boolean; big: bigint; stringConstant: "book" }>();
  rowOf(select(subQuery(select(book.title).from(book)), subQuery(countFrom(book)).as("n"))).is<
    { subQuery: string | null; n: number | null }
  >();
});

typeChecks("a CASE is the union of its results, and null with no else", ({ rowOf }) => {
  const short = caseWhen(book.pages, isLessThan(100)), genre = caseOf(book.genre).when("crime", "travel");
  rowOf(select(short.then("short").when(book.pages, isLessThan(400)).then("fair").else("long").end())).is<
    { case: "short" | "fair" | "long" }
  >();
  rowOf(
    select(
      genre.then(book.pages).end().as("a"),
      genre.then(book.pages).else(0).end().as("b"),
      genre.then(author.born).else(0).end().as("c"),
      genre.then(null).else(book.title).end().as("d"),
    ),
  )
    .is<{ a: number | null; b: number; c: number | null; d: string | null }>();
});

typeChecks("window functions", ({ rowOf }) => {
  const window = { partitionBy: book.genre, orderBy: [book.id.descending()] };
  rowOf(
    select(
      rowNumber().over(window),
      rank().over(window),
      denseRank().over(window).as("place"),
      lag(book.title).over(window),
      lead(book.pages, 2).over(window),
      sum(book.pages).over(window),
      count().over(),
    ),
  )
    .is<
      {
        rowNumber: number;
        rank: number;
        place: number;
        lag: string | null;
        lead: number | null;
        sum: number | null;
        count: number;
      }
    >();
});

typeChecks("a fragment has its type argument, or the type of a column", ({ rowOf }) => {
  rowOf(
    select(
      sql<number>`1`.as("a"),
      sql<string | null>`1`.as("b"),
      sql`1`.as("c"),
      sql`1`.typedAs(book.genre).as("d"),
      sql`1`.as("e").typedAs(sale.at),
      sql.raw<boolean>("true"),
    ),
  )
    .is<{ a: number; b: string | null; c: unknown; d: Genre | null; e: Date; sql: boolean }>();
});

typeChecks("a fragment that may be null counts as a nullable column does", ({ rowOf }) => {
  rowOf(select(add(sql<number | null>`1`, 1), upper(sql<string | null>`1`))).is<
    { add: number | null; upper: string | null }
  >();
  // @ts-expect-error: null takes isNull
  group(sql<number | null>`1`, isEqualTo(null));
  rowOf(select(coalesce(sql<number | null>`1`, 0), cast(sql<number | null>`1`, "text"))).is<
    { coalesce: number; cast: string | null }
  >();
});

typeChecks("items spread from an array of unknown length give optional keys", ({ rowOf, some }) => {
  const chosen = [book.title, book.genre].filter(() => some<boolean>());
  rowOf(select(...chosen)).is<{ title?: string; genre?: Genre | null }>();
  rowOf(select(book.id, ...chosen, book.pages)).is<
    { id: number; pages: number; title?: string; genre?: Genre | null }
  >();
  rowOf(select(...[book.title, book.genre] as const)).is<{ title: string; genre: Genre | null }>();
});

typeChecks("an item that is one of two columns gives optional keys, unless they share one", ({ rowOf, some }) => {
  rowOf(select(book.id, some<boolean>() ? book.title : book.pages)).is<
    { id: number; title?: string; pages?: number }
  >();
  rowOf(select(some<boolean>() ? book.title.as("x") : book.pages.as("x"))).is<{ x: string | number }>();
});

typeChecks("an item spread under a condition gives an optional key", ({ rowOf, some }) => {
  rowOf(select(book.id, ...(some<boolean>() ? [book.title] : []))).is<{ id: number; title?: string }>();
  rowOf(select(book.id, ...(some<boolean>() ? [book.title] as const : [] as const))).is<
    { id: number; title?: string }
  >();
});

typeChecks("a function refuses a name, or an operand of another type", () => {
  // @ts-expect-error: a name
  count("id");
  // @ts-expect-error: likewise
  select("id");
  // @ts-expect-error: likewise
  select(book.id).orderBy("id");
  // @ts-expect-error: likewise
  select(book.id).from("book");
  // @ts-expect-error: one operand is an expression
  add(1, 2);
  // @ts-expect-error: likewise
  concat("a", book.title);
  // @ts-expect-error: one operand
  add(book.pages);
  // @ts-expect-error: text beside a number
  add(book.pages, "1");
  // @ts-expect-error: an instant is no number
  sum(sale.at);
  // @ts-expect-error: a number is no text
  lower(book.pages);
  // @ts-expect-error: positions are numbers
  substring(book.title, "1", 2);
  // @ts-expect-error: text as the fallback of a number
  coalesce(author.born, "none");
  // @ts-expect-error: text takes stringConstant
  constant("now()");
  // @ts-expect-error: a word outside the union
  caseOf(book.genre).when("cooking");
  // @ts-expect-error: results of two types
  caseOf(book.id).when(1).then(1).else("many");
  // @ts-expect-error: no end
  select(caseOf(book.id).when(1).then(1));
  // @ts-expect-error: no frame
  count().over({ frame: "rows 1" });
  // @ts-expect-error: only aggregates and window functions have a window
  lower(book.title).over();
  // @ts-expect-error: a count is a number
  select(book.id).limit("1");
  // @ts-expect-error: an absent one takes the twin
  select(book.id).limit(undefined);
});
