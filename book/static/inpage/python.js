// Python in a worker, and what checking and running both need in order to show its answers.
"use strict";

{
  const RUNTIME = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json",
    "python_stdlib.zip", "libraries.zip", "lotbook.zip"];
  const packed = {}, unpacked = {};

  // Each script in _static/runtime calls this with one file, gzipped and in base64.
  InPage.receive = (name, text) => { packed[name] = text; };

  async function file(name) {
    await InPage.load(`runtime/${name}.js`);
    if (!unpacked[name]) {
      const stream = new Blob([fromBase64(packed[name])]).stream();
      unpacked[name] = new Response(stream.pipeThrough(new DecompressionStream("gzip"))).blob();
      delete packed[name];
    }
    return unpacked[name];
  }

  function fromBase64(text) {
    if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
    const characters = atob(text), bytes = new Uint8Array(characters.length);
    for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
    return bytes;
  }

  InPage.chapter = async () => JSON.parse(await (await file(`${InPage.settings.chapter}.json`)).text());

  // Runs one module of lotbook.inpage.browser. Its requests must come one at a time.
  InPage.Python = class {
    static Stopped = class extends Error {};
    #module; #worker; #ready; #interrupt;

    constructor(module) { this.#module = module; }

    start() {
      if (!this.#ready) {
        const stopped = new Promise((_, reject) => { this.#interrupt = reject; });
        const loaded = Promise.race([stopped, Promise.all(["worker", ...RUNTIME].map(async name =>
          [name, await (await file(name)).arrayBuffer()]))]);
        this.#ready = loaded.then(entries => this.#launch(Object.fromEntries(entries)));
        const ready = this.#ready;
        ready.catch(() => { if (this.#ready === ready) this.stop(); });
      }
      return this.#ready;
    }

    // Calls the module's `replies` with these values, and `onReply` with each thing that it yields.
    async ask(values, onReply) {
      await this.start();
      return this.#send({ values }, onReply);
    }

    // Nothing else can interrupt SymPy. The next request starts a new worker.
    stop(reason = new InPage.Python.Stopped("it was stopped")) {
      this.#worker?.terminate();
      this.#worker = this.#ready = undefined;
      this.#interrupt?.(reason);
    }

    #launch(files) {
      // A page on disk may start a worker only from a data: address.
      const source = encodeURIComponent(new TextDecoder().decode(files.worker));
      this.#worker = new Worker(`data:text/javascript,${source}`, { type: "module" });
      return this.#send({ files, module: this.#module }, null, Object.values(files));
    }

    #send(message, onReply, transferred = []) {
      return new Promise((resolve, reject) => {
        this.#interrupt = reject;
        this.#worker.onerror = event => this.stop(new Error(event.message || "Python could not start"));
        this.#worker.onmessage = ({ data }) => {
          if (data.reply) onReply(data.reply);
          else if (data.failure) this.stop(new Error(data.failure));
          else resolve();
        };
        this.#worker.postMessage(message, transferred);
      });
    }
  };

  // Replaces what a box holds, and sets its formulas as the book's are set.
  InPage.fill = (box, ...children) => {
    window.MathJax?.typesetClear?.([box]);
    box.replaceChildren(...children);
    return box.querySelector(".math") ? typeset([box]) : Promise.resolve();
  };

  // What is too wide scrolls, also by keyboard. A formula gets its width only once it is in view.
  const widths = new ResizeObserver(changes => {
    for (const { target } of changes) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
  });
  InPage.watchWidths = box => box.querySelectorAll("div.math, pre, .wide").forEach(x => widths.observe(x));
}
