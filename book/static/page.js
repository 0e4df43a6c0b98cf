// What the theme leaves undone: printing from the dark theme, and wide formulas.
"use strict";

{
  const root = document.documentElement;
  let theme;
  addEventListener("beforeprint", () => {
    theme ??= root.dataset.theme;
    root.dataset.theme = "light";
  });
  addEventListener("afterprint", () => {
    root.dataset.theme = theme;
    theme = undefined;
  });
}

addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const watch = new ResizeObserver(changes => {
    for (const { target } of changes) {
      // A formula that nearly fits is set smaller. Anything wider scrolls, also by keyboard.
      const formula = target.querySelector(":scope > mjx-container > mjx-math");
      const share = target.clientWidth / target.scrollWidth;
      if (formula && 0.8 < share && share < 1) formula.style.zoom = (formula.style.zoom || 1) * share * 0.99;
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  document.querySelectorAll("article :is(div.math, pre, .output)").forEach(box => watch.observe(box));
});
