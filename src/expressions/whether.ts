import { InvalidSqlError } from "../core/errors.ts";
import { BOOLEAN } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { parseCriteria, type TakesCriteria } from "../criteria/arguments.ts";
import type { CriterionModel } from "../criteria/predicate.ts";
import { Computed, type Derived, ofType } from "./computed.ts";

/** Writes, for the function `name`, what is `met` where `criterion` is true, and `unmet` where it is false or null. */
export function writeIndicator(w: Writer, name: string, criterion: CriterionModel, met: string, unmet: string): string {
  const written = criterion._write(w);
  if (written) return `case when ${written.text} then ${met} else ${unmet} end`;
  throw new InvalidSqlError(
    `Cannot write ${name} when its conditions all dropped: give one that stays, or leave it out`,
  );
}

/**
 * Whether a criterion holds, as an expression that is never null. It takes what `where` takes.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, isLessThan, postgresStrategy, select, table, whether } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { age: integer() });
 * assertEquals(
 *   select(whether(pet.age, isLessThan(2)).as("young")).from(pet).render(postgresStrategy).sql,
 *   'select case when "pet"."age" < $1 then true else false end as "young" from "pet"',
 * );
 * ```
 */
export const whether: TakesCriteria<Derived<boolean, "whether">> = (...given: unknown[]) => {
  const criterion = parseCriteria(given);
  return new Computed("whether", [criterion], ofType(BOOLEAN), false, (w) => {
    // SQLite takes true and false for the names of columns, where a table has such.
    const [met, unmet] = w.dialect.id === "sqlite" ? ["1", "0"] : ["true", "false"];
    return writeIndicator(w, "whether", criterion, met, unmet);
  }) as never;
};
