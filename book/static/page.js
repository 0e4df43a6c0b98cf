// What the theme leaves undone: printing from the dark theme, wide formulas, and downloads from disk.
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

// A formula that nearly fits is set smaller. Anything wider says that it scrolls, also by keyboard.
addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");
  if (!article) return;
  const shareInView = box => {
    if (box.localName !== "mjx-container") return (box.clientWidth + 1) / box.scrollWidth;
    // A formula in a line of text has as much room as its paragraph.
    const room = box.parentElement?.closest(":not(span, a, em, strong)")?.clientWidth;
    return room ? (room + 1) / box.firstElementChild.getBoundingClientRect().width : 1;
  };
  const watch = new ResizeObserver(changes => {
    // All boxes are measured before any is changed, since each change would cost a new layout.
    const shares = changes.map(({ target }) => [target, shareInView(target)]);
    for (const [box, share] of shares) {
      const formula = box.querySelector(":scope > mjx-container > mjx-math, :scope > mjx-math");
      const zoom = (formula?.style.zoom || 1) * share * 0.98;
      const shrinks = share < 1 && formula && zoom > 0.78, scrolls = share < 1 && !shrinks;
      if (shrinks) formula.style.zoom = zoom;
      if (scrolls) box.tabIndex = 0;
      // The sign changes the box's height, which must not happen while it is being observed.
      requestAnimationFrame(() => box.classList.toggle("scrolls", scrolls));
    }
  });
  article.querySelectorAll("div.math, pre, .output, .pst-scrollable-table-container").forEach(box => watch.observe(box));
  new MutationObserver(changes => {
    for (const node of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
      if (node.localName !== "mjx-container" || !node.querySelector("mjx-math")) continue;
      const box = node.closest("div.math, .pst-scrollable-table-container") ?? node;
      watch.unobserve(box); // so that it is measured again
      watch.observe(box);
    }
  }).observe(article, { childList: true, subtree: true });
});

// From disk, a browser shows a linked file instead of saving it. A script beside it holds its bytes.
window.saveFile = (name, base64) => {
  const link = document.createElement("a");
  link.download = name;
  link.href = `data:application/octet-stream;base64,${base64}`;
  link.click();
};
addEventListener("click", event => {
  const link = event.target.closest?.("a.reference.download[href*='_downloads/']");
  if (!link || location.protocol !== "file:") return;
  event.preventDefault();
  document.head.appendChild(document.createElement("script")).src = `${link.href}.js`;
});
