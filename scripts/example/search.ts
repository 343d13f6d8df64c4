/** Answers a search as a page or as JSON. */
import { type Database, InvalidValueError, type Issue, LimitExceededError, search } from "@dynamic-sql/core";
import { page } from "./page.ts";
import { listing, plants } from "./plants.ts";
import { withStatements } from "./statements.ts";

/** The catalogue is small, so its page is shorter than the search's default. */
const PAGE_SIZE = 6;

const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'",
};

const PARAMETERS = new Set(plants.openApi().map(({ name }) => name));

/** What the caller did wrong. Any other error is left to the server's 500. */
function issuesOf(error: unknown): readonly Issue[] {
  if (error instanceof InvalidValueError && error.issues) return error.issues;
  if (error instanceof LimitExceededError) return [{ path: [], message: error.message }];
  throw error;
}

/** One line for a client that shows no fields. It repeats nothing that the caller made up. */
function summary(issues: readonly Issue[]): string {
  const lines = issues.map(({ path, message }) =>
    PARAMETERS.has(path.join(".")) ? `${path.join(".")}: ${message}` : message
  );
  return [...new Set(lines)].join(". ");
}

/** `{ rows, next }`. The same query with `after` set to `next` gives the following page. */
async function answerJson(db: Database, form: URLSearchParams): Promise<Response> {
  try {
    return Response.json(await search(db, listing, plants.parse(form), { total: false, facets: false }));
  } catch (error) {
    const issues = issuesOf(error);
    return Response.json({ error: summary(issues), issues }, { status: 400 });
  }
}

async function answerPage(db: Database, form: URLSearchParams): Promise<Response> {
  try {
    const parsed = plants.parse(form);
    const request = { ...parsed, page: parsed.page ?? 1, size: form.get("size")?.trim() ? parsed.size : PAGE_SIZE };
    const [found, statements] = await withStatements(() => search(db, listing, request));
    const results = { ...found, page: request.page, size: request.size, statements };
    return new Response(page({ form, issues: [], facets: found.facets, results }), { headers: PAGE_HEADERS });
  } catch (error) {
    const issues = issuesOf(error);
    // The form is shown again to be mended, and still needs its checkboxes.
    const { facets } = await search(db, listing, plants.parse(), { total: false });
    return new Response(page({ form, issues, facets }), { status: 400, headers: PAGE_HEADERS });
  }
}

/** Answers `GET /` with the page and `GET /plants` with JSON. Both take the same parameters. */
export async function handle(db: Database, request: Request): Promise<Response> {
  const { pathname, searchParams } = new URL(request.url);
  if (pathname !== "/" && pathname !== "/plants") {
    return Response.json({ error: "Cannot find that path: use / or /plants" }, { status: 404 });
  }
  if (request.method !== "GET") {
    return Response.json({ error: "Cannot change the catalogue: use GET" }, { status: 405, headers: { allow: "GET" } });
  }
  return await (pathname === "/" ? answerPage : answerJson)(db, searchParams);
}
