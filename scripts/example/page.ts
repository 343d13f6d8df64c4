/** The whole page: one form, sent by GET, so that every search has an address and nothing needs a script. */
import { filters, type FormState, searchBox } from "./form.ts";
import { markup } from "./html.ts";
import { type Results, resultsOf } from "./results.ts";
import { STYLE } from "./style.ts";

/** The page's HTML. A form with issues has no results. */
export function page(state: FormState & { readonly results?: Results }): string {
  const content = state.results
    ? resultsOf(state.form, state.results)
    : markup`<p class="card notice" role="alert">Nothing was searched. Correct what is marked, and search again.</p>`;
  return markup`<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Plant nursery</title>
  <style>${STYLE}</style>
</head>
<body>
  <form action="/" role="search">
    <h1>Plant nursery</h1>
    ${searchBox(state)}
    ${filters(state)}
    <main>${content}</main>
  </form>
</body>
</html>`.text;
}
