/** An object while its fields are being filled. */
export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

/** The members of `T` that an instance holds itself: not its methods, nor the getters and phantom types in `Others`. */
export type FieldsOf<T, Others = never> = {
  [Key in keyof T as Key extends Others | symbol | "_description" ? never : T[Key] extends Method ? never : Key]:
    T[Key];
};

type Method = (...given: never[]) => unknown;

/**
 * Makes `fields`, a class with no base, construct instances of `type`. Through a chain of base classes Bun takes twice as
 * long to make an object, so this is for the few classes that every statement makes. `fields` implements
 * {@link FieldsOf}, so that a field which it forgets does not compile.
 */
export function quickConstructor<T, Own extends object, Args extends unknown[]>(
  type: { prototype: T },
  fields: new (...args: Args) => Own,
): new (...args: Args) => T & Own {
  Object.setPrototypeOf(fields.prototype, type.prototype as object).constructor = type;
  return fields as never;
}
