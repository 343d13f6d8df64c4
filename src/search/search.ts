/** Runs a request: a page of rows, their total and the facets. */
import { badCursor } from "../batch/cursor_text.ts";
import { pageAfter, pageAt, rowsAt } from "../batch/paging.ts";
import { MAX_CURSOR_LENGTH } from "../core/limits.ts";
import type { Query } from "../core/query.ts";
import { expectCriterion } from "../criteria/arguments.ts";
import type { Criterion } from "../criteria/predicate.ts";
import type { Database } from "../running/database.ts";
import { selectModelOf } from "../running/reads.ts";
import type { CallOptions } from "../sessions/abort.ts";
import { restriction } from "../statements/restrictions.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { type FacetCount, facetSelect } from "./facets.ts";
import { invalidForm } from "./faults.ts";
import { sortedBy } from "./order.ts";
import { facetsOf, pageAndAfter, type SearchRequest } from "./request.ts";

/** What `search` takes last. */
export interface SearchCallOptions<Total = boolean, Counted = boolean> extends CallOptions {
  /** `false` skips the count of all rows. */
  readonly total?: Total | undefined;
  /** `false` skips the facets. */
  readonly facets?: Counted | undefined;
}

/** What `search` gives. `Total` and `Counted` are `false` where the total or the facets were skipped. */
export type SearchResult<Row, Facets = Record<string, unknown>, Total = true, Counted = true> = {
  /** One page. */
  rows: Row[];
  /** What `after` takes for the following page. It is `undefined` at the end, and where the request has a `page`. */
  next: string | undefined;
  /** How many rows match, on all pages. */
  total: Total extends false ? undefined : number;
  /** The values of each facet, commonest first. */
  facets: Counted extends false ? undefined : { [Name in keyof Facets]: FacetCount<Facets[Name]>[] };
};

type Page = Omit<SearchResult<unknown, unknown, boolean>, "facets">;

/** A restriction of its own is ANDed with the select's as a whole, so no OR on either side reaches across. */
function restricted(model: SelectModel, criterion: Criterion): SelectModel {
  return model._with({ where: [...model.where, restriction("whereWhenPresent", expectCriterion(criterion))] });
}

async function numberedPage(
  db: Database,
  query: SelectModel,
  options: CallOptions & { size: number; page: number },
  counts: boolean,
): Promise<Page> {
  const { rows, total } = counts ? await pageAt(db, query, options) : { rows: await rowsAt(db, query, options) };
  return { rows, next: undefined, total };
}

async function keysetPage(
  db: Database,
  query: SelectModel,
  options: CallOptions & { size: number; after: string | undefined },
  counts: boolean,
): Promise<Page> {
  const { after, signal } = options;
  // To a form, a cursor that is too long is one more bad cursor, and belongs among its issues.
  if (after && after.length > MAX_CURSOR_LENGTH) throw badCursor();
  const { rows, next } = await pageAfter(db, query, options);
  if (!counts) return { rows, next, total: undefined };
  const onlyPage = !after && !next;
  // A count statement would otherwise give its own number, and not that of its rows.
  return { rows, next, total: onlyPage ? rows.length : await db.count(query._with({ _counts: false }), { signal }) };
}

/**
 * Runs `select` with a request's filters, sort and page. It reads the rows, the total and each facet one after
 * another, in no transaction of its own.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { database, defineSearch, integer, search, select, sql, sqliteDriver, table, text } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table pet as select 1 as id, 'cat' as kind union select 2, 'dog'`);
 * const pet = table("pet", { id: integer().primaryKey(), kind: text() });
 * const pets = defineSearch({ filters: { kind: pet.kind }, facets: ["kind"] });
 *
 * assertEquals(await search(db, select(pet.id).from(pet), pets.parse("kind=dog")), {
 *   rows: [{ id: 2 }],
 *   next: undefined,
 *   total: 1,
 *   facets: { kind: [{ value: "cat", count: 1 }, { value: "dog", count: 1 }] },
 * });
 * ```
 */
export async function search<Row, Facets, Total extends boolean = true, Counted extends boolean = true>(
  db: Database,
  select: Query<Row>,
  request: SearchRequest<Facets>,
  options: SearchCallOptions<Total, Counted> = {},
): Promise<SearchResult<Row, Facets, NoInfer<Total>, NoInfer<Counted>>> {
  const model = selectModelOf(select);
  const wantedFacets = facetsOf(request);
  const { criterion, orderBy, size, page, after } = request;
  const { signal } = options;
  if (page !== undefined && after !== undefined) throw invalidForm([{ parts: ["after"], fault: pageAndAfter() }]);

  const query = sortedBy(restricted(model, criterion), orderBy);
  const found = page === undefined
    ? await keysetPage(db, query, { size, after, signal }, options.total !== false)
    : await numberedPage(db, query, { size, page, signal }, options.total !== false);
  if (options.facets === false) return { ...found, facets: undefined } as never;

  const facets: Record<string, FacetCount<unknown>[]> = {};
  for (const facet of wantedFacets) {
    const counting = facetSelect(restricted(model, facet.criterion), facet.expression);
    facets[facet.name] = await db.selectMany(counting, { signal });
  }
  return { ...found, facets } as never;
}
