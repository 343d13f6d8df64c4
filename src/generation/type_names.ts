/** Each maker, and the whole names of the types that it reads without loss. The first that fits is taken. */
const TYPE_NAMES: Readonly<Record<string, string>> = {
  boolean: "bool(ean)?|(tinyint|bit)\\(1\\)$",
  bigint: "(unsigned )?big ?int(eger)?|int8",
  integer: "(unsigned )?(tiny|small|medium)?int(eger|2|4)?|year",
  real: "real|float[48]?|double",
  decimal: "decimal|numeric",
  text: "(tiny|medium|long|ci|n)?text|(varying |native |n|bp)?(var)?char(acter|2)?|clob|name|uuid|enum|set",
  date: "date",
  timestamp: "datetime|timestamp(tz)?",
  json: "jsonb?",
  blob: "(tiny|medium|long)?blob|(var)?binary|bytea",
};

/** The maker for a type of any of the databases. A size or more words may follow its name. */
export function makerOf(type: string): string {
  return Object.keys(TYPE_NAMES).find((maker) => RegExp(`^(${TYPE_NAMES[maker]})($|[ (])`, "i").test(type)) ?? "column";
}

/** Whether generated source may import `name`. */
export function isImport(name: string): boolean {
  return Object.hasOwn(TYPE_NAMES, name) || name === "column" || name === "table";
}
