import { test } from "node:test";
import { assertThrows } from "@std/assert";
import {
  add,
  avg,
  count,
  denseRank,
  InvalidSqlError,
  InvalidValueError,
  lag,
  lead,
  max,
  rank,
  rowNumber,
  sum,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import { assertItem, untyped } from "../support/plain.ts";

test("rowNumber, rank and denseRank take a partition and an order", () => {
  const window = { partitionBy: [book.genre, book.authorId], orderBy: [book.pages.descending().nullsLast(), book.id] };
  for (const [name, ranking] of Object.entries({ row_number: rowNumber, rank, dense_rank: denseRank })) {
    assertItem(
      ranking().over(window).as("n"),
      `${name}() over (partition by genre, author_id order by pages DESC nulls last, id) as n`,
    );
    assertItem(ranking().over(), `${name}() over ()`);
  }
});

test("over takes a lone key for a list of one, and leaves out what is empty", () => {
  assertItem(count().over({ partitionBy: book.genre, orderBy: [] }), "count(*) over (partition by genre)");
  assertItem(
    max(book.id).as("n").over({ partitionBy: undefined, orderBy: book.id.as("x") }),
    "max(id) over (order by id) as n",
  );
});

test("over binds its values in text order", () => {
  assertItem(
    sum(add(book.pages, 1)).over({ orderBy: add(book.id, 3), partitionBy: add(book.id, 2) }),
    "sum((pages + ?)) over (partition by (id + ?) order by (id + ?))",
    [1, 2, 3],
  );
});

test("lag and lead write a checked offset in place", () => {
  for (const [name, neighbour] of Object.entries({ lag, lead })) {
    assertItem(neighbour(book.title).over({ orderBy: book.id }), `${name}(title) over (order by id)`);
    assertItem(neighbour(book.title, 0).over({ orderBy: book.id }), `${name}(title, 0) over (order by id)`);
    for (const offset of ["1", -1, 1.5, null]) {
      assertThrows(() => neighbour(book.title, untyped(offset)), InvalidValueError);
    }
  }
});

test("over writes a validated frame", () => {
  for (
    const frame of [
      "rows unbounded preceding",
      "rows between 2 preceding and current row",
      "range between current row and unbounded following",
    ] as const
  ) {
    assertItem(avg(book.pages).over({ orderBy: book.id, frame }), `avg(pages) over (order by id ${frame})`);
  }
  for (
    const frame of [
      "",
      "rows",
      "rows -1 preceding",
      "rows 1.5 preceding",
      "rows 1 preceding) --",
      "rows 1 preceding\n",
      ["rows 1 preceding"],
    ]
  ) {
    assertThrows(() => avg(book.pages).over({ frame: untyped(frame) }), InvalidSqlError, "frame");
  }
});

test("over refuses a name for a key, and a window that it would misread", () => {
  for (
    const window of [
      { partitionBy: "genre" },
      { orderBy: ["id"] },
      { orderby: book.id },
      book.id,
      [book.id],
      "w",
      1,
      null,
    ]
  ) {
    assertThrows(() => rank().over(untyped(window)), InvalidSqlError);
  }
});
