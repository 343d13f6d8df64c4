import { BaseCondition } from "../conditions/condition.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
import { NONE } from "../core/lists.ts";
import { misplaced, Part, unfit } from "../core/part.ts";
import { asSubquery, asWrite } from "../core/query.ts";
import type { Tag } from "../core/tags.ts";
import { ANY, typeOfValue } from "../core/value_type.ts";
import { hoisted, writesTakeWith, writeWith } from "../core/with.ts";
import type { Writer } from "../core/writer.ts";
import { isCriterion, isMember, type Operation, operation, single } from "../criteria/predicate.ts";
import { asRelation } from "../schema/relation.ts";
import { EveryColumn } from "../schema/table.ts";
import { type Rendered, renderStatement } from "../strategies/rendered.ts";
import type { Strategy } from "../strategies/strategy.ts";
import { BoundValue, Computed, ofType, type Outcome } from "./computed.ts";
import { writeFragment } from "./fragment_text.ts";

/** A value to bind in a fragment, as the values of `like` are. */
export class FragmentValue extends BoundValue {
  /** The value as it was given, before it was copied. */
  readonly _given: unknown;

  constructor(value: unknown, like?: Expression) {
    super(value, like ?? ofType(typeOfValue(value)), "fragment");
    this._given = value;
  }
}

/** SQL text with expressions, selects and bound values in it. As an expression it is of type `T`, on your word. */
export class Fragment<out T = unknown, out Truth = unknown> extends Computed<T> {
  /** @internal */
  declare readonly _truth: Truth;
  /** The text around the operands. */
  readonly strings: readonly string[];

  /** @internal */
  constructor(strings: readonly string[], operands: readonly unknown[], like: Outcome, nullable: boolean) {
    super("sql", operands, like, nullable, (w) => writeFragment(w, strings, operands));
    this.strings = strings;
  }

  /** Gives the fragment the type, JDBC type and conversions of `column`. It may be null only if `column` may. */
  typedAs<Self extends Tag, Like extends Expression>(
    this: Self,
    column: Like,
  ): Fragment<Like["_value"], Like["_value"]> & Tag<Self["_key"], Like["_source"], "null" & Like["_flags"]>;
  typedAs(column: Expression): unknown {
    const typed = new Fragment(this.strings, this.operands, expectExpression(column), column._nullable);
    return Object.assign(typed, { name: this.name, alias: this.alias, order: this.order, _nullWith: [column] });
  }

  /** Renders the fragment as a statement of its own. */
  render(strategy: Strategy): Rendered {
    return renderStatement(this, strategy);
  }

  /** @internal */
  override get _mayAggregate(): boolean {
    return true;
  }

  /** @internal */
  _writeOutermost(w: Writer): string {
    const verb = /^\s*(select|insert|update|delete)\b/i.exec(this.strings[0]!)?.[1]?.toLowerCase();
    const takesWith = verb === "select" || verb && writesTakeWith(w);
    return writeWith(w, takesWith ? hoisted(w, NONE) : NONE, (inner) => this._write(inner));
  }

  /** @internal Next to an operator it needs parentheses, unless it is one name, literal or call. */
  override _operand(w: Writer): string {
    const text = this._write(w);
    let depth = 0;
    for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|`[^`]*`|[^\w.$?]/g)) {
      if (token === "(") depth++;
      else if (token === ")") depth--;
      else if (!depth && token.length === 1) return `(${text})`;
    }
    return text;
  }

  /** @internal */
  _criterion(): Operation {
    return operation("sql", [this], (w) => single(`(${this._write(w)})`));
  }
}

/** What stands in a fragment for one of its operands. */
function toPiece(given: unknown, before: string): unknown {
  if ((Array.isArray(given) || given instanceof Set) && /\bin\s*\(?\s*$/i.test(before.slice(-40))) {
    throw new InvalidSqlError(
      "Cannot write a list after IN, since a fragment binds it as one value: use isIn or isNotIn",
    );
  }
  if (given === undefined) throw unfit("a value in a sql fragment", "a value or null", given);
  if (given instanceof Expression || isCriterion(given)) return given;
  if (given instanceof EveryColumn) return listOf(given.columns, ", ");
  const piece = asRelation(given) ?? asSubquery(given) ?? asWrite(given);
  if (
    !piece && [given].flat().some((each) => each instanceof Part || each instanceof BaseCondition || isMember(each))
  ) {
    throw misplaced("a value, an expression, a statement or a table", given);
  }
  return piece ?? new FragmentValue(given);
}

/** One fragment of `pieces`, with the text `between` them. */
function listOf(pieces: readonly unknown[], between: string): Fragment {
  return new Fragment(["", ...pieces.slice(1).map(() => between), ""], pieces, ofType(ANY), true);
}

/** A fragment of type `T`. With no type stated, it may also stand as a criterion. */
export type Sql<T> =
  & Fragment<Exclude<T, null>, unknown extends T ? boolean : T>
  & Tag<
    "sql",
    never,
    null extends T ? "null" : never
  >;

/** The `sql` tag. */
export interface SqlTag {
  <T = unknown>(strings: TemplateStringsArray, ...operands: unknown[]): Sql<T>;
  /** Writes `text` as it is. Never give it a user's input. */
  raw<T = unknown>(text: string): Sql<T>;
  /** One fragment of `parts`, each taken as an operand of the tag is, with `separator` or else a comma between them. */
  join<T = unknown>(parts: readonly unknown[], separator?: Fragment): Sql<T>;
}

/**
 * Writes SQL by hand. Expressions, selects, criteria and tables are written in place, and everything else is bound.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { jdbcStrategy, select, sql, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text() });
 * const query = select(sql<number>`length(${pet.name})`.as("letters")).from(pet).where(sql`${pet.name} > ${"m"}`);
 * assertEquals(query.render(jdbcStrategy).sql, "select length(name) as letters from pet where (name > ?)");
 * ```
 */
export const sql: SqlTag = /* @__PURE__ */ Object.assign(
  (strings: TemplateStringsArray, ...operands: unknown[]) => {
    if (!Array.isArray(strings) || !strings.raw) throw misplaced("a template, as in sql`…`", strings);
    // An escape that JavaScript does not know, such as \1, leaves only the raw text.
    const texts = strings.map((text: string | undefined, i) => text ?? strings.raw[i]!);
    return new Fragment(texts, operands.map((each, i) => toPiece(each, texts[i]!)), ofType(ANY), true) as never;
  },
  {
    raw(text: string): never {
      if (typeof text !== "string") throw misplaced("SQL text", text);
      return new Fragment([text], [], ofType(ANY), true) as never;
    },
    join(parts: readonly unknown[], separator?: Fragment): never {
      if (!Array.isArray(parts)) throw misplaced("an array of parts to join", parts);
      if (!parts.length) {
        throw new InvalidSqlError("Cannot join no parts: give at least one, or leave the fragment out");
      }
      const pieces = Array.from(parts, (part) => toPiece(part, ""));
      if (separator === undefined) return listOf(pieces, ", ") as never;
      if (!(separator instanceof Fragment)) throw misplaced("a separator such as sql` or `", separator);
      return listOf(pieces.flatMap((piece) => [separator, piece]).slice(1), "") as never;
    },
  },
);
