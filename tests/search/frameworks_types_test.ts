import { sValidator } from "@hono/standard-validator";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { Hono } from "hono";
import { type Database, search, type SearchInput, select } from "../../mod.ts";
import { typeChecks } from "../support/type_checks.ts";
import { film, films } from "./films.ts";

typeChecks("a search is a Standard Schema from its JSON form to its request", ({ typeOf }) => {
  films satisfies StandardSchemaV1;
  typeOf<StandardSchemaV1.InferInput<typeof films>>().is<SearchInput<typeof films>>();
  typeOf<StandardSchemaV1.InferOutput<typeof films>>().is<ReturnType<typeof films.parse>>();
});

typeChecks("Hono hands on a request that keeps its facets", ({ some, typeOf }) => {
  new Hono().get("/", sValidator("query", films), async (c) => {
    const found = await search(some<Database>(), select(film.id).from(film), c.req.valid("query"));
    typeOf(found.facets.sold).is<{ value: boolean | null; count: number }[]>();
    return c.json(found);
  });
});
