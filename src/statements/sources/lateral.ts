import { misplaced } from "../../core/part.ts";
import { asRelation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import { LATERAL } from "./source.ts";
import { SubqueryRelation } from "./subquery.ts";

/**
 * Lets a derived table use the columns of the tables before it. Its join may then be `on(true)`. Of the three databases,
 * PostgreSQL has it.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, isEqualTo, jdbcStrategy, lateral, select, table } from "@dynamic-sql/core";
 *
 * const owner = table("owner", { id: integer() }), pet = table("pet", { id: integer(), owner: integer() });
 * const own = lateral(select(pet.id).from(pet).where(pet.owner, isEqualTo(owner.id)).as("own"));
 * assertEquals(
 *   select(own.id).from(owner).leftJoin(own).on(true).render(jdbcStrategy).sql,
 *   "select own.id from owner left join lateral (select id from pet where owner = owner.id) own on true",
 * );
 * ```
 */
export function lateral<Derived extends Table>(derived: Derived): Derived {
  if (!(asRelation(derived) instanceof SubqueryRelation)) throw misplaced("what select(…).as(name) gives", derived);
  // It shares its columns with `derived`, so that either can name them.
  return Object.create(Object.getPrototypeOf(derived), {
    ...Object.getOwnPropertyDescriptors(derived),
    [LATERAL]: { value: true },
    withAlias: { value: (alias: string) => lateral(derived.withAlias(alias)) },
  });
}
