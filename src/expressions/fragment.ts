import { BaseCondition } from "../conditions/condition.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { expectExpression, Expression } from "../core/expression.ts";
import { misplaced, Part, snapshot, unfit } from "../core/part.ts";
import { asSubquery } from "../core/query.ts";
import type { Tag } from "../core/tags.ts";
import { ANY, typeOfValue } from "../core/value_type.ts";
import type { Writer } from "../core/writer.ts";
import { isCriterion, isMember, type Operation, operation } from "../criteria/predicate.ts";
import { asRelation, Relation } from "../schema/relation.ts";
import { finish, type Rendered } from "../strategies/rendered.ts";
import { type Strategy, writerFor } from "../strategies/strategy.ts";
import { Computed, ofType, type Outcome } from "./computed.ts";

/** A value to bind in a fragment, as the values of `like` are. */
export class FragmentValue extends Computed {
  /** The value as it was given, before it was copied. */
  readonly _given: unknown;

  constructor(value: unknown, like?: Expression) {
    const kept = snapshot(value);
    // The text around it is the user's, so no cast is added.
    const text = (w: Writer): string => Expression.prototype._bind.call(this, w, kept);
    super("value", [kept], like ?? ofType(typeOfValue(kept)), kept === null, text);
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
    return Object.assign(typed, { alias: this.alias, order: this.order });
  }

  /** Renders the fragment as a statement of its own. */
  render(strategy: Strategy): Rendered {
    const w = writerFor(strategy);
    return finish(this._write(w), w);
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
    return operation("sql", [this], (w) => {
      const text = `(${this._write(w)})`;
      w.loose = false;
      return text;
    });
  }
}

function writeFragment(w: Writer, strings: readonly string[], operands: readonly unknown[]): string {
  // The tables that a fragment names are its FROM.
  const outer = w.scope, relations = new Set(operands.filter((each) => each instanceof Relation));
  if (relations.size) {
    const entries = [...relations].map((relation) => relation.enter(w, relation.alias));
    w.scope = { parent: outer, entries, qualifies: !!outer || entries.length > 1 };
  }
  let text = strings[0]!;
  operands.forEach((each, i) => {
    const after = strings[i + 1]!, piece = writePiece(w, each, strings[i]!, after);
    // A negative constant after a minus sign would start a comment.
    text += (strings[i]!.endsWith("-") && piece[0] === "-" ? " " : "") + piece + after;
  });
  w.scope = outer;
  return endsInComment(strings.join(" "), w.dialect.hashComments) ? text + "\n" : text;
}

/** Whether a comment runs to the end of `text`, and so would swallow the rest of the statement. */
function endsInComment(text: string, hashComments: boolean | undefined): boolean {
  if (!/--|#/.test(text)) return false;
  const code = text.replace(/'[^'\n]*'|"[^"\n]*"|`[^`\n]*`|(--.*)/g, "$1");
  const lastLine = code.slice(code.lastIndexOf("\n") + 1);
  return lastLine.includes("--") || !!hashComments && lastLine.includes("#");
}

/** What stands before a subquery's own parenthesis. Any other word is a function, whose argument needs a second pair. */
const BEFORE_SUBQUERY = /^(|in|exists|any|all|some|as|from|join|array|lateral|and|or|not|select|where)$/i;

function writePiece(w: Writer, piece: unknown, before: string, after: string): string {
  if (piece instanceof Expression) return piece._write(w);
  if (piece instanceof Relation) {
    const { name, qualifier, aliased } = piece.enter(w, piece.alias), { query, common } = piece.origin;
    if (common && !w.declared?.includes(common)) {
      throw new InvalidSqlError(`Cannot name the cte "${common.name}" in a fragment: put a select from it there`);
    }
    return query ? `(${query._write(w)}) ${qualifier}` : aliased ? `${name} ${qualifier}` : name;
  }
  if (isCriterion(piece)) {
    const text = piece._write(w);
    if (text) return `(${text})`;
    throw new InvalidSqlError("Cannot write a criterion whose conditions all dropped into a fragment: use where");
  }
  const select = asSubquery(piece)!._write(w), tail = before.slice(-40);
  // A select is parenthesised, unless the text has done that or it is the rest of the statement.
  const opening = /(\w*)\s*\(\s*$/.exec(tail);
  const enclosed = opening && /^\s*\)/.test(after) && BEFORE_SUBQUERY.test(opening[1]!);
  return enclosed || /(\bas|^\s*explain[\w ]*)\s*$/i.test(tail) && !after.trim() ? select : `(${select})`;
}

function toPiece(given: unknown, before: string): unknown {
  if ((Array.isArray(given) || given instanceof Set) && /\bin\s*\(?\s*$/i.test(before.slice(-40))) {
    throw new InvalidSqlError(
      "Cannot write a list after IN, since a fragment binds it as one value: use isIn or isNotIn",
    );
  }
  if (given === undefined) throw unfit("a value in a sql fragment", "a value or null", given);
  if (given instanceof Expression || isCriterion(given)) return given;
  const piece = asRelation(given) ?? asSubquery(given);
  if (
    !piece && [given].flat().some((each) => each instanceof Part || each instanceof BaseCondition || isMember(each))
  ) {
    throw misplaced("a value, an expression, a select or a table", given);
  }
  return piece ?? new FragmentValue(given);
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
  },
);
