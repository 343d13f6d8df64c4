import type { Expression } from "../core/expression.ts";
import { phrase } from "../core/phrase.ts";
import type { Writer } from "../core/writer.ts";
import { type Absent, onOne, present, type Rule, type ValueCondition } from "./condition.ts";
import { writeTextSubject, writeTextValue } from "./text_operands.ts";

/** Makes a condition on a pattern, which fits any text column. */
export type PatternMaker<Drops = never> = <V>(pattern: V) => ValueCondition<Exclude<V, Drops>, Drops, string>;

function pattern<Drops>(not: string, ignoreCase: boolean, whenPresent: boolean): PatternMaker<Drops> {
  const folds = (w: Writer): boolean => ignoreCase && !w.dialect.hasIlike;
  const left = phrase((w, subject: Expression) =>
    `${writeTextSubject(w, subject, folds(w))} ${not}${ignoreCase && !folds(w) ? "ilike" : "like"} `
  );
  const rule: Rule = {
    operator: not + (ignoreCase ? "like ignoring case" : "like"),
    whenPresent,
    write(w, subject, value): string {
      const { likeEscape } = w.dialect, fold = folds(w);
      const text = !fold && typeof value === "string" && subject._sayBound?.(w, left, value) ||
        subject._say(w, left) + writeTextValue(w, subject, present(subject, value), fold);
      return likeEscape ? text + likeEscape : text;
    },
  };
  return (value) => onOne(rule, value) as never;
}

/** `like`, under the database's own case rule. `\` escapes `%`, `_` and itself. */
export const isLike: PatternMaker = /* @__PURE__ */ pattern("", false, false);
/** `not like`. */
export const isNotLike: PatternMaker = /* @__PURE__ */ pattern("not ", false, false);
/** `like`, ignoring case. SQLite folds only ASCII letters. */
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
