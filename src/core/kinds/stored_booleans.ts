import { InvalidSqlError } from "../errors.ts";
import { enclose } from "../spelling.ts";
import { parseSqlType } from "../sql_type.ts";
import { isText } from "../well_formed.ts";
import { BOOLEAN } from "./boolean.ts";
import type { Declaration, SqlForm, ValueType } from "./kind.ts";

type Mark = string | number;

/** Whether `mark` can be written as a literal that means the same in every database and mode. */
function isMark(mark: unknown): mark is Mark {
  return Number.isSafeInteger(mark) || isText(mark) && !/[\\?]/.test(mark) && !mark.includes("\0");
}

function literal(mark: Mark): string {
  return typeof mark === "string" ? enclose("'", mark) : `${mark}`;
}

/** The form that stores `yes` and `no`. `spell` writes either as a result that the column can be given. */
function marked(yes: Mark, no: Mark, spell: (mark: Mark) => string = literal): SqlForm {
  const encode = (value: boolean): Mark => value ? yes : no;
  const toCommon = (stored: string): string =>
    `case ${stored} when ${literal(yes)} then true when ${literal(no)} then false end`;
  return {
    name: `${literal(yes)} or ${literal(no)}`,
    encode,
    toCommon,
    fromCommon: (truth) => `case ${truth} when true then ${spell(yes)} when false then ${spell(no)} end`,
    // False comes before true, however the marks sort.
    compare: (operator, value: boolean) =>
      operator === "=" || operator === "<>"
        ? undefined
        : (subject, bind) =>
          `case ${subject()} when ${literal(yes)} then 1 when ${literal(no)} then 0 end ${operator} ${bind(+value)}`,
  };
}

/** The type of a `boolean` column that is declared so. */
export function booleanType(declaration: Declaration): ValueType {
  const { storedAs, sqlType } = declaration, plain = { ...BOOLEAN, ...declaration, declared: booleanType };
  if (!storedAs) {
    if (!sqlType || parseSqlType(sqlType).word !== "bit") return plain;
    return { ...plain, sql: { ...BOOLEAN.sql, postgres: marked("1", "0", (mark) => `B'${mark}'`) } };
  }
  const [yes, no] = storedAs;
  if (storedAs.length !== 2 || !isMark(yes) || !isMark(no) || `${yes}` === `${no}`) {
    throw new InvalidSqlError(
      'Cannot store a boolean so: give two different whole numbers or texts without \\ or ?, as in storedAs("Y", "N")',
    );
  }
  const truths = new Map([[`${yes}`, true], [`${no}`, false]]);
  return {
    ...plain,
    sql: { standard: marked(yes, no) },
    // A char(n) column pads what it holds.
    decoder: () => (cell) =>
      typeof cell === "boolean" ? cell : truths.get(`${cell}`) ?? truths.get(`${cell}`.trimEnd()),
  };
}
