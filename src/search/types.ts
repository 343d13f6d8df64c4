/** What the compiler knows of a search: its operators, its JSON form and its facets. */
import type { Expression } from "../core/expression.ts";
import type { Flat } from "../core/tags.ts";
import type { Field, Related, Words } from "./filters.ts";
import type {
  EqualityOperator,
  ListOperator,
  MatchingOperator,
  MembershipOperator,
  OrderingOperator,
} from "./operators.ts";

/**
 * The operators that the type of `E` allows. Text, days and decimals are all strings, and a type handler hides what is
 * stored, so the rest is checked when the search is declared.
 */
export type OperatorOf<E extends Expression> = E extends { readonly labels: readonly string[] } ? EqualityOperator
  : E["_value"] extends infer T ? ([T] extends [readonly unknown[]] ? MembershipOperator
      : [T] extends [boolean] ? EqualityOperator
      : [T] extends [string] ? EqualityOperator | OrderingOperator | MatchingOperator
      : EqualityOperator | OrderingOperator)
  : never;

/** One value of `E` or, if that is an array, one of its items. */
export type ItemOf<E extends Expression> = NonNullable<
  E["_value"] extends readonly (infer Item)[] ? Item : E["_value"]
>;

/** What a form holds where it says nothing. */
export type Blank = "" | null | undefined;

/** How JSON writes a `T`. A string may be a decimal, which a number can stand for. */
export type Written<T> = T extends Date ? Date | string
  : T extends bigint ? bigint | number | string
  : string extends T ? string | number
  : T;

/** One value, or a list of them. */
export type OneOrMore<Value> = Value | Blank | readonly (Value | Blank)[];

/** What `Operator` takes. */
export type OperandFor<Operator, Value> = Operator extends "isNull" ? boolean | Blank
  : Operator extends ListOperator ? OneOrMore<Value>
  : Value | Blank;

/** What `name: v` takes, as `impliedOperator` decides. */
export type ImpliedOperand<Operators, Value, Each = Operators> = [Operators & ("in" | "eq" | "hasAll")] extends [never]
  ? (Each extends unknown ? ([Operators] extends [Each] ? OperandFor<Each, Value> : Blank) : never)
  : OneOrMore<Value>;

/** What a field takes: a value, or values by operator. */
export type FieldInput<Operators, Value> =
  | ImpliedOperand<Operators, Value>
  | { readonly [Operator in Operators & string]?: OperandFor<Operator, Value> };

/** What one filter takes. */
export type FilterInput<F> = F extends Expression ? FieldInput<OperatorOf<F>, Written<ItemOf<F>>>
  : F extends Field<infer E extends Expression, infer Operators, infer Parsed>
    ? FieldInput<Operators, Parsed extends true ? string | number : Written<ItemOf<E>>>
  : F extends Related<infer Children>
    ? Flat<ConditionsInput<Children> & { readonly none?: ConditionsInput<Children> | Blank }> | Blank
  : F extends Words ? string | Blank
  : never;

/** The groups that may stand beside the filters `F`. */
export type GroupsInput<F> = {
  readonly anyOf?: readonly (ConditionsInput<F> | Blank)[] | Blank;
  readonly allOf?: readonly (ConditionsInput<F> | Blank)[] | Blank;
  readonly not?: ConditionsInput<F> | Blank;
};

/** Any of the filters `F`, and groups of them. */
export type ConditionsInput<F> = { readonly [Name in keyof F]?: FilterInput<F[Name]> } & GroupsInput<F>;

/** The JSON form of a search with the filters `F`. */
export type FormInput<F> = Flat<
  ConditionsInput<F> & {
    readonly sort?: string | Blank;
    readonly size?: number | Blank;
    readonly page?: number | Blank;
    readonly after?: string | Blank;
  }
>;

/** The type of the values of a filter that is on one expression, or `never`. */
export type FieldValue<F> = F extends Expression ? F["_value"]
  : F extends Field<infer E extends Expression, unknown, unknown> ? E["_value"]
  : never;

/** The names of those filters of `F` that can be facets. */
export type FacetName<F> = {
  [Name in keyof F]: [FieldValue<F[Name]>] extends [readonly unknown[]] ? never : Name;
}[keyof F];

/** The type of each facet's values. */
export type FacetValues<F, Names extends keyof F> = { [Name in Names]: FieldValue<F[Name]> } & unknown;

/** Refuses filters called `Names`, with a message that says why. */
export type Without<Names extends string> = { readonly [Name in Names]?: "This name is reserved: rename the filter" };
