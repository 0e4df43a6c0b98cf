// Formulas and figures change a page's length as they appear, so follow a link's target until the reader moves.
"use strict";

{
  const follow = new ResizeObserver(() => document.querySelector(":target")?.scrollIntoView());
  const arrive = () => {
    // Whoever follows a link to a claim has come for its evidence.
    const target = document.getElementById(location.hash.slice(1));
    target?.querySelector(":scope > details.claim")?.setAttribute("open", "");
    follow.observe(document.body);
  };
  addEventListener("DOMContentLoaded", () => {
    if (performance.getEntriesByType("navigation")[0]?.type === "navigate") arrive();
  });
  addEventListener("hashchange", arrive);
  for (const input of ["wheel", "pointerdown", "keydown", "input"]) addEventListener(input, () => follow.disconnect(), { passive: true });
}
