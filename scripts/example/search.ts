/** A search endpoint: from a query string to filters, a sort order and keyset pages. */
import {
  containing,
  type Database,
  InvalidValueError,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThanOrEqualToWhenPresent,
  isInWhenPresent,
  isLessThanOrEqualToWhenPresent,
  isLikeCaseInsensitiveWhenPresent,
  LimitExceededError,
  pageAfter,
  parseSort,
  select,
} from "@dynamic-sql/core";
import { plant, shelf } from "../demo/catalogue.ts";
import { readForm, type SearchForm } from "./parameters.ts";

/** The only words that `sort` may hold. */
const SORTABLE = { name: plant.name, price: plant.priceCents, height: plant.heightCm.nullsLast(), shelf: shelf.name };

function findPlants(db: Database, form: SearchForm): Promise<{ rows: object[]; next: string | undefined }> {
  const query = select(plant.id, plant.name, shelf.name.as("shelf"), plant.heightCm, plant.priceCents)
    .from(plant)
    .join(shelf).on(shelf.id, isEqualTo(plant.shelfId))
    .whereWhenPresent(plant.name, isLikeCaseInsensitiveWhenPresent(form.name).map(containing))
    .and(plant.light, isInWhenPresent(form.light))
    .and(plant.priceCents, isGreaterThanOrEqualToWhenPresent(form.minPrice))
    .and(plant.priceCents, isLessThanOrEqualToWhenPresent(form.maxPrice))
    .and(plant.inStock, isEqualToWhenPresent(form.inStock))
    .orderBy(...parseSort(form.sort ?? "name", SORTABLE));
  return pageAfter(db, query, { size: form.size, after: form.after });
}

/** Answers `GET /plants` with `{ rows, next }`. The same query with `after` set to `next` gives the following page. */
export async function handle(db: Database, request: Request): Promise<Response> {
  const { pathname, searchParams } = new URL(request.url);
  if (pathname !== "/plants") return Response.json({ error: "Cannot find that path: use /plants" }, { status: 404 });
  if (request.method !== "GET") {
    return Response.json({ error: "Cannot change the catalogue: use GET" }, { status: 405, headers: { allow: "GET" } });
  }
  try {
    return Response.json(await findPlants(db, readForm(searchParams)));
  } catch (error) {
    // These two are the caller's doing, and their messages hold no value. Any other is left to the server's 500.
    if (!(error instanceof InvalidValueError || error instanceof LimitExceededError)) throw error;
    return Response.json({ error: error.message }, { status: 400 });
  }
}
