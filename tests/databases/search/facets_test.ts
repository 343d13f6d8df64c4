import { assertEquals, assertGreater } from "@std/assert";
import {
  caseWhen,
  coalesce,
  datePart,
  dateTrunc,
  defineSearch,
  isLessThan,
  lower,
  search,
  select,
  whether,
} from "../../../mod.ts";
import { film } from "../../search/films.ts";
import { databaseSuite } from "../support/suite.ts";
import { fillLibrary, FILMS } from "./library.ts";

const { onEachDatabase } = databaseSuite();

const EXPRESSIONS = [
  ...[film.rating, film.code, film.views, film.score, film.price, film.sold, film.released, film.updated],
  datePart(film.updated, "month"),
  dateTrunc(film.updated, "day"),
  lower(film.rating),
  coalesce(film.rating, "G"),
  whether(film.length, isLessThan(50)),
  caseWhen(film.length, isLessThan(50)).then("short").else("long").end(),
];

onEachDatabase(
  "each value of a facet of any kind, sent back as a filter, finds as many rows as it counted",
  async (context) => {
    await fillLibrary(context);
    for (const key of EXPRESSIONS) {
      const { parse } = defineSearch({ filters: { key }, sorts: { key }, facets: ["key"] });
      const find = (form, options) => search(context.db, select(film.id).from(film), parse(form), options);
      const { rows, next, facets } = await find({ sort: "-key", size: 25 });
      assertGreater(facets.key.length, 1, key.name);
      for (const { value, count } of facets.key) {
        assertEquals((await find({ key: value ?? { isNull: true } }, { facets: false })).total, count, key.name);
      }
      const rest = await find({ sort: "-key", after: next }, { facets: false });
      assertEquals(new Set([...rows, ...rest.rows].map(({ id }) => id)).size, FILMS.length, key.name);
    }
  },
);
