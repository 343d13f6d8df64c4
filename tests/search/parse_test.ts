import { assert, assertEquals, assertNotMatch, assertThrows } from "@std/assert";
import { test } from "node:test";
import {
  defineSearch,
  deleteFrom,
  field,
  InvalidValueError,
  jdbcStrategy,
  NonRenderingWhereClauseError,
  select,
} from "../../mod.ts";
import { assertIssue, film, films, issuesOf, whereOf } from "./films.ts";

const orderOf = (input, search = films) =>
  select(film.id).from(film).orderBy(...search.parse(input).orderBy).render(jdbcStrategy).sql.split(" order by ")[1];

test("parse gives a request with the defaults for a form with nothing in it", () => {
  for (const input of [undefined, null, "", "?", {}, new URLSearchParams(), new FormData()]) {
    const { criterion: _, ...rest } = films.parse(input);
    assertEquals(Object.entries(rest), [["orderBy", []], ["size", 20], ["page", undefined], ["after", undefined]]);
    assertEquals(whereOf(input), ["", []]);
  }
});

test("parse writes each operator", () => {
  const cases = {
    "length=5": ["length = ?", [5]],
    "length=7&length=5": ["length in (?,?)", [5, 7]],
    "length.eq=5": ["length = ?", [5]],
    "length.in=5&length=6": ["length in (?,?)", [5, 6]],
    "length.ne=5": ["length <> ? or length is null", [5]],
    "length.notIn=5&length.notIn=6": ["length not in (?,?) or length is null", [5, 6]],
    "length.lte=9&length.gt=1": ["length > ? and length <= ?", [1, 9]],
    "length.gte=1&length.lt=9": ["length >= ? and length < ?", [1, 9]],
    "length.isNull=yes": ["length is null", []],
    "length.isNull=0": ["length is not null", []],
    "title=a,b": ["title = ?", ["a,b"]],
    "title.contains=5%25_": ["upper(title) like ?", ["%5\\%\\_%"]],
    "title.startsWith=a": ["upper(title) like ?", ["A%"]],
    "title.endsWith=a": ["upper(title) like ?", ["%A"]],
  };
  for (const [query, expected] of Object.entries(cases)) assertEquals(whereOf(query), expected, query);
});

test("parse reads every spelling of a form, in any order, as the same request", () => {
  const query = "q=royal+fern&rating=G&rating=PG&actors.last=Davis&anyOf.0.length.lt=60&anyOf.1.rating=R";
  const json = {
    q: "royal fern",
    rating: ["G", "PG"],
    actors: { last: "Davis" },
    anyOf: [{ length: { lt: 60 } }, { rating: "R" }],
  };
  const posted = new FormData();
  for (const [name, value] of new URLSearchParams(query)) posted.append(name, value);
  const spellings = [
    `?${query}`,
    query.split("&").reverse().join("&"),
    new URLSearchParams(query),
    posted,
    json,
    JSON.stringify(json),
    "q=royal%20fern&rating[]=G&rating[]=PG&actors[last]=Davis&anyOf[0][length][lt]=60&anyOf[1][rating][0]=R",
    "q=royal%20fern&rating[in][1]=G&rating.in.0=PG&actors[last.eq]=Davis&anyOf[70].rating=R&anyOf.8[length].lt=60",
    // Fastify's objects have a prototype of their own, which is empty.
    Object.assign(Object.create(Object.create(null)), {
      q: ["royal fern"],
      "rating[]": ["G", "PG"],
      "actors.last": "Davis",
      "anyOf.0.length": { lt: "60" },
      "anyOf[1][rating]": "R",
    }),
  ];
  assertEquals(whereOf(query)[1], ["%ROYAL%", "%ROYAL%", "%FERN%", "%FERN%", "G", "PG", "Davis", 60, "R"]);
  for (const spelling of spellings) assertEquals(whereOf(spelling), whereOf(query));
});

test("parse takes a blank as absent, and a list, group or relation of only blanks", () => {
  const blanks = [
    "q=+&rating=&rating.in=&length.lt=&length.isNull=&actors.last=&actors.none.age.gt=&not.title=&anyOf.0.q=&sort=&page=",
    { q: null, rating: [], title: ["", null, " "], length: { notIn: [], in: [""] }, sold: undefined, since: {} },
    { actors: { none: {}, awards: null }, anyOf: [{}, null, { allOf: [] }], allOf: null, not: { not: {} }, size: [] },
  ];
  for (const input of blanks) assertEquals(whereOf(input), ["", []]);
  assertEquals(whereOf({ anyOf: [{ title: "" }, { rating: "R" }] }), ["rating = ?", ["R"]]);
  assertEquals(whereOf("length.lt=&length.lt=5"), ["length < ?", [5]]);
});

test("parse keeps zero and false, and makes an empty in match nothing", () => {
  assertEquals(whereOf({ length: 0, sold: false }), ["length = ? and sold = ?", [0, false]]);
  assertEquals(whereOf({ rating: { in: [] } }), ["(1 = 0)", []]);
  assertEquals(whereOf({ "rating[in]": [] }), ["(1 = 0)", []]);
});

test("a blank criterion in the where of a delete is refused", () => {
  const remove = deleteFrom(film).where(films.parse("title=&not.rating=").criterion);
  assertThrows(() => remove.render(jdbcStrategy), NonRenderingWhereClauseError);
});

test("parse reports every fault at once, by the input's name in parts", () => {
  const query =
    "lenght.lt=&rating.like=&anyOf[0][length][lt]=x&length[]=a&length[]=b&actors.none.first=A&size=0&sort=x";
  assertEquals(issuesOf(query).map((issue) => issue.path), [
    ["lenght", "lt"],
    ["rating", "like"],
    ["anyOf", 0, "length", "lt"],
    ["length"],
    ["actors", "none", "first"],
    ["sort"],
    ["size"],
  ]);
  assertEquals(issuesOf({ length: { in: [1, "x"] } }).map((issue) => issue.path), [["length", "in"]]);
});

test("parse names no column and repeats no value", () => {
  const query = "actors.last=secret%00&actors.age=secret&since=secret&sold=secret&sort=secret&page=secret";
  const error = assertThrows(() => films.parse(query), InvalidValueError, '"actors.age": Give a whole number');
  assertEquals(error.issues.length, 6);
  assertNotMatch(error.message + JSON.stringify(error.issues), /secret|last_name|updated|column/);
});

test("parse refuses what has the wrong shape", () => {
  assertIssue("length.lt=1&length.lt=2", "length.lt", "once");
  assertIssue("since=2024-01-01&since.gte=2024-01-02", "since.gte", "once");
  assertIssue({ title: { eq: ["a", "b"] } }, "title.eq", "once");
  assertIssue("q=a&q=b", "q", "once");
  assertIssue("sort=title&sort=length", "sort", "once");
  assertIssue("q.contains=a", "q.contains", "name alone");
  assertIssue("size.max=", "size.max", "name alone");
  assertIssue("title.gt=a", "title.gt", "unknown operator");
  assertIssue("length.lt.gt=1", "length.lt.gt", "unknown operator");
  assertIssue("length.=1", "length.", "unknown operator");
  assertIssue("length[lt=1", "length[lt", "unknown parameter");
  assertIssue("actors=Davis", "actors", "last, age, awards");
  assertIssue("actors.sort=title", "actors.sort", "unknown parameter");
  assertIssue("none.title=a", "none.title", "unknown parameter");
  assertIssue("anyOf.title=a", "anyOf.title", "anyOf.0");
  assertIssue("anyOf[][title]=a", "anyOf.title", "anyOf.0");
  assertIssue({ not: [{ title: "a" }] }, "not.title", "not a list");
  assertIssue({ not: true }, "not", "Name a filter");
  assertIssue({ title: [["a"]] }, "title", "Give text");
  assertIssue({ title: new Blob(["a"]) }, "title", "Give text");
  assertIssue({ misspelt: {} }, "misspelt", "unknown parameter");
  assertIssue('{"title": ', "", "JSON");
});

test("parse refuses an input whose entries it cannot see, rather than match every row", () => {
  for (
    const input of [new Map([["title", "a"]]), new URL("http://localhost/?title=a"), [["title", "a"]], [], 5, true]
  ) {
    assertIssue(input, "", "query string");
  }
});

test("parse passes over the names in ignore, and their parts", () => {
  assertEquals(whereOf(`go=Search&go.x=3&utm[source]=${"a".repeat(2000)}`), ["", []]);
  assertIssue("not.go=1", "not.go", "unknown parameter");
});

test("field narrows the operators, and a lone one is what the bare name means", () => {
  const narrow = defineSearch({
    filters: {
      most: field(film.length, { operators: ["lte"] }),
      range: field(film.length, { operators: ["gte", "lte"] }),
      exact: field(film.length, { operators: ["eq", "gt"] }),
      but: field(film.length, { operators: ["notIn"] }),
      unknown: field(film.length, { operators: ["isNull"] }),
    },
  });
  assertEquals(whereOf("most=5&range=&exact=1&exact=2", narrow), ["length <= ? and length in (?,?)", [5, 1, 2]]);
  assertEquals(whereOf("but=1&but=2", narrow), ["length not in (?,?) or length is null", [1, 2]]);
  assertEquals(whereOf("unknown=on", narrow), ["length is null", []]);
  assertIssue("range=5", "range", "gte, lte", narrow);
  assertIssue("exact.in=5", "exact.in", "eq, gt", narrow);
});

test("parse reads sort words in any letter case, and falls back on defaultSort", () => {
  assertEquals(orderOf("sort=-TITLE,+price,"), "title DESC, price nulls first");
  assertEquals(orderOf("sort=title,-title"), "title");
  assertIssue("sort=constructor", "sort", "title, length, price");
  const newest = defineSearch({ filters: {}, sorts: { id: film.id, title: film.title }, defaultSort: "-id" });
  assertEquals([orderOf("", newest), orderOf("sort=,", newest), orderOf("sort=title", newest)], [
    "id DESC",
    "id DESC",
    "title",
  ]);
});

test("parse checks the size and the page", () => {
  const { size, page, after } = films.parse("size=100&page=3");
  assertEquals([size, page, after], [100, 3, undefined]);
  assertEquals(films.parse({ after: "x".repeat(5000) }).after.length, 5000);
  for (const text of ["0", "-1", "101", "1.5", "1e1"]) assertIssue({ size: text }, "size", "at most 100");
  for (const text of ["0", "first", `${Number.MAX_SAFE_INTEGER}`]) assertIssue({ page: text }, "page", "from 1");
  assertIssue("page=1&after=abc", "after", "not both");
  assertEquals(defineSearch({ filters: {}, maxSize: 5 }).parse().size, 5);
});

test("parse changes neither its input nor any prototype", () => {
  const input = JSON.parse('{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}');
  assertEquals(issuesOf(input).length, 2);
  assertEquals(issuesOf("__proto__.polluted=1&anyOf.__proto__.x=1&title.constructor=1&toString=1").length, 4);
  assert(!("polluted" in {}));
  assertEquals(whereOf(Object.freeze({ rating: Object.freeze(["R", "G"]) }))[1], ["G", "R"]);
});
