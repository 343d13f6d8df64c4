/** The tables of the tests that need no database. */
import { boolean, decimal, integer, table, text } from "../../mod.ts";

export type Genre = "crime" | "poetry" | "travel";

export const author = table("author", {
  id: integer().primaryKey().generated(),
  name: text("full_name"),
  born: integer().nullable(),
  active: boolean(),
});

export const book = table("book", {
  id: integer().primaryKey().generated(),
  authorId: integer("author_id"),
  title: text(),
  pages: integer(),
  price: decimal(),
  genre: text<Genre>().nullable(),
});

export const review = table("review", {
  id: integer().primaryKey().generated(),
  bookId: integer("book_id"),
  stars: integer(),
  note: text().nullable(),
});
