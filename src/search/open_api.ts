/** Describes a search's parameters in OpenAPI 3.1. */
import type { Declaration } from "./declaration.ts";
import { Field, type FilterMap, Related } from "./filters.ts";
import { formatFor } from "./operands.ts";
import { type Operator, takesList } from "./operators.ts";
import { sortAdvice } from "./sorts.ts";
import type { JsonSchema } from "./values.ts";

/** An OpenAPI 3.1 Parameter Object. None is required. */
export type OpenApiParameter = {
  name: string;
  in: "query";
  description: string;
  schema: JsonSchema;
  /** On a list: it is written by repeating the name. */
  style?: "form";
  explode?: true;
};

const MEANINGS: Readonly<Record<Operator, string>> = {
  eq: "Equals this",
  ne: "Differs from this, or is null",
  in: "Equals one of these",
  notIn: "Equals none of these, or is null",
  isNull: "Is null or, with false, is not",
  gt: "Is greater or later than this",
  gte: "Is this, or greater or later",
  lt: "Is less or earlier than this",
  lte: "Is this, or less or earlier",
  contains: "Contains this text, in any letter case",
  startsWith: "Starts with this text, in any letter case",
  endsWith: "Ends with this text, in any letter case",
  hasAll: "Has all of these",
  hasAny: "Has at least one of these",
};

function parameter(name: string, description: string, schema: JsonSchema): OpenApiParameter {
  const repeats = schema.type === "array" && { style: "form", explode: true } as const;
  // The schema is copied, since a caller may well edit the description that it is given.
  return { name, in: "query", description, schema: JSON.parse(JSON.stringify(schema)), ...repeats };
}

function ofField(name: string, field: Field): OpenApiParameter[] {
  function withOperator(fullName: string, operator: Operator): OpenApiParameter {
    const item = formatFor(field, operator)?.schema ?? { type: "string" };
    return parameter(fullName, MEANINGS[operator], takesList(operator) ? { type: "array", items: item } : item);
  }
  const named = field._operators.map((operator) => withOperator(`${name}.${operator}`, operator));
  return field._implied ? [withOperator(name, field._implied), ...named] : named;
}

function ofRelation(name: string, { _filters }: Related): OpenApiParameter[] {
  const prefixed = (prefix: string, subject: string): OpenApiParameter[] =>
    ofFilters(_filters).map((child) => (
      { ...child, name: `${prefix}.${child.name}`, description: `${subject}: ${child.description}` }
    ));
  return [...prefixed(name, `One of ${name}`), ...prefixed(`${name}.none`, `None of ${name}`)];
}

function ofFilters(filters: FilterMap): OpenApiParameter[] {
  return [...filters].flatMap(([name, filter]) => {
    if (filter instanceof Field) return ofField(name, filter);
    if (filter instanceof Related) return ofRelation(name, filter);
    return [parameter(name, "Contains all of these words, in any letter case", { type: "string" })];
  });
}

/** A parameter for each dotted name outside groups. */
export function openApiParameters({ filters, sorts, defaultSize, maxSize }: Declaration): OpenApiParameter[] {
  return [
    ...ofFilters(filters),
    ...Object.keys(sorts).length ? [parameter("sort", sortAdvice(sorts), { type: "string" })] : [],
    parameter("size", "The most rows in a page", {
      type: "integer",
      minimum: 1,
      maximum: maxSize,
      default: defaultSize,
    }),
    parameter("page", "The number of a page. Without it, pages go by after", { type: "integer", minimum: 1 }),
    parameter("after", "The next of the page before, with the same filters and sort", { type: "string" }),
  ];
}
