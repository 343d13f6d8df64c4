import {
  abs,
  add,
  array,
  arrayAgg,
  boolean,
  constant,
  count,
  countFrom,
  date,
  dateAdd,
  dateDiff,
  datePart,
  dateTrunc,
  defineFunction,
  divide,
  enumeration,
  firstValue,
  floor,
  greatest,
  hasAll,
  hasAllWhenPresent,
  hasAny,
  hasKey,
  integer,
  isEqualTo,
  isGreaterThan,
  isIn,
  isLessThan,
  isLike,
  isNotIn,
  isNull,
  json,
  jsonGet,
  jsonRemove,
  jsonSet,
  jsonValue,
  lastValue,
  least,
  length,
  multiply,
  now,
  ntile,
  nullIf,
  rank,
  real,
  replace,
  round,
  select,
  stringAgg,
  subtract,
  sum,
  table,
  timestamp,
  trim,
  tuple,
  update,
  whether,
} from "../../mod.ts";
import { author, book, type Genre } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

interface Facts {
  size: { width: number; unit?: "cm" | "in" };
  tags: string[];
  extra: Record<string, boolean>;
}

const event = table("event", {
  at: timestamp(),
  ended: timestamp().nullable(),
  day: date(),
  facts: json<Facts>(),
  loose: json().nullable(),
  genres: array(enumeration(["crime", "poetry"])),
  scores: array(integer().nullable()),
});

typeChecks("time functions keep the kind, and are null when an operand is", ({ rowOf }) => {
  rowOf(
    select(
      now(),
      dateAdd(event.day, 1, "month"),
      dateTrunc(event.ended, "quarter"),
      datePart(event.at, "hour"),
      dateDiff(event.at, event.ended, "day"),
      dateAdd(event.at, author.born, "day").as("moved"),
      dateDiff(event.day, "2024-01-01", "week").as("weeks"),
    ).from(event),
  ).is<
    {
      now: Date;
      dateAdd: string;
      dateTrunc: Date | null;
      datePart: number;
      dateDiff: number | null;
      moved: Date | null;
      weeks: number;
    }
  >();
  // @ts-expect-error: a date has no hours
  dateAdd(event.day, 1, "hour");
  // @ts-expect-error: months differ in length
  dateDiff(event.at, now(), "month");
  // @ts-expect-error: a number is no time
  datePart(book.pages, "day");
});

typeChecks("a path is checked against the document's type", ({ rowOf, some }) => {
  rowOf(
    select(
      jsonGet(event.facts, ["size"]),
      jsonGet(event.facts, ["size", "unit"]).as("unit"),
      jsonGet(event.facts, ["tags", some<number>()]).as("tag"),
      jsonGet(event.facts, ["extra", some<string>()]).as("extra"),
      jsonGet(event.loose, ["any", 0]).as("any"),
      jsonGet(event.facts, some<string[]>()).as("chosen"),
      jsonValue(event.facts, ["size", "unit"], enumeration(["cm", "in"])),
      jsonSet(event.facts, ["size", "width"], book.pages),
    ).from(event),
  ).is<
    {
      jsonGet: Facts["size"] | null;
      unit: "cm" | "in" | null;
      tag: string | null;
      extra: boolean | null;
      any: unknown;
      chosen: unknown;
      jsonValue: "cm" | "in" | null;
      jsonSet: Facts;
    }
  >();
  update(event).set({
    facts: jsonRemove(jsonSet(event.facts, ["size", "unit"], "cm"), ["tags", 0]),
    loose: jsonSet(event.loose, ["a"], { b: null }),
  });
  // @ts-expect-error: there is no such key
  jsonValue(event.facts, ["size", "height"], integer());
  // @ts-expect-error: a number steps only into an array
  jsonGet(event.facts, ["size", 0]);
  // @ts-expect-error: a string steps only into an object
  jsonGet(event.facts, ["tags", "length"]);
  // @ts-expect-error: the width is a number
  jsonSet(event.facts, ["size", "width"], "wide");
});

typeChecks("the items of hasAll and hasAny are of the array's type", ({ some }) => {
  const events = countFrom(event);
  events.where(event.genres, hasAll("crime")).where(event.genres, hasAny(["crime", "poetry"]));
  events.where(event.scores, hasAny(1, book.pages)).where(
    event.scores,
    hasAllWhenPresent(some<(number | null)[] | undefined>()),
  );
  events.where(jsonGet(event.facts, ["tags"]), hasAll([1].map(String))).where(event.loose, hasAny(1, "a")).where(
    event.facts,
    hasKey("a"),
  );
  events.where(event.scores, hasAny("1", "2").map(Number));
  // @ts-expect-error: it is no label
  events.where(event.genres, hasAll("travel"));
  // @ts-expect-error: a title is no array
  events.where(book.title, hasAny("a"));
});

typeChecks("the other functions have their operand's type", ({ rowOf }) => {
  rowOf(
    select(
      whether(author.born, isNull()),
      nullIf(book.pages, 0),
      greatest(author.born, 0),
      least(author.born, author.born),
      abs(author.born),
      round(book.price, 1),
      floor(book.pages),
      length(book.genre),
      trim(book.title),
      replace(book.title, "a", book.genre),
    ).from(book),
  ).is<
    {
      whether: boolean;
      nullIf: number | null;
      greatest: number;
      least: number | null;
      abs: number | null;
      round: string;
      floor: number;
      length: number | null;
      trim: string;
      replace: string | null;
    }
  >();
  rowOf(
    select(
      subtract(1, book.pages),
      multiply("1.5", book.price),
      divide(1, book.pages),
      add(book.pages, constant("1.0")),
    ).from(book),
  )
    .is<{ subtract: number; multiply: string; divide: number | null; add: string }>();
  rowOf(select(greatest(book.price, 0), nullIf(book.price, 0)).from(book).where(least(book.price, 9), isEqualTo(9)))
    .is<{ greatest: string; nullIf: string | null }>();
  // @ts-expect-error: only a decimal takes a string
  add("1", book.pages);
});

typeChecks("an outer join makes a function of its table nullable", ({ rowOf }) => {
  const similarity = defineFunction("similarity", real());
  rowOf(
    select(
      length(book.title),
      greatest(book.pages, author.id),
      firstValue(book.id),
      similarity(book.title, "a"),
      similarity(author.name, "a").as("own"),
      whether(book.id, isNull()),
    )
      .from(author).leftJoin(book).on(book.authorId, isEqualTo(author.id)),
  ).is<
    {
      length: number | null;
      greatest: number;
      firstValue: number | null;
      similarity: number | null;
      own: number;
      whether: boolean;
    }
  >();
  countFrom(book).where(defineFunction("is_valid", boolean())(book.title));
});

typeChecks("aggregates and window functions", ({ rowOf }) => {
  rowOf(
    select(
      stringAgg(book.title, ","),
      arrayAgg(book.genre, { distinct: true }),
      count().as("long").filterWhere(book.pages, isGreaterThan(9)).over(),
      sum(book.title, isLike("a%")),
      ntile(2).over({ orderBy: book.id }),
      firstValue(book.id).over({ frame: "rows between 1 preceding and 1 following" }),
      lastValue(book.id).over({ orderBy: book.id, frame: "rows between 2 preceding and 1 preceding" }),
      lastValue(book.id).as("last").over({ orderBy: book.id }),
      lastValue(book.id).over({ orderBy: book.id }).as("own"),
    ).from(book),
  ).is<
    {
      stringAgg: string | null;
      arrayAgg: Genre[];
      long: number;
      sum: number | null;
      ntile: number;
      firstValue: number;
      lastValue: number | null;
      last: number;
      own: number;
    }
  >();
  // @ts-expect-error: only an aggregate has a filter
  rank().filterWhere(book.id, isNull());
  // @ts-expect-error: pages is a number
  count().filterWhere(book.pages, isEqualTo("1"));
});

typeChecks("a tuple is compared part by part", ({ some }) => {
  const books = countFrom(book), pair = tuple(book.id, book.title);
  books.where(pair, isEqualTo([1, "a"])).where(pair, isLessThan([author.id, "a"]));
  books.where(pair, isIn([[1, "a"], [2, "b"]])).where(pair, isNotIn(some<[number, string][]>()));
  books.where(pair, isIn(some<{ id: number; title: string }[]>().map(({ id, title }) => [id, title] as const)));
  books.where(pair, isIn(select(author.id, author.name).from(author))).where(
    pair,
    isEqualTo(tuple(author.id, author.name)),
  );
  // @ts-expect-error: the parts are the wrong way round
  books.where(pair, isEqualTo(["a", 1]));
  // @ts-expect-error: a part is missing
  books.where(pair, isIn([[1]]));
  // @ts-expect-error: the select has one column
  books.where(pair, isIn(select(author.id).from(author)));
});
