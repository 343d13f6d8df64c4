/** Reads a form into a request. Nothing here touches a database. */
import { InvalidSqlError } from "../core/errors.ts";
import type { Expression, SortKey } from "../core/expression.ts";
import { and, group } from "../criteria/logic.ts";
import type { Criterion } from "../criteria/predicate.ts";
import { type Term, termsOf } from "./criteria.ts";
import type { Declaration } from "./declaration.ts";
import { entriesOf } from "./entries.ts";
import { Fault, invalidForm, type PlacedFault } from "./faults.ts";
import { Form } from "./form.ts";
import type { Control } from "./names.ts";
import { readInteger } from "./numbers.ts";
import { readSort } from "./sorts.ts";

/** What a form asks for. `Facets` has the type of each facet's values. */
export type SearchRequest<Facets = Record<string, unknown>> = {
  /** Every filter of the form. It drops if the form has none, so it fits `whereWhenPresent`. */
  readonly criterion: Criterion;
  /** The keys of `sort`, or else of `defaultSort`. */
  readonly orderBy: readonly SortKey[];
  /** The most rows in a page. */
  readonly size: number;
  /** The page's number, from 1. Without one, pages go by keyset. */
  readonly page: number | undefined;
  /** The `next` of the page before. */
  readonly after: string | undefined;
  /** @internal */
  readonly _facets?: Facets;
};

/** What to count for one facet. */
export interface Facet {
  readonly name: string;
  readonly expression: Expression;
  /** The request's criterion without the facet's own filter. */
  readonly criterion: Criterion;
}

/** The key under which a request, and any spread copy of it, remembers the criterion that it was made with. */
const PARSED_CRITERION = /* @__PURE__ */ Symbol("parsed criterion");

/** The facets that belong to the criterion of each request. */
const FACETS = /* @__PURE__ */ new WeakMap<object, readonly Facet[]>();

/** The facets of `request`. They were worked out from its criterion, so with another they would count other rows. */
export function facetsOf(request: SearchRequest<unknown>): readonly Facet[] {
  const criterion = request?.criterion;
  const parsed = (request as { [PARSED_CRITERION]?: Criterion })?.[PARSED_CRITERION] ?? criterion;
  const facets = parsed === criterion && FACETS.get(criterion);
  if (facets) return facets;
  throw new InvalidSqlError(
    "Cannot search without the criterion that parse gave: keep it, and put other conditions in the select's where",
  );
}

/** The fault of a request that says in two ways where its page starts. */
export function pageAndAfter(): Fault {
  return new Fault("Give either page or after, and not both");
}

function allTerms(terms: readonly Term[]): Criterion {
  return group(...terms.map((term) => and(term.criterion)));
}

function readCount(text: string, most: number, advice: string): number {
  const count = readInteger(text);
  if (count === undefined || count < 1 || count > most) throw new Fault(advice);
  return count;
}

/** Reads any spelling of a form. It throws an `InvalidValueError` with every fault, or a `LimitExceededError`. */
export function readRequest(declaration: Declaration, input: unknown): SearchRequest<never> {
  const { filters, sorts, defaultOrder, defaultSize, maxSize } = declaration;
  const form = new Form(declaration);
  const faults: PlacedFault[] = [];

  function attempt<Result>(parts: readonly string[], read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      faults.push({ parts, fault: error });
    }
  }

  function control<Result>(name: Control, read: (text: string) => Result): Result | undefined {
    const text = form.controls.get(name);
    return text === undefined ? undefined : attempt([name], () => read(text));
  }

  for (const { parts, value } of attempt([], () => entriesOf(input)) ?? []) {
    attempt(parts, () => form.add(parts, value));
  }
  const sorted = control("sort", (text) => readSort(text, sorts));
  const sizeAdvice = `Give a whole number of at least 1 and at most ${maxSize}`;
  const size = control("size", (text) => readCount(text, maxSize, sizeAdvice)) ?? defaultSize;
  const lastPage = Math.floor(Number.MAX_SAFE_INTEGER / size);
  const page = control("page", (text) => readCount(text, lastPage, "Give the number of a page, from 1"));
  const after = control("after", (text) => {
    if (form.controls.has("page")) throw pageAndAfter();
    return text;
  });
  if (faults.length) throw invalidForm(faults);

  const terms = termsOf(form.conditions, filters);
  const criterion = allTerms(terms);
  const facets = [...declaration.facets].map(([name, expression]): Facet => (
    { name, expression, criterion: allTerms(terms.filter((term) => term.filter !== name)) }
  ));
  FACETS.set(criterion, facets);
  const request = { criterion, orderBy: sorted?.length ? sorted : [...defaultOrder], size, page, after };
  return Object.assign(request, { [PARSED_CRITERION]: criterion });
}
