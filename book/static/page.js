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
    // All boxes are measured before any is changed, since each change would cost a new layout.
    const shares = changes.map(({ target }) => [target, target.clientWidth / target.scrollWidth]);
    for (const [box, share] of shares.filter(([, share]) => share < 1)) {
      // A formula that nearly fits is set smaller. Anything wider scrolls, also by keyboard.
      const formula = box.querySelector(":scope > mjx-container > mjx-math");
      if (formula && share > 0.8) formula.style.zoom = (formula.style.zoom || 1) * share * 0.99;
      else box.tabIndex = 0;
    }
  });
  document.querySelectorAll("article :is(div.math, pre, .output)").forEach(box => watch.observe(box));
});
