// Sphinx's search drops brackets and short words, so it cannot find "(9)" or "(2,4)". This one can.
"use strict";

window.searchClaims = claims => {
  const tidy = text => text.toLowerCase().replace(/\s*,\s*/g, ",");
  const words = tidy(new URLSearchParams(location.search).get("q") ?? "").split(/\s+/).filter(Boolean);
  const found = claims.filter(({ keys }) => words.length && words.every(word => tidy(keys).includes(word)));
  if (!found.length) return;
  const heading = document.createElement("h2"), list = document.createElement("ul");
  heading.textContent = "Claims of the thesis";
  list.className = "claims-found";
  for (const { page, label } of found) {
    const link = list.appendChild(document.createElement("li")).appendChild(document.createElement("a"));
    link.href = page;
    link.textContent = label;
  }
  document.getElementById("search-results").prepend(heading, list);
};
