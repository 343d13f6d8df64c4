import { InvalidSqlError } from "../core/errors.ts";
import type { ParameterRole } from "../core/parameters.ts";
import { PLAIN } from "./plain_dialect.ts";
import { makeStrategy, type Parameter, type Strategy } from "./strategy.ts";

/** Record keys and hints go into the text as they are, so each must be a Java name. */
function javaName(name: string): string {
  if (/^[\p{L}\p{M}\d_$]+(\[\d*\])?(\.[\p{L}\p{M}\d_$]+)*$/u.test(name)) return name;
  throw new InvalidSqlError(`Cannot write "${name}" in a placeholder: use letters, digits and underscores`);
}

function hint(label: string, name: string | undefined): string {
  return name === undefined ? "" : `,${label}=${javaName(name)}`;
}

function spellMyBatis({ name, role, column }: Parameter): string {
  const hints = hint("jdbcType", column?.jdbcType) + hint("javaType", column?.javaType) +
    hint("typeHandler", column?.typeHandlerName);
  return `#{${role === "record" ? "" : "parameters."}${javaName(name)}${hints}}`;
}

function spellBatchPaging(role: ParameterRole): string {
  return role === "offset" ? "#{_skiprows}" : "#{_pagesize}";
}

/** Plain SQL with MyBatis placeholders, such as `#{parameters.p1,jdbcType=INTEGER}`. */
export const mybatis3Strategy: Strategy = /* @__PURE__ */ makeStrategy(PLAIN, {}, { spell: spellMyBatis });

/** Plain SQL with Spring's named placeholders, such as `:p1`. */
export const springStrategy: Strategy = /* @__PURE__ */ makeStrategy(PLAIN, {}, {
  spell: ({ name }: Parameter) => ":" + javaName(name),
});

/** As `mybatis3Strategy`, but a limit is `#{_pagesize}` and an offset `#{_skiprows}`, which Spring Batch supplies. */
export const springBatchPagingStrategy: Strategy = /* @__PURE__ */ makeStrategy(
  PLAIN,
  {},
  {
    spell: (parameter: Parameter) =>
      parameter.role === "value" || parameter.role === "record"
        ? spellMyBatis(parameter)
        : spellBatchPaging(parameter.role),
    unboundPaging: spellBatchPaging,
  },
);

/** Plain SQL with `?` placeholders. */
export const jdbcStrategy: Strategy = /* @__PURE__ */ makeStrategy(PLAIN, {});
