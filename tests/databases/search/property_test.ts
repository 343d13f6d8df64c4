import { assertEquals, assertGreater, assertStringIncludes } from "@std/assert";
import { search, select } from "../../../mod.ts";
import { film, films } from "../../search/films.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { facetOf, meets, sorted } from "./evaluator.ts";
import { randomForm, withBrackets, withDots } from "./forms.ts";
import { fillLibrary, FILMS } from "./library.ts";

const { onEachDatabase } = databaseSuite();
const ids = select(film.id).from(film);

onEachDatabase("search agrees with an evaluator on random forms, however they are spelled", async (context) => {
  const { db, strategy } = context;
  await fillLibrary(context);
  let [cases, selective] = [0, 0];

  await forEachSeed(200, async (random) => {
    const filters = randomForm(random);
    const sort = random.shuffle(["length", "price"]).slice(random.integer(0, 2)).map((word) =>
      random.pick([word, `-${word}`])
    );
    const size = random.integer(5, 25);
    const form = { ...filters, sort: sort.join(), size };
    const spellings = random.shuffle([form, withDots(random, form), withBrackets(random, form)]);
    const requests = spellings.map((spelling) => films.parse(spelling));
    const rendered = requests.map(({ criterion }) => ids.whereWhenPresent(criterion).render(strategy));
    for (const other of rendered) assertEquals(other, rendered[0]);

    const matching = (conditions) => FILMS.filter((row) => meets(row, conditions));
    const rows = sorted(matching(filters), sort).map(({ id }) => ({ id }));
    const facets = ["rating", "length", "sold"].map((
      name,
    ) => [name, facetOf(matching({ ...filters, [name]: null }), name)]);
    const { next, ...first } = await search(db, ids, requests[0]);
    assertEquals(first, { rows: rows.slice(0, size), total: rows.length, facets: Object.fromEntries(facets) });
    assertEquals(next !== undefined, rows.length > size);

    // One spelling's cursor is given to another.
    const start = next && random.chance(0.7) ? { after: next } : { page: 2 };
    const second = await search(db, ids, { ...requests[1], ...start }, { facets: false });
    assertEquals([second.rows, second.total], [rows.slice(size, 2 * size), rows.length]);
    cases++;
    if (rows.length > 0 && rows.length < FILMS.length) selective++;
  });
  // Forms that match all rows or none would prove little.
  if (cases > 100) assertGreater(selective, cases / 2);
});

onEachDatabase("subqueries that are kept from becoming joins give the same rows", async (context) => {
  await fillLibrary(context);
  const allOf = Array.from(
    { length: 10 },
    (_, at) => ({ actors: { age: { gt: 4 * at }, none: { age: { eq: 2 * at + 2 } } } }),
  );
  const request = films.parse({ allOf, size: 100 });
  assertStringIncludes(ids.where(request.criterion).render(context.strategy).sql, "case when exists");
  const wanted = FILMS.filter((row) => meets(row, { allOf })).map(({ id }) => ({ id }));
  assertGreater(wanted.length, 0);
  assertEquals((await search(context.db, ids, request)).rows, wanted);
});
