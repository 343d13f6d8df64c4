import { test } from "node:test";
import { assertThrows } from "@std/assert";
import { deleteFrom, insert, insertMultiple, InvalidSqlError, select } from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { assertPlain } from "../support/plain.ts";

test("except leaves columns out, also where plain SQL would write a star", () => {
  const rest = review.allColumns().except(review.note);
  assertPlain(select(rest).from(review), "select id, book_id, stars from review");
  assertPlain(deleteFrom(review).returning(rest.except(review.id)), "delete from review returning book_id, stars");
});

test("except refuses what is not the table's own column, and leaving out all", () => {
  for (const other of [book.id, review.withAlias("r").note, "note", undefined]) {
    assertThrows(() => review.allColumns().except(other), InvalidSqlError, '"review"');
  }
  assertThrows(() => review.allColumns().except(...review.allColumns().columns), InvalidSqlError, "every column");
});

test("withMappedColumnWhenPresent leaves out an absent property, of one record only", () => {
  const mapped = (start) => start.into(review).withMappedColumn(review.stars).withMappedColumnWhenPresent(review.note);
  assertPlain(mapped(insert({ stars: 1, note: "ok" })), "insert into review (stars, note) values (?, ?)", [1, "ok"]);
  assertPlain(mapped(insert({ stars: 1, note: null })), "insert into review (stars) values (?)", [1]);
  assertThrows(() => mapped(insertMultiple([{ stars: 1 }])), InvalidSqlError, "several records");
});
