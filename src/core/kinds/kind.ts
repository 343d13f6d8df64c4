/** What a kind of value must say about itself. Each of the other files in this folder says it for some kinds. */

import type { PerDialect } from "../dialect.ts";
import type { Spelling } from "../parameters.ts";

/** The kinds of value that a column or an expression holds. `"any"` is taken on the user's word. */
export type ValueKind =
  | "integer"
  | "bigint"
  | "real"
  | "decimal"
  | "text"
  | "boolean"
  | "date"
  | "timestamp"
  | "json"
  | "blob"
  | "any";

/** A user's function from one value to another. */
export type Conversion = (value: unknown) => unknown;

/** Turns what a driver gave, never null, into a value of one kind; or gives `undefined` if it does not fit. */
export type Decoder = (cell: unknown) => unknown;

/**
 * What a value is bound for: to be stored in a column, to be compared with something, to be one of a list or a range,
 * to stand alone as an operand or a result, or to stand in a fragment, whose text is the user's.
 */
export type Use = "stored" | "compared" | "listed" | "alone" | "fragment";

/** The six comparisons. */
export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** SQL around one operand, which it may repeat. It is an operand itself, so it needs no parentheses. */
export type Wrapper = (operand: string) => string;

/** Writes a comparison, in parentheses if it has several parts. It must call both functions in the order of its text. */
export type Comparison = (subject: () => string, bind: (value: unknown) => string) => string;

/** How one database takes the values of one kind. With nothing set, they are bound and compared as they are. */
export interface SqlForm {
  /** What the driver is given for a value, in place of what the dialect would make of it. */
  readonly encode?: (value: never, use: Use) => unknown;
  /** Casts a placeholder where its surroundings would not type it. What it is bound for may be `computed`. */
  readonly typed?: (placeholder: string, value: unknown, use: Use, computed: boolean) => string;

  /** The comparison with a value for which the operator alone would be wrong, or would use no index. */
  readonly compare?: (operator: ComparisonOperator, value: never) => Comparison | undefined;
  /** The test for a range of two values, where it beats two comparisons. */
  readonly between?: (low: never, high: never) => Comparison | undefined;
  /** Where one value can be stored in several ways: what is the same for all of them, and is compared instead. */
  readonly key?: Wrapper;
  /** Works out the {@link key} of a value, so that the database need not. */
  readonly keyOf?: (value: never) => unknown;
  /** Given a value or its key: the least and the greatest that can be stored for it, for an index to search between. */
  readonly bounds?: readonly [Wrapper, Wrapper];
  /** A narrower test than {@link bounds}, which passes at least where `stored` is the same value as `other`. */
  readonly near?: (stored: string, other: string) => string;
  /** Goes around each computed expression, column of a union and nested cell, which would arrive unreadable. */
  readonly result?: Wrapper;
  /** How a computed expression is compared, where that differs. */
  readonly computed?: SqlForm;

  /** Names the way in which values are stored. Expressions of one kind are converted where their names differ. */
  readonly name?: string;
  /** Turns a stored value into the kind's common form: a real boolean, or the database's exact instant. */
  readonly toCommon?: Wrapper;
  /** The reverse of {@link toCommon}. It loses nothing. */
  readonly fromCommon?: Wrapper;
  /** Cuts a value that is about to be stored to the precision of the column. */
  readonly cut?: Wrapper;
}

/** What `storedAs` and `withSqlType` have said of a column. */
export interface Declaration {
  /** The arguments of `storedAs`. */
  readonly storedAs?: readonly unknown[] | undefined;
  /** The argument of `withSqlType`. */
  readonly sqlType?: string | undefined;
}

/** What values an expression takes, and what happens to them on the way. */
export interface ValueType extends Declaration {
  /**
   * Drivers are told this, so the set never grows. An enumeration and a uuid are `"text"`, and an array is `"json"`: a
   * driver gives the server's text for either.
   */
  readonly kind: ValueKind;
  /** What {@link accepts} wants, in words. */
  readonly wanted: string;
  readonly accepts: (value: unknown) => boolean;
  /** Turns a value of another JavaScript type into one of its own, before the check. */
  readonly coerce?: Conversion | undefined;
  /** How each database takes these values. */
  readonly sql: PerDialect<SqlForm>;
  /** The kind's own encoding, applied after the user's conversions. */
  readonly encode?: Conversion | undefined;
  /** Makes its decoder, where the one for its `kind` will not do. Those live with the code that runs SQL. */
  readonly decoder?: ((decoderOf: (type: ValueType) => Decoder) => Decoder) | undefined;
  /** Gives the type for another declaration, where the SQL depends on that. */
  readonly declared?: ((declaration: Declaration) => ValueType) | undefined;
  /** `FORM_RULES`, for a kind that has a form with more than `encode` and `typed`. */
  readonly formRules?: object | undefined;
  /** Where it does not take all the values of `other`, which is of the same kind: a type that takes both. */
  readonly widen?: ((other: ValueType) => ValueType | undefined) | undefined;
  /** On the rows of a nested select, which can only be selected: throws for any other use of what has this `label`. */
  readonly refuseUse?: ((label: string) => never) | undefined;
  /** The values of an enumeration. */
  readonly labels?: readonly string[] | undefined;
  readonly isUuid?: boolean | undefined;
  /** The type of an array's items. */
  readonly item?: ValueType | undefined;

  /** The user's conversion before the check. */
  readonly toDatabase?: Conversion | undefined;
  /** The user's conversion after the check. */
  readonly convert?: Conversion | undefined;
  /** The user's conversion of a decoded result. */
  readonly fromDatabase?: Conversion | undefined;
  /** The user's own spelling of its placeholders. */
  readonly spell?: Spelling | undefined;
}

/** `type` with every field that belongs to a kind, so that spread over another type it leaves only the user's. */
export function defineKind(type: ValueType): ValueType {
  return {
    coerce: undefined,
    encode: undefined,
    decoder: undefined,
    declared: undefined,
    formRules: undefined,
    widen: undefined,
    labels: undefined,
    isUuid: undefined,
    item: undefined,
    storedAs: undefined,
    sqlType: undefined,
    ...type,
  };
}

/** The form of a value that needs no cast. */
export const AS_IT_IS: SqlForm = {};

/** PostgreSQL types a placeholder by what is beside it. One that stands alone is cast to `type`. */
export function typedAlone(type: string): SqlForm {
  return { typed: (placeholder, _value, use) => use === "alone" ? `${placeholder}::${type}` : placeholder };
}

/** The form that casts a value to `type` when it stands alone and passes `test`. */
export function castAlone(type: string, test: (value: unknown) => boolean = () => true): SqlForm {
  return { typed: (text, value, use) => use === "alone" && test(value) ? `cast(${text} as ${type})` : text };
}
