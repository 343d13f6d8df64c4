import type { Draft } from "../core/construction.ts";
import { ASCENDING, type BindingType, Expression, wider } from "../core/expression.ts";
import { Part, snapshot, unfit } from "../core/part.ts";
import { expectSubquery } from "../core/query.ts";
import type { Scope } from "../core/scope.ts";
import type { Tag } from "../core/tags.ts";
import { typeOfValue } from "../core/value_type.ts";
import type { Repeats, Writer } from "../core/writer.ts";

/** An expression of type `T` with what the compiler knows of it: its key in a row, its tables and if it may be null. */
export type Derived<T, Key, Source = never, Flags = never> = Expression<T> & Tag<Key, Source, Flags>;

/** What a computed expression gives. An expression is one, so a function can borrow its operand's. */
export interface Outcome {
  readonly _type: BindingType;
  readonly _column?: Expression | undefined;
}

/** Any expression but a column: a function, an operator, a constant, a CASE, a subquery or a fragment. */
export class Computed<out T = unknown> extends Expression<T> {
  /** The name of the function that made it, such as `"lower"`, `"value"` or `"sql"`. */
  declare readonly name: string;
  /** What that function was given. Where it binds a plain value, that has become a `"value"` expression. */
  declare readonly operands: readonly unknown[];
  declare readonly alias: string | undefined;
  declare readonly order: Expression["order"];
  /** @internal */
  declare readonly _type: BindingType;
  /** @internal */
  declare readonly _column: Expression | undefined;
  /** @internal */
  declare readonly _nullable: boolean;
  /** @internal */
  declare readonly _text: (w: Writer) => string;

  /** @internal */
  constructor(name: string, operands: readonly unknown[], like: Outcome, nullable: boolean, text: Computed["_text"]) {
    super();
    fillComputed.call(this, name, operands, like, nullable, text);
  }

  /** @internal */
  get _rowKey(): string {
    return this.alias ?? this.name;
  }

  /** @internal */
  get _label(): string {
    return `"${this._rowKey}"` + (this._column ? ` of ${this._column._label}` : "");
  }

  /** @internal */
  _is(other: unknown): boolean {
    return other instanceof Computed && other._text === this._text;
  }

  /** @internal */
  _write(w: Writer): string {
    const start = w.values.length, { scope, repeats } = w;
    w.enter();
    const text = w.leave(scope?.groupKeys ? writeInHaving(w, this, scope) : this._text(w));
    // A lone placeholder takes its type from where it stands, so two of them are not one expression.
    const repeatable = repeats && w.values.length > start && this.name !== "value" && !/^\$\d+$/.test(text);
    return repeatable ? reuse(w, repeats, text, start) : text;
  }

  /** @internal */
  override _bind(w: Writer, value: unknown, name?: string, alone = false): string {
    const placeholder = super._bind(w, value, name);
    return w.dialect.cast?.(placeholder, this._type.kind, w.values.at(-1), alone) ?? placeholder;
  }
}

/** Sets the fields of a new expression. */
export function fillComputed(
  this: object,
  name: string,
  operands: readonly unknown[],
  like: Outcome,
  nullable: boolean,
  text: (w: Writer) => string,
): void {
  const made = this as Draft<Computed>;
  made.name = name;
  made.operands = operands;
  made.alias = undefined;
  made.order = ASCENDING;
  made._type = like._type;
  made._column = like._column;
  made._nullable = nullable;
  made._text = text;
}

/** A grouped expression has one value in its group, so `min` of it is the same, and HAVING can see that. */
function writeInHaving(w: Writer, expression: Computed, scope: Scope): string {
  // Aggregates do not nest, and a fragment may hold one.
  if ("over" in expression || expression.name === "sql") w.scope = { ...scope, groupKeys: undefined };
  const text = (expression as Computed)._text(w);
  w.scope = scope;
  return scope.groupKeys!.includes(text) ? `min(${text})` : text;
}

/**
 * PostgreSQL takes `a + $1` in the select list and `a + $2` in GROUP BY for different expressions. So when `text` means
 * what an earlier one did, this unbinds its values and gives the earlier text.
 */
function reuse(w: Writer, repeats: Repeats, text: string, start: number): string {
  const meaning = text.replace(
    /'[^']*'|"[^"]*"|\$(\d+)/g,
    (all, index) => index ? JSON.stringify([w.values[index - 1]], (_, v) => typeof v === "bigint" ? [`${v}`] : v) : all,
  );
  const earlier = repeats[meaning];
  if (earlier === undefined) repeats[meaning] = text;
  else w.values.length = start;
  return earlier ?? text;
}

/** The outcome of a type that no column lends. */
export function ofType(type: BindingType): Outcome {
  return { _type: type };
}

/** A value as an expression, checked and converted as `like`'s, or else typed by what it is. */
export function bound(value: unknown, like: Outcome = ofType(typeOfValue(value))): Computed {
  const kept = snapshot(value);
  const node: Computed = new Computed(
    "value",
    [kept],
    like,
    kept === null,
    (w) => node._bind(w, kept, undefined, true),
  );
  return node;
}

/** A select of one column as an expression. */
export function scalar(select: unknown): Computed {
  const subquery = expectSubquery(select);
  const like = subquery._outputs()[0]!;
  return new Computed("subQuery", [subquery], like, true, (w) => subquery._scalar(w));
}

/** A later operand of the function `name`: an expression as it is, and a plain value bound. */
export function operand(name: string, given: unknown, like?: Outcome): Expression {
  if (given instanceof Expression) return given;
  if (given === undefined) throw unfit(`an operand of ${name}`, "a value or an expression", given);
  return given instanceof Part ? scalar(given) : bound(given, like);
}

/** Whether `expression` is a bound value or a constant, and so the same in every row. */
export function isLiteral(expression: Expression): boolean {
  return expression instanceof Computed && /^(value|constant|stringConstant)$/.test(expression.name);
}

/** Whether any of `expressions` can be null. */
export function anyNullable(expressions: readonly Expression[]): boolean {
  return expressions.some((expression) => expression._nullable);
}

/** Writes `operands` as a function's arguments. */
export function writeArguments(w: Writer, operands: readonly Expression[]): string {
  return operands.map((each) => each._write(w)).join(", ");
}

/** Which of `choices` says how to read a value that may come from any of them. */
export function commonOutcome(choices: readonly Expression[]): Expression {
  return choices.reduce(wider);
}
