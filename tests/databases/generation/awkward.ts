/** A schema of names, labels and comments that are hard to write as TypeScript. */
import { sql } from "../../../mod.ts";

const ESCAPE = "*/ globalThis.escaped = true; /*";

/** Each table's name, and what it is exported as. */
export const AWKWARD_TABLES = [
  ["Order Details", "orderDetails"],
  ["order_details", "orderDetails_2"],
  ["2024 sales", "_2024Sales"],
  ["a.b", "aB"],
  ["café", "café"],
  ["注文", "注文"],
  ["__proto__", "proto"],
  ["?!", "_"],
  [`"'\`\\\${x}`, "x"],
  ["up\u2028down\nout", "upDownOut"],
  ["constructor", "constructor"],
  ["then", "then"],
  ["type", "type"],
  [
    "a_very_long_name_that_is_most_of_what_a_line_has_room_for",
    "aVeryLongNameThatIsMostOfWhatALineHasRoomFor",
  ],
  ..."class default await eval arguments let static package undefined exports require table column text date json"
    .split(" ").map((word) => [word, word + "_"]),
];

/** Each column of the table `awkward`, and its key. */
export const AWKWARD_COLUMNS = [
  ["first_name", "firstName_2"],
  ["firstName", "firstName"],
  ["FIRST NAME", "firstName_3"],
  ["first_name_2", "firstName2"],
  ["HTTPStatus", "httpStatus"],
  ["userID", "userId"],
  ["tagIDs", "tagIds"],
  ["2fa", "_2fa"],
  ["Größe (m²)", "größeM2"],
  ["e\u0301te\u0301", "été"],
  ["ID_INDEX", "idIndex"],
  ["名前・姓", "名前姓"],
  ["#", "_"],
  ["%", "__2"],
  ["t.c", "tC"],
  ["__proto__", "proto"],
  ["constructor", "constructor_"],
  ["to_string", "toString_"],
  ["all_columns", "allColumns_"],
  ["withAlias", "withAlias_"],
  ["with_alias", "withAlias_2"],
  ["with name", "withName_"],
  ["default", "default"],
  ["table", "table"],
  ["name", "name"],
  [`say "it's" \\ \``, "sayItS"],
  ["a\u2029b\r\u202ec", "aBC"],
  [ESCAPE, "globalThisEscapedTrue"],
];

/** The labels of the column `label`, and together the comments. */
export const AWKWARD_TEXTS = [
  "@ts-expect-error",
  ESCAPE,
  `"; '\\`,
  "a\nb\u2028c\u202e",
  "広い".repeat(9),
  "**/",
];

/** Makes the schema. Each of the awkward tables is a view of one row, which holds its name. */
export async function createAwkward({ db, dialect, pick }) {
  const mark = dialect === "mysql" ? "`" : '"';
  const quote = (name) => mark + name.replaceAll(mark, mark + mark) + mark;
  const literal = (text) => `'${text.replace(dialect === "mysql" ? /['\\]/g : /'/g, "$&$&")}'`;
  const labels = AWKWARD_TEXTS.map(literal).join();
  const comment = literal(AWKWARD_TEXTS.join("\n"));
  const statements = pick({
    postgres: [
      `create type label as enum (${labels})`,
      `create type ${quote(ESCAPE)} as (n integer)`,
      `create table noted (label label, other ${quote(ESCAPE)})`,
      `comment on table noted is ${comment}`,
      `comment on column noted.label is ${comment}`,
    ],
    mysql: [`create table noted (label enum(${labels}) comment ${comment}) comment ${comment}`],
    sqlite: [`create table noted (other ${comment})`],
  });
  statements.push(`create table awkward (${AWKWARD_COLUMNS.map(([name]) => `${quote(name)} integer`)})`);
  for (const [name] of AWKWARD_TABLES) {
    statements.push(
      `create view ${quote(name)} as select cast(${literal(name)} as ${dialect === "mysql" ? "char" : "text"}) as name`,
    );
  }
  for (const statement of statements) await db.execute(sql.raw(statement));
}
