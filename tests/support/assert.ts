/**
 * The part of `@std/assert` that the tests use, over `node:assert`, for runtimes and machines that cannot reach JSR.
 * `deno task test:std` runs the tests against the real one, so nothing may be added here that it lacks.
 */
import strict from "node:assert/strict";

// deno-lint-ignore no-explicit-any
type ErrorClass<E extends Error> = abstract new (...args: any[]) => E;

export function fail(message?: string): never {
  return strict.fail(message ?? "Failed assertion");
}

export function assert(value: unknown, message?: string): asserts value {
  if (!value) fail(message ?? `Expected a truthy value, but got ${value}`);
}

export function assertFalse(value: unknown, message?: string): void {
  if (value) fail(message ?? `Expected a falsy value, but got ${value}`);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  try {
    strict.deepEqual(actual, expected);
  } catch (error) {
    if (message) (error as Error).message = `${message}\n${(error as Error).message}`;
    throw error;
  }
}

export function assertNotEquals<T>(actual: T, expected: T, message?: string): void {
  strict.notDeepEqual(actual, expected, ...message ? [message] : []);
}

export function assertStrictEquals<T>(actual: unknown, expected: T, message?: string): asserts actual is T {
  strict.equal(actual, expected, ...message ? [message] : []);
}

export function assertInstanceOf<T>(value: unknown, type: abstract new (...args: never[]) => T): asserts value is T {
  assert(value instanceof type, `Expected an instance of ${type.name}, but got ${(value as Error)?.stack ?? value}`);
}

export function assertStringIncludes(actual: string, expected: string, message?: string): void {
  assert(actual.includes(expected), message ?? `Expected "${actual}" to include "${expected}"`);
}

export function assertMatch(actual: string, expected: RegExp, message?: string): void {
  assert(expected.test(actual), message ?? `Expected "${actual}" to match ${expected}`);
}

export function assertNotMatch(actual: string, expected: RegExp, message?: string): void {
  assert(!expected.test(actual), message ?? `Expected "${actual}" not to match ${expected}`);
}

export function assertLessOrEqual<T>(actual: T, expected: T, message?: string): void {
  assert(actual <= expected, message ?? `Expected ${actual} to be at most ${expected}`);
}

export function assertGreater<T>(actual: T, expected: T, message?: string): void {
  assert(actual > expected, message ?? `Expected ${actual} to be more than ${expected}`);
}

function checked<E extends Error>(error: unknown, type?: ErrorClass<E>, includes?: string): E {
  if (type) assertInstanceOf(error, type);
  if (includes) assertStringIncludes((error as Error).message, includes);
  return error as E;
}

export function assertThrows<E extends Error>(fn: () => unknown, type?: ErrorClass<E>, includes?: string): E {
  try {
    fn();
  } catch (error) {
    return checked(error, type, includes);
  }
  fail("Expected the function to throw");
}

/** As in the real one, a function that throws before it has given a promise fails the assertion. */
export async function assertRejects<E extends Error>(
  fn: () => PromiseLike<unknown>,
  type?: ErrorClass<E>,
  includes?: string,
): Promise<E> {
  const promise = fn();
  try {
    await promise;
  } catch (error) {
    return checked(error, type, includes);
  }
  fail("Expected the function to reject");
}
