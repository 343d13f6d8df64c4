import { sValidator } from "@hono/standard-validator";
import { Validator } from "@seriousme/openapi-schema-validator";
import { assert, assertEquals } from "@std/assert";
import { Hono } from "hono";
import { test } from "node:test";
import qs from "qs";
import { search } from "../../mod.ts";
import { openCatalogue } from "../../scripts/demo/catalogue.ts";
import { listing, plants } from "../../scripts/example/plants.ts";
import { films, whereOf } from "./films.ts";

const described = (parameters) => ({
  openapi: "3.1.0",
  info: { title: "Films", version: "1" },
  paths: { "/films": { get: { parameters, responses: { 200: { description: "A page" } } } } },
});

test("an OpenAPI validator accepts the parameters, and would refuse wrong ones", async () => {
  assertEquals(await new Validator().validate(described(films.openApi())), { valid: true });
  const wrong = films.openApi().map((parameter) => ({ ...parameter, style: "matrix" }));
  assertEquals((await new Validator().validate(described(wrong))).valid, false);
});

test("openApi has each dotted name outside groups once", () => {
  const names = films.openApi().map(({ name }) => name);
  assertEquals(new Set(names).size, names.length);
  assertEquals(names.filter((name) => /^(q|sold|since|sort|size|page|after|not|anyOf|go)\b/.test(name)), [
    ...["q", "sold", "sold.eq", "sold.ne", "sold.in", "sold.notIn", "sold.isNull", "since", "since.gte"],
    ...["sort", "size", "page", "after"],
  ]);
  for (const name of ["actors.last", "actors.none.age.lt", "actors.awards.none.year.in"]) assert(names.includes(name));
});

test("openApi gives each parameter a schema whose values parse reads", () => {
  const parameters = new Map(films.openApi().map((parameter) => [parameter.name, parameter]));
  assertEquals(parameters.get("length"), {
    name: "length",
    in: "query",
    description: "Equals one of these",
    schema: { type: "array", items: { type: "integer" } },
    style: "form",
    explode: true,
  });
  assertEquals(parameters.get("size").schema, { type: "integer", minimum: 1, maximum: 100, default: 20 });

  const samples = {
    integer: 1,
    number: 1.5,
    boolean: true,
    string: "title",
    date: "2024-03-01",
    uuid: crypto.randomUUID(),
  };
  const sampleOf = ({ type, items, format, anyOf, enum: labels }) =>
    items ? [sampleOf(items), sampleOf(items)] : labels?.[0] ?? samples[format ?? anyOf?.[0].format] ?? samples[type];
  for (const [name, { schema }] of parameters) films.parse({ [name]: sampleOf(schema) });

  parameters.get("length.lt").schema.type = "changed";
  assertEquals(films.openApi().find(({ name }) => name === "length.lt").schema, { type: "integer" });
});

test("validate gives the request, or either error as issues", () => {
  const { version, vendor, validate } = films["~standard"];
  assertEquals([version, vendor, validate("size=3").value.size], [1, "@dynamic-sql/core", 3]);
  assertEquals(validate({ sold: "perhaps" }), { issues: [{ path: ["sold"], message: "Give true or false" }] });
  assertEquals(validate({ q: "a ".repeat(17) }), {
    issues: [{ path: [], message: "Cannot read a search with over 16 words in q: give fewer" }],
  });
});

test("Hono's standard validator runs a search from a query string, a posted form and JSON", async () => {
  const db = await openCatalogue();
  const app = new Hono();
  for (const target of ["query", "form", "json"]) {
    app.all(
      `/${target}`,
      sValidator(target, plants),
      async (c) => c.json(await search(db, listing, c.req.valid(target))),
    );
  }
  const query = "light=shade&light=partial&height[lt]=100&anyOf.0.q=fern&anyOf.1.maxPrice=400&sort=-price";
  const json = {
    light: ["shade", "partial"],
    height: { lt: 100 },
    anyOf: [{ q: "fern" }, { maxPrice: 400 }],
    sort: "-price",
  };
  const responses = [
    await app.request(`/query?${query}`),
    await app.request("/form", { method: "POST", body: new URLSearchParams(query) }),
    await app.request("/json", {
      method: "POST",
      body: JSON.stringify(json),
      headers: { "content-type": "application/json" },
    }),
  ];
  for (const response of responses) {
    const { rows, total, facets } = await response.json();
    assertEquals([rows.map((row) => row.id), total], [[2, 1, 5], 3]);
    assertEquals(facets.light, [{ value: "shade", count: 2 }, { value: "partial", count: 1 }, {
      value: "sun",
      count: 1,
    }]);
  }
  const refused = await app.request("/query?inStock=perhaps");
  assertEquals(refused.status, 400);
  assertEquals((await refused.json()).error, [{ path: ["inStock"], message: "Give true or false" }]);
});

test("parse reads what qs writes, and what qs makes of a query string", () => {
  const form = {
    // Past 20 items, and past 5 levels, qs gives other shapes.
    length: Array.from({ length: 30 }, (_, at) => at),
    anyOf: [{ not: { actors: { none: { awards: { year: { in: [1990, 1991] } } } } } }, { rating: "R" }],
  };
  for (const options of [{}, { allowDots: true }]) {
    const query = qs.stringify(form, options);
    assertEquals(whereOf(query), whereOf(form));
    assertEquals(whereOf(qs.parse(query, options)), whereOf(form));
  }
  for (const query of ["length=5&length[lt]=9", "length[lt]=9&length=5", "length[]=5&length[lt]=9&length[]=6"]) {
    assertEquals(whereOf(qs.parse(query)), whereOf(query));
  }
});
