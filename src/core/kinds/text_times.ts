/** Instants that are stored as text in a declared spelling. */

import type { PerDialect } from "../dialect.ts";
import { exactIso } from "../microseconds.ts";
import { microsecondClock } from "../spelling.ts";
import type { SqlForm } from "./kind.ts";
import { sqliteInstant, utcText } from "./sqlite_times.ts";

/** Text with no zone is in UTC, whatever the session's zone is. The server would round a seventh digit. */
function postgresInstant(stored: string): string {
  const text = `regexp_replace(${stored}::text, '(?<=[.][0-9]{6})[0-9]+', '')`;
  const inUtc = `${text}::timestamp at time zone 'UTC'`;
  return `case when ${stored}::text ~ ':.*[Z+-]' then ${text}::timestamptz else ${inUtc} end`;
}

/** MariaDB reads no zone, so the offset is taken apart. As a number, +02:30 is 23000. */
function mysqlInstant(text: string): string {
  const clock = `regexp_substr(replace(${text}, 'T', ' '), '^.{10}( [0-9:]+([.][0-9]{1,6}){0,1}){0,1}')`;
  const zone = `coalesce(regexp_substr(substr(${text}, 17), '[+-].*'), '')`;
  const offset = `cast(rpad(replace(${zone}, ':', ''), 7, '0') as signed)`;
  return `(cast(${clock} as datetime(6)) - interval time_to_sec(${offset}) second)`;
}

/** One way to write an instant. */
interface Spelling {
  readonly name: string;
  readonly encode: (date: Date) => string;
  /** Turns the text of {@link microsecondClock} into this spelling, with the dialect's way to join two texts. */
  readonly respell: (clock: string, join: (left: string, right: string) => string) => string;
}

const ISO: Spelling = {
  name: "iso",
  encode: exactIso,
  respell: (clock, join) => `replace(${join(`replace(${clock}, ' ', 'T')`, "'Z'")}, '000Z', 'Z')`,
};

const SQL_MICROSECONDS: Spelling = { name: "sqlMicroseconds", encode: microsecondClock, respell: (clock) => clock };

function textForms({ name, encode, respell }: Spelling): Required<Omit<PerDialect<SqlForm>, "plain">> {
  const joined = (left: string, right: string): string => `${left} || ${right}`;
  return {
    standard: { name, encode },
    postgres: {
      name,
      encode,
      key: postgresInstant,
      keyOf: exactIso,
      toCommon: postgresInstant,
      fromCommon: (instant) => respell(`to_char(${instant} at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS.US')`, joined),
    },
    mysql: {
      name,
      encode,
      key: mysqlInstant,
      keyOf: microsecondClock,
      toCommon: mysqlInstant,
      fromCommon: (instant) =>
        respell(`date_format(${instant}, '%Y-%m-%d %H:%i:%s.%f')`, (left, right) => `concat(${left}, ${right})`),
    },
    sqlite: utcText({ name, encode, fromCommon: (instant) => respell(instant, joined) }),
  };
}

/** As `toISOString` writes, with six digits where the time has them. */
export function isoForms(): PerDialect<SqlForm> {
  return textForms(ISO);
}

/** With a space, six digits and no zone. */
export function sqlMicrosecondForms(): PerDialect<SqlForm> {
  return textForms(SQL_MICROSECONDS);
}

/** Text in any zone, which no range of an index holds. It is written as ISO text in UTC. */
export function anyOffsetForms(): PerDialect<SqlForm> {
  const forms = textForms({ ...ISO, name: "anyOffset" }), sqlite = forms.sqlite.computed;
  return { ...forms, sqlite: { ...sqlite, key: sqliteInstant, keyOf: microsecondClock } };
}
