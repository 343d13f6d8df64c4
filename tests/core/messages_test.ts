import { test } from "node:test";
import * as lib from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { assertRefused } from "../support/plain.ts";

const { countFrom, isEqualTo, isNull, select } = lib;
const books = countFrom(book), ids = select(book.id).from(book);

const MISTAKES = [
  [() => select(book), 'the table "book"', "allColumns()"],
  [() => select(ids), "a select", "subQuery(select)"],
  [() => select(lib.exists(ids)), "a criterion", "whether"],
  [() => select(lib.caseWhen(book.id, isNull()).then(1)), "unfinished", "end"],
  [() => select(book.id).from(book.id), 'the column "book.id"', "a table or a select"],
  [() => books.where(isEqualTo(1)), 'the condition "="', "a column and a condition"],
  [() => books.where(book.id, author.id), 'the column "author.id"', "a condition"],
  [() => books.where(book.id, isEqualTo(lib.deleteFrom(book))), "a write", "a value, an expression or a select"],
  [() => books.where(lib.exists(ids.join(author))), "no on()", "a select"],
  [() => books.groupBy(lib.sortColumn("id")), "a sortColumn", "a column or an expression"],
  [() => books.orderBy(book.allColumns()), "allColumns()", "to sort by"],
  [() => books.with(book), 'the table "book"', "cte"],
];

test("a part in the wrong place is named, with what belongs there", () => {
  for (const [build, ...words] of MISTAKES) assertRefused(build, lib.InvalidSqlError, ...words);
});
