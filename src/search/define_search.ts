/** The functions that declare a search. */
import type { Expression } from "../core/expression.ts";
import type { Select } from "../statements/select/select.ts";
import { declare } from "./declaration.ts";
import { Field, type Filters, Related, Words } from "./filters.ts";
import type { Control, GROUPS } from "./names.ts";
import { type OpenApiParameter, openApiParameters } from "./open_api.ts";
import { readRequest, type SearchRequest } from "./request.ts";
import type { Sorts } from "./sorts.ts";
import { type StandardProperties, standardProperties } from "./standard_schema.ts";
import type { FacetName, FacetValues, FormInput, ItemOf, OperatorOf, Without } from "./types.ts";

/** What `defineSearch` takes. */
export interface SearchOptions<F, Facets> {
  /** What a caller may filter by: columns, `field`, `words` and `related`, under their names in the form. */
  readonly filters: F & Without<typeof GROUPS[number] | Control>;
  /** What a caller may sort by, under the words that `sort` takes. */
  readonly sorts?: Sorts | undefined;
  /** The filters whose values `search` counts. */
  readonly facets?: readonly Facets[] | undefined;
  /** The order of a form with no `sort`, written as `sort` is. */
  readonly defaultSort?: string | undefined;
  /** The size of a form with no `size`. The default is 20. */
  readonly defaultSize?: number | undefined;
  /** The largest `size`. The default is 100. */
  readonly maxSize?: number | undefined;
  /** Names to pass over, such as a button's. Any other unknown name is an issue. */
  readonly ignore?: readonly string[] | undefined;
  /** The IANA zone of days, and of times with no offset. The default is UTC. */
  readonly timeZone?: string | undefined;
}

/** A declared search, whose JSON form is `Input`. It is also a Standard Schema. */
export interface Search<Input = unknown, Facets = Record<string, unknown>> {
  /**
   * Reads a query string, `URLSearchParams`, `FormData`, JSON or nothing. It throws an `InvalidValueError` whose
   * `issues` list every fault, or a `LimitExceededError`.
   */
  readonly parse: (input?: unknown) => SearchRequest<Facets>;
  /** Gives an OpenAPI 3.1 parameter for each dotted name outside groups. */
  readonly openApi: () => OpenApiParameter[];
  /** What a framework's validator calls. */
  readonly "~standard": StandardProperties<Input, SearchRequest<Facets>>;
}

/** The JSON form of a search, as in `SearchInput<typeof films>`. */
export type SearchInput<S extends Search<unknown, unknown>> = NonNullable<S["~standard"]["types"]>["input"];

/**
 * Declares a form's filters, sorts, facets and paging. A wrong declaration throws here.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, defineSearch, integer, jdbcStrategy, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { kind: text(), age: integer() });
 * const pets = defineSearch({ filters: { kind: pet.kind, age: pet.age } });
 * const { criterion } = pets.parse("age.lt=3&kind=cat&kind=dog");
 * const { sql, values } = countFrom(pet).whereWhenPresent(criterion).render(jdbcStrategy);
 * assertEquals([sql, values], ["select count(*) from pet where kind in (?,?) and age < ?", ["cat", "dog", 3]]);
 * ```
 */
export function defineSearch<F extends Filters, Facets extends FacetName<F> = never>(
  options: SearchOptions<F, Facets>,
): Search<FormInput<F>, FacetValues<F, Facets>> {
  const declaration = declare(options);
  const parse = (input?: unknown): SearchRequest<never> => readRequest(declaration, input);
  return { parse, openApi: () => openApiParameters(declaration), "~standard": standardProperties(parse) };
}

/**
 * A filter with only some `operators`, of which a lone one is what `name=v` means, or with a `parse` that reads each
 * value from its trimmed text. What `parse` throws becomes an issue.
 */
export function field<E extends Expression, Operators extends OperatorOf<E> = OperatorOf<E>>(
  expression: E,
  options: { readonly operators?: readonly Operators[] | undefined; readonly parse: (text: string) => ItemOf<E> },
): Field<E, Operators, true>;
export function field<E extends Expression, Operators extends OperatorOf<E> = OperatorOf<E>>(
  expression: E,
  options?: { readonly operators?: readonly Operators[] | undefined; readonly parse?: undefined },
): Field<E, Operators, false>;
export function field(expression: Expression, options = {}): Field {
  return new Field(expression, options);
}

/** A search box: every word that it is given must be in one of `columns`, in any letter case. */
export function words(...columns: [Expression<string>, ...Expression<string>[]]): Words {
  return new Words(columns);
}

/**
 * Filters on a row's children, which `select` gives by referring to the row. `name.filter=v` asks that some child
 * matches, and `name.none.filter=v` that none does.
 */
export function related<Children extends Filters>(
  select: Select,
  filters: Children & Without<typeof GROUPS[number] | "none">,
): Related<Children> {
  return new Related(select, filters);
}
