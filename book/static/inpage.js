// Adds "Check" and "Run in this page". What they need is loaded only when a reader uses them.
"use strict";

const InPage = {
  settings: JSON.parse(document.getElementById("inpage-settings").textContent),
  folder: new URL(".", document.currentScript.src),
  storageKey: `lotsched edits of ${location.pathname}`,
  scripts: new Map(),

  // Strings among the children become text, never markup.
  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  },

  // A page on disk may load neither modules nor data, but it may load a classic script.
  load(path) {
    if (!InPage.scripts.has(path)) {
      InPage.scripts.set(path, new Promise((onload, fail) => {
        const onerror = () => {
          InPage.scripts.delete(path);
          fail(new Error(`the book's file _static/${path} could not be loaded`));
        };
        document.head.append(InPage.make("script", { src: new URL(path, InPage.folder), onload, onerror }));
      }));
    }
    return InPage.scripts.get(path);
  },

  async use(part, status, action) {
    try {
      await InPage.load("inpage/python.js");
      await InPage.load(`inpage/${part}.js`);
      await action(InPage[part]);
    } catch (error) {
      status.textContent = `This did not work: ${error.message}.`;
    }
  },

  storedEdits() {
    try {
      return JSON.parse(localStorage.getItem(InPage.storageKey)) ?? [];
    } catch {
      return []; // the browser may forbid storage
    }
  },
};

{
  const { make, settings, use } = InPage;
  const listed = (title, names) => names.length
    ? [`${title}: `, ...names.flatMap((name, k) => [make("code", {}, name), k + 1 < names.length ? ", " : ". "])]
    : [];

  for (const claim of settings.claims) {
    const id = `${claim.anchor}-formula`;
    const field = make("textarea", { id, rows: 2, spellcheck: false, autocapitalize: "off" });
    const status = make("div", { className: "verdict" });
    const help = make("p", { id: `${id}-help`, className: "help" },
      "Type a formula in plain text or LaTeX, or your working with one step on each line. ",
      ...listed("Left sides", claim.sides), ...listed("Symbols", claim.symbols));
    const form = make("form", { className: "inpage check" },
      make("label", { htmlFor: id }, "Your formula"), help, field, make("button", {}, "Check"), status);
    field.setAttribute("aria-describedby", help.id);
    status.setAttribute("role", "status");
    field.onkeydown = event => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || event.shiftKey)) return;
      event.preventDefault();
      form.requestSubmit();
    };
    form.onsubmit = event => {
      event.preventDefault();
      use("check", status, check => check(claim.id, field, status));
    };
    const box = document.getElementById(claim.anchor);
    (box.querySelector("details") ?? box).append(form);
  }

  const status = make("span", { className: "progress-note" });
  const button = make("button", { type: "button" }, "Run in this page");
  const bar = make("div", { className: "inpage toolbar" }, button, status);
  status.setAttribute("role", "status");
  button.onclick = () => use("run", status, run => run.open(bar).then(run.start));
  // Outside the sections, so that it can stay in view all down the page.
  document.querySelector("article.bd-article").prepend(bar);
  if (InPage.storedEdits().length) use("run", status, run => run.open(bar));

  // From disk, a browser would show the notebook's text instead of saving it.
  const link = document.querySelector("p.derivation a");
  if (link && location.protocol === "file:") {
    link.onclick = event => {
      event.preventDefault();
      use("run", status, run => run.saveDerivations());
    };
  }
}
