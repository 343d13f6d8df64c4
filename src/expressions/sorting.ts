import { InvalidValueError, LimitExceededError } from "../core/errors.ts";
import { ASCENDING, SortKey, type SortOrder } from "../core/expression.ts";
import { MAX_SORT_LENGTH } from "../core/limits.ts";
import { quoteName } from "../core/names.ts";
import { misplaced, unfit } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";

/** A sort key that names one of the select's own columns. */
export class SortColumn extends SortKey {
  /** The alias, name or key of the selected column. */
  readonly name: string;
  override readonly order: SortOrder = ASCENDING;

  /** @internal */
  constructor(name: string) {
    super();
    this.name = name;
  }

  /** @internal */
  _write(w: Writer): string {
    return quoteName(w.dialect, this.name, w.dialect.quoteUnchecked);
  }
}

/** Sorts by the selected column that has this alias, name or key: for a union, or an aliased expression. */
export function sortColumn(name: string): SortKey {
  if (typeof name !== "string") throw misplaced("a column name", name);
  return new SortColumn(name);
}

/** Returns `key` if it is a sort key, and throws otherwise. */
export function expectSortKey(key: unknown): SortKey {
  if (key instanceof SortKey) return key;
  throw misplaced("a column, an expression or a sortColumn to sort by", key);
}

/** Writes one key of an ORDER BY. `write` gives the key's text, and is asked again where nulls must be placed by hand. */
export function writeSortKey(w: Writer, key: SortKey, write: (asOperand: boolean) => string): string {
  const { descending, nulls } = key.order, { id } = w.dialect;
  const direction = descending ? (id === "plain" ? " DESC" : " desc") : "";
  if (!nulls) return write(false) + direction;
  if (id !== "mysql") return `${write(false)}${direction} nulls ${nulls}`;
  // MySQL has no NULLS FIRST. Null is its smallest value, so only the other placing needs a key of its own.
  const placing = nulls === (descending ? "first" : "last") ? `${write(true)} is null${direction}, ` : "";
  return placing + write(false) + direction;
}

/**
 * Gives sort keys from a user's text: words separated by commas, each with `-` before it for descending. A word that is
 * not in `allowed` is an `InvalidValueError`. Absent or blank text gives no key.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, jdbcStrategy, parseSort, select, table, text } from "@dynamic-sql/core";
 *
 * const person = table("person", { age: integer(), firstName: text("first_name") });
 * const keys = parseSort("-age,name", { age: person.age, name: person.firstName });
 * assertEquals(
 *   select(person.age).from(person).orderBy(...keys).render(jdbcStrategy).sql,
 *   "select age from person order by age DESC, first_name",
 * );
 * ```
 */
export function parseSort(text: string | null | undefined, allowed: Readonly<Record<string, SortKey>>): SortKey[] {
  text ??= "";
  if (typeof text !== "string") throw unfit("the sort order", "a string", text);
  if (text.length > MAX_SORT_LENGTH) {
    throw new LimitExceededError(`Cannot read a sort order of over ${MAX_SORT_LENGTH} characters: name fewer keys`);
  }
  return !text.trim() ? [] : text.split(",").map((piece, i) => {
    const signed = piece.trim(), word = signed.replace(/^[-+]/, "");
    if (!Object.hasOwn(allowed, word)) {
      const words = Object.keys(allowed).join(", ");
      throw new InvalidValueError(`Cannot sort by word ${i + 1}: use one of ${words}, with - before it for descending`);
    }
    const key = expectSortKey(allowed[word]);
    // A key that is declared descending is reversed by the sign.
    return signed[0] === "-" ? key._with("order", { ...key.order, descending: !key.order.descending }) : key;
  });
}
