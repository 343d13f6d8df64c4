/** Version 1 of Standard Schema, by which frameworks run a validator that they do not know. */
import { InvalidValueError, type Issue, LimitExceededError } from "../core/errors.ts";

/** What a Standard Schema holds under `~standard`. */
export interface StandardProperties<Input, Output> {
  /** The version of the standard. */
  readonly version: 1;
  /** This library's name. */
  readonly vendor: string;
  /** As `parse`, but it returns what is wrong with the input rather than throw it. */
  readonly validate: (
    input: unknown,
  ) => { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };
  /** For the compiler only. */
  readonly types?: { readonly input: Input; readonly output: Output } | undefined;
}

/** Makes a Standard Schema's properties from a function that throws. */
export function standardProperties<Input, Output>(
  parse: (input: unknown) => Output,
): StandardProperties<Input, Output> {
  return {
    version: 1,
    vendor: "@dynamic-sql/core",
    validate(input) {
      try {
        return { value: parse(input) };
      } catch (error) {
        if (error instanceof InvalidValueError && error.issues) return { issues: error.issues };
        if (error instanceof LimitExceededError) return { issues: [{ path: [], message: error.message }] };
        throw error;
      }
    },
  };
}
