import { bind } from "../core/binding.ts";
import { formOf } from "../core/conversion.ts";
import { ASCENDING, Expression, type KeyRules, wider } from "../core/expression.ts";
import { BOOLEAN } from "../core/kinds/boolean.ts";
import type { Use, ValueType } from "../core/kinds/kind.ts";
import { INSTANT } from "../core/kinds/timestamp.ts";
import { commaList } from "../core/lists.ts";
import { Part, snapshot, unfit } from "../core/part.ts";
import { expectSubquery } from "../core/query.ts";
import type { Tag } from "../core/tags.ts";
import { fillTemplate, type Spellings, type Template, templateFor } from "../core/template.ts";
import { typeOfValue } from "../core/value_type.ts";
import { bindWhole } from "../core/whole_values.ts";
import type { Writer } from "../core/writer.ts";
import { COMPUTED_KEYS } from "./computed_keys.ts";

/** An expression of type `T` with what the compiler knows of it: its key in a row, its tables and if it may be null. */
export type Derived<T, Key, Source = never, Flags = never> = Expression<T> & Tag<Key, Source, Flags>;

/** What a computed expression gives. An expression is one, so a function can borrow its operand's. */
export interface Outcome {
  readonly _type: ValueType;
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
  declare readonly _type: ValueType;
  /** @internal */
  declare readonly _column: Expression | undefined;
  /** @internal */
  declare readonly _nullable: boolean;
  /** @internal */
  declare readonly _text: (w: Writer) => string;
  /** @internal Where it gives the value of one of its operands as it is: those operands. */
  declare _choices?: readonly Expression[];
  /** @internal Where its type says so: the expressions by whose tables alone an outer join can make it null. */
  declare _nullWith?: readonly Expression[];

  /** @internal */
  constructor(name: string, operands: readonly unknown[], like: Outcome, nullable: boolean, text: Computed["_text"]) {
    super();
    this.name = name;
    this.operands = operands;
    this.alias = undefined;
    this.order = ASCENDING;
    this._type = like._type;
    this._column = like._column;
    this._nullable = nullable;
    this._text = text;
  }

  /** @internal */
  get _computed(): boolean {
    return true;
  }

  /** @internal */
  override get _keyRules(): KeyRules {
    return COMPUTED_KEYS;
  }

  /** @internal It is an aggregate, or may hold one that cannot be seen. */
  get _mayAggregate(): boolean {
    return false;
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
    this._type.refuseUse?.(this._label);
    return this._writeOutput(w);
  }

  /** @internal */
  override _writeOutput(w: Writer): string {
    const text = w.group ? w.group(w.deeper(), this) : this._text(w.deeper());
    return formOf(w, this._type).result?.(text) ?? text;
  }
}

/** A value to bind, checked and converted as `like`'s are. */
export class BoundValue extends Computed {
  constructor(value: unknown, like: Outcome, use: Use) {
    const kept = snapshot(value);
    super(
      "value",
      [kept],
      like,
      kept === null,
      (w) => use === "alone" ? bindWhole(w, this, kept, use) : bind(w, this, kept, use),
    );
  }

  override get _isLiteral(): boolean {
    return true;
  }
}

/** The outcome of a type that no column lends. */
export function ofType(type: ValueType): Outcome {
  return { _type: type };
}

/** `type` without its stored form, if it has one. Instants and booleans sort rightly only in their common form. */
export function inCommonForm(type: ValueType): ValueType {
  return type.kind === "timestamp" ? { ...type, ...INSTANT } : type.kind === "boolean" ? { ...type, ...BOOLEAN } : type;
}

/** A value as an expression, checked and converted as `like`'s, or else typed by what it is. */
export function bound(value: unknown, like: Outcome = ofType(typeOfValue(value))): Computed {
  return new BoundValue(value, like, "alone");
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

/** Whether any of `expressions` can be null. */
export function anyNullable(expressions: readonly Expression[]): boolean {
  return expressions.some((expression) => expression._nullable);
}

/** Writes `operands` as a function's arguments. */
export function writeArguments(w: Writer, operands: readonly Expression[]): string {
  return commaList(operands, (each) => each._write(w));
}

/** Which of `choices` says how to read a value that may come from any of them. */
export function commonOutcome(choices: readonly Expression[]): Expression {
  return choices.reduce(wider);
}

/**
 * Makes a call of the function `name`, which each dialect spells in its own way or refuses. It gives values like those
 * of `like`, and null where any operand is null, unless `nullable` says otherwise.
 */
export function spelled(
  name: string,
  operands: readonly Expression[],
  like: Outcome,
  spellings: Spellings,
  nullable: boolean = anyNullable(operands),
): Computed {
  const write = (w: Writer): string => writeTemplate(w, templateFor(w, name, spellings), operands);
  return new Computed(name, operands, like, nullable, write);
}

/** Writes `template` with `operands` in it. */
export function writeTemplate(w: Writer, template: Template, operands: readonly Expression[]): string {
  return fillTemplate(template, operands.length, (at) => operands[at]!._operand(w));
}
