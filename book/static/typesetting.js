// Formulas are typeset only as they come near the screen, since a chapter has hundreds.
// MathJax's own ui/lazy would first measure the place of every one, which delays a long chapter.
// This runs after Sphinx's settings for MathJax, and before MathJax itself.
"use strict";

// Typesets these elements, or with no argument the whole page, after all earlier requests.
{
  let queue = Promise.resolve();
  window.typeset = boxes => queue = queue
    .then(() => window.MathJax?.startup.promise)
    .then(() => window.MathJax?.typesetPromise(boxes))
    .catch(console.error); // the LaTeX then stays in view
}

if (window.MathJax) {
  const near = new IntersectionObserver(changes => {
    const boxes = changes.filter(change => change.isIntersecting).map(change => change.target);
    boxes.forEach(box => near.unobserve(box));
    if (boxes.length) typeset(boxes);
  }, { rootMargin: "1200px" });

  // Loaded on demand, bbox can come too late, and the highlighted formulas then show an error.
  if (document.body.textContent.includes("\\bbox")) {
    MathJax.loader = { load: ["[tex]/bbox"] };
    MathJax.tex = { ...MathJax.tex, packages: { "[+]": ["bbox"] } };
  }
  MathJax.startup = {
    pageReady() {
      document.querySelectorAll(".math").forEach(box => near.observe(box));
      addEventListener("beforeprint", () => MathJax.typeset());
    },
  };
}
