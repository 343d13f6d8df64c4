import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
import type { Declared, SourceOf, Tag } from "../core/tags.ts";
import { operand } from "./computed.ts";
import { Fragment } from "./fragment.ts";

/** Makes calls of the function `Name`, which are read as the column `Like`. */
export type DefinedFunction<Name, Like extends Expression> = <Arguments extends (NonNullable<unknown> | null)[]>(
  ...given: Arguments
) => Fragment<Like["_value"], Like["_value"]> & Tag<Name, SourceOf<Arguments[number]>, "null" & Declared<Like>>;

/**
 * Gives a function that calls one of the database's own. Its arguments are expressions, selects of one column, or values
 * to bind. The result is checked and converted as `column`'s values are, and may be null only if `column` is nullable.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { defineFunction, postgresStrategy, real, select, table, text } from "@dynamic-sql/core";
 *
 * const similarity = defineFunction("similarity", real());
 * const pet = table("pet", { name: text() });
 * assertEquals(
 *   select(similarity(pet.name, "rex")).from(pet).render(postgresStrategy).sql,
 *   'select similarity("pet"."name", $1) from "pet"',
 * );
 * ```
 */
export function defineFunction<Name extends string, Like extends Expression>(
  name: Name,
  column: Like,
): DefinedFunction<Name, Like> {
  if (typeof name !== "string" || !/^([a-z_]\w*\.)?[a-z_]\w*$/i.test(name)) {
    throw new InvalidSqlError('Cannot define a function of this name: give one such as "similarity" or "util.slug"');
  }
  const like = expectExpression(column);
  return (...given) => {
    const operands = given.map((each) => operand(name, each));
    const strings = operands.length ? [name + "(", ...operands.slice(1).map(() => ", "), ")"] : [name + "()"];
    const call = new Fragment(strings, operands, { _type: like._type }, like._nullable);
    return Object.assign(call, { name, _nullWith: given.filter((each) => each instanceof Expression) }) as never;
  };
}
