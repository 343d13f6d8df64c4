/** An object while its fields are being filled. */
export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

/**
 * Makes `fill` a constructor of the class whose prototype is given. It runs no other, so it must set every field that is read.
 * Through a chain of base classes Bun cannot tell an object's size, and takes twice as long to make it. This is for the
 * few classes that every statement makes.
 */
export function quickConstructor<T, Args extends unknown[]>(
  { prototype }: { prototype: T },
  fill: (this: Draft<NoInfer<T>>, ...args: Args) => void,
): new (...args: Args) => T {
  fill.prototype = prototype;
  return fill as never;
}
