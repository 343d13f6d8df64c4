/** The names of parameters, which come in parts: `anyOf.0.length.lt` or `anyOf[0][length][lt]`. */

/** Splits a name at its dots and brackets. A malformed piece stays whole, to be reported as an unknown name. */
export function splitName(name: string): string[] {
  const dotted = name.replace(
    /\[([^[\]]*)\](?=$|[.[])/g,
    (_, inside: string, at: number) => (at ? "." : "") + (inside || "[]"),
  );
  return dotted.split(".");
}

/** Whether a part of a name is a position in a list, as in `name[0]` and `name[]`. */
export function isPosition(part: string): boolean {
  return part === "[]" || /^\d+$/.test(part);
}

/** Whether `name` can be one part of a parameter's name, and cannot be taken for a position in a list. */
export function isPlainName(name: string): boolean {
  return /^[\p{L}_$][\p{L}\p{M}\p{N}_$-]*$/u.test(name) && name !== "__proto__";
}

/** The names that open a group, wherever filters may stand. */
export const GROUPS = ["anyOf", "allOf", "not"] as const;

/** The parameters that choose the order and the page. */
export const CONTROLS = ["sort", "size", "page", "after"] as const;

/** One of {@link CONTROLS}. */
export type Control = typeof CONTROLS[number];
