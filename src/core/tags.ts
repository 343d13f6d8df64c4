/**
 * What the compiler knows of a column or expression beyond its value's type: its key in a row, the tables that it comes
 * from, and its flags (`"null"`, `"key"`, `"optional"`). None of it exists at run time.
 */
export interface Tag<out Key = string, out Source = string, out Flags = string> {
  /** @internal */
  readonly _key: Key;
  /** @internal */
  readonly _source: Source;
  /** @internal */
  readonly _flags: Flags;
}

/** Anything with a tag and a value type. */
export interface Typed<out T = unknown> extends Tag {
  /** @internal */
  readonly _value: T;
}

/** `E` without its tag, which leaves a subclass as it was. */
export type Untagged<E extends Tag> = E extends infer Bare & Tag<E["_key"], E["_source"], E["_flags"]> ? Bare : E;

/** The flags that were declared on a column: none, when it has no tag yet. */
export type Declared<E extends Tag> = string extends E["_flags"] ? never : E["_flags"];

/** `E` with one more flag. */
export type Flagged<E extends Tag, Flag> = Untagged<E> & Tag<E["_key"], E["_source"], Declared<E> | Flag>;

/** `"null"` if any of `E` is a nullable expression. */
export type NullFlag<E> = E extends Tag ? "null" & E["_flags"] : E extends null ? "null" : never;

/** The tables that any of `E` comes from. */
export type SourceOf<E> = E extends Tag ? E["_source"] : never;

/** What `E` reads as in a row, when the tables `Outer` are on the far side of an outer join. */
export type ValueOf<E extends Typed, Outer = never> = "null" extends E["_flags"] ? E["_value"] | null
  : [E["_source"] & Outer] extends [never] ? E["_value"]
  : E["_value"] | null;

/** `T` without its literals and brands, which is what the database compares. */
export type Base<T> = T extends string ? string
  : T extends number ? number
  : T extends boolean ? boolean
  : T extends bigint ? bigint
  : T;

/** Any value. As a constraint, it makes the compiler keep a literal's type. */
export type Literal = string | number | bigint | boolean | NonNullable<unknown> | null | undefined;

/** A `V`. As a parameter's type, it makes the compiler keep the type of each item of an array, which a tuple needs. */
export type ItemByItem<V> = V | readonly [never];

/** `T` as one flat object type, which is how editors then show it. */
export type Flat<T> = { [K in keyof T]: T[K] } & unknown;

/** Whether `T` is a union of several types. */
export type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;
