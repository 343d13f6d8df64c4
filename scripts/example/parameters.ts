/** Turns a query string into typed values. The library checks those against their columns. */
import { InvalidValueError } from "@dynamic-sql/core";

/** What a search may ask for. Whatever is absent does not filter. */
export interface SearchForm {
  readonly name: string | undefined;
  readonly light: string[];
  readonly minPrice: number | undefined;
  readonly maxPrice: number | undefined;
  readonly inStock: boolean | undefined;
  readonly sort: string | undefined;
  readonly size: number;
  readonly after: string | undefined;
}

const DEFAULT_SIZE = 20;
const MOST_ROWS = 100;

/** Reads a form, in which a blank field is an absent one. What it cannot read is an `InvalidValueError`. */
export function readForm(parameters: URLSearchParams): SearchForm {
  const list = (key: string): string[] => parameters.getAll(key).filter((value) => value.trim());

  function text(key: string): string | undefined {
    const [value, second] = list(key);
    if (second) throw new InvalidValueError(`Cannot read ${key} twice: give it once`);
    return value;
  }

  function number(key: string): number | undefined {
    const value = text(key);
    return value === undefined ? undefined : Number(value);
  }

  function flag(key: string): boolean | undefined {
    const value = text(key);
    if (value && value !== "true" && value !== "false") {
      throw new InvalidValueError(`Cannot read ${key}: give true or false`);
    }
    return value === undefined ? undefined : value === "true";
  }

  const form: SearchForm = {
    name: text("name"),
    light: list("light"),
    minPrice: number("minPrice"),
    maxPrice: number("maxPrice"),
    inStock: flag("inStock"),
    sort: text("sort"),
    size: number("size") ?? DEFAULT_SIZE,
    after: text("after"),
  };
  // Ignoring a misspelt filter would answer with more rows than were asked for.
  if ([...parameters.keys()].some((key) => !Object.hasOwn(form, key))) {
    throw new InvalidValueError(`Cannot read an unknown parameter: use only ${Object.keys(form).join(", ")}`);
  }
  if (form.size > MOST_ROWS) {
    throw new InvalidValueError(`Cannot give so many rows: use a size of at most ${MOST_ROWS}`);
  }
  return form;
}
