import { assertEquals, assertThrows } from "@std/assert";
import { test } from "node:test";
import {
  blob,
  column,
  count,
  countFrom,
  defineSearch,
  DynamicSqlError,
  field,
  json,
  related,
  select,
  subQuery,
  table,
  words,
} from "../../mod.ts";
import { assertPlain } from "../support/plain.ts";
import { actor, film, whereOf } from "./films.ts";

const actors = select(actor.id).from(actor);
const odd = table("film", { data: json(), bytes: blob(), other: column() });
const handled = film.title.withTypeHandler({ toDatabase: String, fromDatabase: String });

const refuses = (declare, words) => assertThrows(declare, DynamicSqlError, words);
const refusesOptions = (options, words) => refuses(() => defineSearch({ filters: { id: film.id }, ...options }), words);

test("defineSearch refuses a name that is reserved, or that no form could spell", () => {
  for (const name of ["sort", "size", "page", "after", "anyOf", "allOf", "not"]) {
    refusesOptions({ filters: { [name]: film.id } }, "reserved");
  }
  for (const name of ["", "a.b", "a[]", "0", "a b", "__proto__"]) {
    refusesOptions({ filters: { [name]: film.id } }, "use a letter");
  }
  for (const name of ["none", "not"]) refuses(() => related(actors, { [name]: actor.id }), "reserved");
  for (const word of ["-id", "a,b", "a b", ""]) refusesOptions({ sorts: { [word]: film.id } }, "no sign");
});

test("defineSearch takes a name that is reserved only elsewhere", () => {
  const search = defineSearch({
    filters: { none: film.id, constructor: film.id, größe: film.id, actors: related(actors, { size: actor.age }) },
  });
  assertEquals(whereOf("none=1&constructor=2&größe=3&actors.size=4", search)[1], [1, 2, 3, 4]);
});

test("defineSearch refuses a facet that is no filter on one value", () => {
  refusesOptions({ facets: ["title"] }, "declare a filter");
  for (
    const filter of [
      film.tags,
      words(film.title),
      related(actors, { id: actor.id }),
      field(odd.data, { parse: JSON.parse }),
    ]
  ) {
    refusesOptions({ filters: { filter }, facets: ["filter"] }, "one value");
  }
});

test("defineSearch refuses its other options when they are wrong", () => {
  refusesOptions({ facet: ["id"] }, '"facet"');
  refusesOptions({ filters: undefined }, "filters");
  refusesOptions({ filters: { id: "id" } }, 'the filter "id"');
  refusesOptions({ sorts: { id: "id" } }, "to sort by");
  refusesOptions({ sorts: { data: odd.data } }, "JSON");
  refusesOptions({ sorts: { id: film.id }, defaultSort: "title" }, "defaultSort");
  refusesOptions({ defaultSize: 0 }, "defaultSize");
  refusesOptions({ defaultSize: 101 }, "maxSize");
  refusesOptions({ maxSize: 1.5 }, "maxSize");
  refusesOptions({ ignore: "go" }, "list of names");
  refusesOptions({ ignore: ["id"] }, "remove it from ignore");
  refusesOptions({ ignore: ["page"] }, "remove it from ignore");
  refusesOptions({ timeZone: "Mars/Olympus" }, "IANA");
});

test("field refuses an operator that the kind lacks", () => {
  refuses(() => field(film.title, { operators: ["gt"] }), "contains");
  refuses(() => field(film.released, { operators: ["contains"] }), "gte");
  refuses(() => field(film.rating, { operators: ["contains"] }), '"contains"');
  refuses(() => field(film.tags, { operators: ["eq"] }), "hasAll");
  refuses(() => field(film.sold, { operators: ["lt"] }), '"lt"');
  refuses(() => field(handled, { operators: ["contains"], parse: String }), '"contains"');
  refuses(() => field(film.id, { operators: [] }), "at least one");
  refuses(() => field(film.id, { operator: ["eq"] }), '"operator"');
  refuses(() => field(film.id, { parse: "number" }), "function");
});

test("a column that has no form as text needs a parse, unless it is only tested for null", () => {
  for (const filter of [handled, odd.data, odd.bytes, odd.other]) {
    refusesOptions({ filters: { filter } }, "{ parse }");
    const search = defineSearch({ filters: { missing: field(filter, { operators: ["isNull"] }) } });
    const query = countFrom(filter.table).where(search.parse("missing=true").criterion);
    assertPlain(query, `select count(*) from film where ${filter.name} is null`);
  }
});

test("an aggregate is no filter, unless it is within a subquery", () => {
  refusesOptions({ filters: { actors: count() } }, "query.as(name)");
  const counted = defineSearch({ filters: { actors: subQuery(countFrom(actor)) } });
  assertEquals(whereOf("actors.gt=2", counted), ["(select count(*) from actor) > ?", [2]]);
});

test("words and related refuse what they cannot search", () => {
  refuses(() => words(), "at least one");
  refuses(() => words(film.title, film.released), "plain text");
  refuses(() => related(actor, { id: actor.id }), "a select");
  refuses(() => related(actors, {}), "at least one");
  refuses(() => related(actors.union(actors), { id: actor.id }), "union");
  refuses(() => related(actors.limit(1), { id: actor.id }), "limit");
  const nested = (levels) => related(actors, { inner: levels > 1 ? nested(levels - 1) : actor.id });
  nested(5);
  refuses(() => nested(6), "5 deep");
});
