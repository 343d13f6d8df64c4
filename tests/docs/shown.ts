/** The assertions that programs.ts writes into an example, for what the page shows beside it. */
import { deepStrictEqual, match, ok } from "node:assert";
import * as library from "../../mod.ts";

export type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** The compiler makes this assertion. */
export function type<_Holds extends true>(): void {}

export function value(actual: unknown, expected: unknown): void {
  deepStrictEqual(actual, expected);
}

export function text(actual: string, expected: string): void {
  deepStrictEqual(actual.trim(), expected.trim());
}

/** `expected` may break a line wherever the SQL has a space, and inside parentheses. */
export function sql(statement: unknown, expected: string, strategy?: keyof typeof library, values?: unknown[]): void {
  const rendered = strategy
    ? (statement as library.Select).render(library[strategy] as library.Strategy)
    : statement as library.Rendered;
  const oneLine = (text: string) => text.replace(/(?<=\()\n\s*|\n\s*(?=\))/g, "").replace(/\n\s*/g, " ");
  deepStrictEqual(oneLine(rendered.sql), oneLine(expected));
  if (values) deepStrictEqual(rendered.values, values);
}

/** `expected` is an error's name and, after a colon, its message, in which `…` stands for any text. */
export async function error(run: () => Promise<void>, expected: string): Promise<void> {
  const thrown: Error | undefined = await run().then(() => undefined, (error) => error);
  ok(thrown, `Nothing threw ${expected}`);
  const literal = expected.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*");
  match(`${thrown.name}: ${thrown.message}`, RegExp(`^${literal}${expected.includes(":") ? "$" : ":"}`, "s"));
}
