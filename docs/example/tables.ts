/** The tables of the bookshop that the manual's examples use. */
import { date, integer, table, text } from "@dynamic-sql/core";

export const author = table("author", {
  id: integer().primaryKey().generated(),
  name: text(),
  mentorId: integer("mentor_id").nullable(),
});

export const book = table("book", {
  id: integer().primaryKey().generated(),
  authorId: integer("author_id"),
  title: text(),
  genre: text().nullable(),
  pages: integer(),
  stock: integer().generated(),
});

export const sale = table("sale", {
  id: integer().primaryKey().generated(),
  bookId: integer("book_id"),
  day: date(),
  copies: integer(),
});
