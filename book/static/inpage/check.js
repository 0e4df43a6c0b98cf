// "Check": sends a reader's text to the checker, and shows its answer.
"use strict";

{
  const { make, fill, Python, settings } = InPage;
  // A worker of its own, so that no cell of the reader's can sway a verdict.
  const python = new Python("checking");
  const WORDS = { proved: "Proved", refuted: "Refuted", undecided: "Undecided", unchecked: "Not checked" };
  const latest = new WeakMap();
  let queue = Promise.resolve();

  const working = words => make("p", {}, make("progress", { ariaHidden: "true" }), ` ${words}`);
  const detail = (label, text) => text ? [make("p", { className: "detail" }, `${label}: `, make("code", {}, text))] : [];

  function reading(row, numbered) {
    const label = make("p", { className: "detail" }, numbered ? `Line ${row.line} was read as` : "Your text was read as");
    if (row.latex) return [label, make("div", { className: "math" }, `\\[${row.latex}\\]`)];
    return detail(numbered ? `Line ${row.line}` : "Your text", row.read_as);
  }

  function verdict(row) {
    const words = row.strictness_only ? "The same but for strictness" : WORDS[row.verdict];
    const box = make("div", { className: "finding-of-check" },
      make("p", {}, make("strong", {}, words), row.name ? ` (${row.name}). ` : ". ", row.reason),
      ...detail("Counterexample", row.point), ...detail("Derived", row.derived), ...detail("Range", row.range));
    if (row.caution) box.append(make("p", {}, row.caution));
    box.dataset.verdict = row.strictness_only ? "strictness" : row.verdict;
    return box;
  }

  function shown({ rows, summary, refusal }) {
    if (refusal) return [verdict({ verdict: "unchecked", reason: refusal[0].toUpperCase() + refusal.slice(1) })];
    const numbered = rows.some(row => row.line > 1);
    const parts = rows.flatMap((row, k) => {
      const repeated = k && row.line === rows[k - 1].line && row.latex === rows[k - 1].latex;
      return [...repeated ? [] : reading(row, numbered), verdict(row)];
    });
    return summary ? [...parts, make("p", {}, make("strong", {}, summary))] : parts;
  }

  async function judged(id, text, show) {
    show(working("Starting Python in this page…"));
    const [chapter] = await Promise.all([InPage.chapter(), python.start()]);
    show(working("Checking…"));
    const timer = setTimeout(() => python.stop(), 1000 * settings.seconds);
    let last = { rows: [{ verdict: "undecided", reason: "The text could not even be read in time." }] };
    try {
      await python.ask([chapter.formulas, id, text], reply => { last = reply; });
      return shown(last);
    } catch (error) {
      if (!(error instanceof Python.Stopped)) return shown({ refusal: `the formula cannot be evaluated: ${error.message}` });
      python.start();
      return [...shown(last), make("p", {}, `The check was stopped after ${settings.seconds} seconds.`)];
    } finally {
      clearTimeout(timer);
    }
  }

  InPage.check = (id, field, status) => {
    const request = {}, text = field.value;
    const isWanted = () => latest.get(status) === request;
    const show = (...parts) => isWanted() && fill(status, ...parts);
    const markIfEdited = () => status.classList.toggle("outdated", field.value !== text);
    latest.set(status, request);
    status.dataset.state = "working";
    (field.oninput = markIfEdited)();
    show(working("Waiting for another check…"));
    const done = queue.then(async () => {
      if (!isWanted()) return;
      await show(...await judged(id, text, show));
      InPage.watchWidths(status);
      if (isWanted()) status.dataset.state = "done";
    });
    queue = done.catch(() => {});
    return done;
  };
}
