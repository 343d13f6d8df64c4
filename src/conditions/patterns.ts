import { type Absent, onOne, present, type Rule, type ValueCondition } from "./condition.ts";
import { writeLongPattern } from "./sqlite_patterns.ts";
import { checkText, takingText, writeTextSubject, writeTextValue } from "./text_operands.ts";

/** Makes a condition on a pattern, which fits any text column. */
export type PatternMaker<Drops = never> = <V>(pattern: V) => ValueCondition<Exclude<V, Drops>, Drops, string>;

function pattern<Drops>(not: string, ignoreCase: boolean, whenPresent: boolean): PatternMaker<Drops> {
  const rule: Rule = {
    operator: not + (ignoreCase ? "like ignoring case" : "like"),
    whenPresent,
    write(w, subject, value): string {
      const { id } = w.dialect, ilike = ignoreCase && id === "postgres", fold = ignoreCase && !ilike;
      // Whether an index helps depends on how the pattern starts.
      w.output.needsFreshPlan = true;
      const target = takingText(subject), checked = checkText(w, target, present(subject, value), fold);
      const found = id === "sqlite" && typeof checked === "string" && writeLongPattern(w, target, checked, fold);
      if (found) return not ? `not (${found})` : found;
      const left = writeTextSubject(w, subject, fold ? [checked] : undefined);
      const right = writeTextValue(w, target, checked, fold);
      // SQLite has no escape character unless it is given one.
      return `${left} ${not}${ilike ? "ilike" : "like"} ${right}${id === "sqlite" ? " escape '\\'" : ""}`;
    },
  };
  return (value) => onOne(rule, value) as never;
}

/** `like`, under the database's own case rule. `\` escapes `%`, `_` and itself. */
export const isLike: PatternMaker = /* @__PURE__ */ pattern("", false, false);
/** `not like`. */
export const isNotLike: PatternMaker = /* @__PURE__ */ pattern("not ", false, false);
/** `like`, ignoring case. */
export const isLikeCaseInsensitive: PatternMaker = /* @__PURE__ */ pattern("", true, false);
/** `not like`, ignoring case. */
export const isNotLikeCaseInsensitive: PatternMaker = /* @__PURE__ */ pattern("not ", true, false);

/** `like`, dropped when the pattern is absent. */
export const isLikeWhenPresent: PatternMaker<Absent> = /* @__PURE__ */ pattern("", false, true);
/** `not like`, dropped when the pattern is absent. */
export const isNotLikeWhenPresent: PatternMaker<Absent> = /* @__PURE__ */ pattern("not ", false, true);
/** `like`, ignoring case, dropped when the pattern is absent. */
export const isLikeCaseInsensitiveWhenPresent: PatternMaker<Absent> = /* @__PURE__ */ pattern("", true, true);
/** `not like`, ignoring case, dropped when the pattern is absent. */
export const isNotLikeCaseInsensitiveWhenPresent: PatternMaker<Absent> = /* @__PURE__ */ pattern("not ", true, true);
