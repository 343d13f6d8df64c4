import type { Writer } from "../core/writer.ts";

/** The values of one run of a statement. */
export interface BoundValues {
  /** The values, in placeholder order. */
  readonly values: unknown[];
  /** The same values by name: `p1`, `row.key` or `records[0].key`. */
  readonly parameters: Record<string, unknown>;
}

/** A statement, ready for any driver. */
export interface Rendered extends BoundValues {
  /** The text, with a placeholder for each value. */
  readonly sql: string;
}

/** For each small number of values, what names them. A literal is made several times faster than key by key. */
const FEW: readonly ((values: unknown[]) => Record<string, unknown>)[] = [
  () => ({}),
  (v) => ({ p1: v[0] }),
  (v) => ({ p1: v[0], p2: v[1] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2], p4: v[3] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2], p4: v[3], p5: v[4] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2], p4: v[3], p5: v[4], p6: v[5] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2], p4: v[3], p5: v[4], p6: v[5], p7: v[6] }),
  (v) => ({ p1: v[0], p2: v[1], p3: v[2], p4: v[3], p5: v[4], p6: v[5], p7: v[6], p8: v[7] }),
];

function byName(values: readonly unknown[], names: readonly string[] | undefined): Record<string, unknown> {
  let numbered = 0;
  return Object.fromEntries(values.map((value, i) => [names?.[i] ?? "p" + ++numbered, value]));
}

const NAME_THEM = /* @__PURE__ */ Symbol();

// All results share one getter. V8 would keep a getter of their own, and all that it holds, until a full collection.
const WHEN_READ: PropertyDescriptor = {
  enumerable: true,
  get(this: { [NAME_THEM]: () => unknown }): unknown {
    return this[NAME_THEM]();
  },
};

/** The result of the render that wrote `sql`. */
export function finish(sql: string, { values, names }: Writer): Rendered {
  if (names || values.length >= FEW.length) return finishLazily(sql, values, names);
  return { sql, values, parameters: FEW[values.length]!(values) };
}

function finishLazily(sql: string, values: unknown[], names: Writer["names"]): Rendered {
  let parameters: unknown;
  const value = (): unknown => parameters ??= byName(values, names?.());
  return Object.defineProperties({ sql, values }, { parameters: WHEN_READ, [NAME_THEM]: { value } }) as Rendered;
}
