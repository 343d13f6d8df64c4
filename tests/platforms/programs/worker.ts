/** A user's Worker, which answers a search of the manual's bookshop. */
import { author, book } from "../../../docs/example/tables.ts";
import {
  d1Driver,
  database,
  defineSearch,
  InvalidValueError,
  isEqualTo,
  related,
  search,
  select,
  words,
} from "../../../mod.ts";

const books = defineSearch({
  filters: {
    q: words(book.title),
    title: book.title,
    id: book.id,
    genre: book.genre,
    pages: book.pages,
    author: related(select(author.id).from(author).where(author.id, isEqualTo(book.authorId)), { name: author.name }),
  },
  sorts: { title: book.title, pages: book.pages },
  facets: ["genre"],
  maxSize: 500,
});

export default {
  async fetch(request, env) {
    const db = database(d1Driver(env.DB));
    try {
      const form = books.parse(new URL(request.url).searchParams);
      return Response.json(await search(db, select(book.id, book.title).from(book), form));
    } catch (error) {
      if (error instanceof InvalidValueError) return Response.json(error.issues, { status: 400 });
      throw error;
    }
  },
};
