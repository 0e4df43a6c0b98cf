// Formulas are typeset only as they come near the screen, since a chapter has hundreds.
// This runs after Sphinx's settings for MathJax, and before MathJax itself.
"use strict";

if (window.MathJax) {
  // Loaded on demand, bbox can come too late, and the highlighted formulas then show an error.
  MathJax.loader = { load: ["ui/lazy", "[tex]/bbox"] };
  MathJax.tex = { ...MathJax.tex, packages: { "[+]": ["bbox"] } };
  MathJax.options.lazyMargin = "1200px";
}

window.typesetEverything = async () => {
  await window.MathJax?.startup?.promise;
  await window.MathJax?.startup?.document.lazyTypesetAll();
};
