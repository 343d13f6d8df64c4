import { type Html, markup } from "./html.ts";

/** The page's style sheet. It is a module, so that the server needs no permission to read files. */
export const STYLE: Html = markup`
  :root { --ink: #1d2a22; --quiet: #5d6b62; --line: #d9e0d8; --green: #23683f; --red: #b3261e; }
  * { box-sizing: border-box; }
  body { margin: 0; background: #f5f7f2; color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
  form { display: grid; grid-template-columns: 210px minmax(0, 1fr); gap: 18px 28px; }
  form { max-width: 1020px; margin: auto; padding: 24px; }
  h1 { margin: 4px 0 0; color: var(--green); font-size: 23px; }
  a { color: var(--green); }
  input, button { font: inherit; }
  input:not([type=checkbox]) { width: 100%; min-width: 0; padding: 6px 10px; border: 1px solid #aab6ab; border-radius: 6px; }
  input[aria-invalid] { border-color: var(--red); outline: 1px solid var(--red); }
  button { padding: 8px 18px; border: 0; border-radius: 6px; background: var(--green); color: white; cursor: pointer; }
  fieldset { min-width: 0; margin: 0 0 14px; padding: 0; border: 0; overflow-wrap: anywhere; }
  legend, summary { padding: 0 0 4px; color: var(--quiet); font-size: 13px; font-weight: 600; }
  summary { cursor: pointer; }
  .box > div { display: flex; gap: 8px; }
  .choice, .range, .actions { display: flex; align-items: center; gap: 8px; }
  .choice input { margin: 0; accent-color: var(--green); }
  .count { margin-left: auto; color: var(--quiet); }
  .actions { gap: 16px; }
  .quiet { margin: 0; color: var(--quiet); }
  .error { margin: 4px 0 0; color: var(--red); font-size: 13px; }
  .notice { margin: 0; padding: 32px 16px; color: var(--quiet); text-align: center; }
  .card { overflow-x: auto; border: 1px solid var(--line); border-radius: 8px; background: white; }
  table { width: 100%; border-collapse: collapse; }
  th, td { padding: 8px 16px; border-bottom: 1px solid var(--line); text-align: left; }
  :is(th, td):nth-child(n + 3) { text-align: right; font-variant-numeric: tabular-nums; }
  th a { text-decoration: none; }
  th[aria-sort=ascending]::after { content: " ↑"; }
  th[aria-sort=descending]::after { content: " ↓"; }
  nav { display: flex; gap: 16px; padding: 8px 16px; color: var(--quiet); }
  nav [role=status] { margin-right: auto; }
  details { margin-top: 18px; }
  pre { margin: 0 0 8px; padding: 8px 12px; border-radius: 6px; background: #e9eee6; font-size: 12px; white-space: pre-wrap; }
  pre { overflow-wrap: anywhere; }
  @media (max-width: 680px) { form { grid-template-columns: minmax(0, 1fr); padding: 16px; } }
`;
