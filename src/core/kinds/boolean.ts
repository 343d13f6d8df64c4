import { FORM_RULES } from "../form_rules.ts";
import { AS_IT_IS, defineKind, type SqlForm, typedAlone, type ValueType } from "./kind.ts";

/** MySQL's boolean is a small integer, and any but zero is true. */
const ON_MYSQL: SqlForm = {
  key: (number) => `(${number} <> 0)`,
  keyOf: (value: unknown) => value,
  toCommon: (number) => `(${number} <> 0)`,
  compare(operator, value: boolean) {
    if (operator !== "=" && operator !== "<>") return undefined;
    return (subject, bind) => `${subject()} ${value === (operator === "=") ? "<>" : "="} ${bind(false)}`;
  },
};

/** Truth values, as the database itself has them. */
export const BOOLEAN: ValueType = /* @__PURE__ */ defineKind({
  kind: "boolean",
  formRules: FORM_RULES,
  wanted: "a boolean",
  accepts: (value) => typeof value === "boolean",
  sql: { standard: AS_IT_IS, postgres: /* @__PURE__ */ typedAlone("boolean"), mysql: ON_MYSQL },
});
