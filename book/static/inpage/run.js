// "Run in this page": editable cells, their new outputs, and marks on all that an edit outdates.
"use strict";

{
  const { make, fill, Python, settings } = InPage;
  const python = new Python("cells");
  const article = document.querySelector("article.bd-article");
  const OF_THE_BOOK = "This belongs to the book's model, not to your edits.";
  const OF_AN_EARLIER_RUN = "This is from before your last edit. Run the cell again.";
  const cells = [];
  let opened, status, stopButton, isRunning = false, unplaced = [];

  const button = (text, onclick) => make("button", { type: "button", onclick }, text);
  const sourcesUpTo = number => cells.slice(0, number + 1).map(cell => cell.editor.value);
  const isEdited = cell => cell.editor.value !== cell.original;
  const bookOutput = element => element.querySelector(".cell_output:not(.rerun)");

  function editable(element, original, number) {
    const editor = make("textarea", { value: original, spellcheck: false, autocapitalize: "off", ariaLabel: `Cell ${number + 1}` });
    const note = make("span", { className: "help" });
    const output = make("div", { className: "cell_output rerun", hidden: true });
    editor.oninput = () => { fit(editor); store(); mark(); };
    editor.onkeydown = event => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey || event.shiftKey)) return;
      event.preventDefault();
      run(number);
    };
    const input = element.querySelector(".cell_input");
    input.classList.add("replaced");
    input.after(make("div", { className: "inpage editor" }, editor, button("Run", () => run(number)), note));
    element.append(output);
    // `ranWith` holds the sources, down to this cell's own, from which `output` came.
    return { element, original, editor, note, output, ranWith: null };
  }

  function fit(editor) {
    editor.rows = editor.value.split("\n").length; // for browsers without field-sizing
  }

  function label(output, words) {
    if (!output) return;
    output.classList.toggle("outdated", Boolean(words));
    output.querySelector(":scope > .outdated-note")?.remove();
    if (words) output.prepend(make("p", { className: "outdated-note" }, words));
  }

  function mark() {
    let belowAnEdit = false;
    for (const element of article.querySelectorAll("div.cell")) {
      const number = cells.findIndex(cell => cell.element === element), cell = cells[number];
      belowAnEdit ||= Boolean(cell && isEdited(cell));
      label(bookOutput(element), belowAnEdit && OF_THE_BOOK);
      if (!cell?.ranWith) continue;
      const isCurrent = sourcesUpTo(number).every((source, k) => source === cell.ranWith[k]);
      const wasEdited = cell.ranWith.some((source, k) => source !== cells[k].original);
      label(cell.output, !isCurrent && !cell.output.hidden && (wasEdited ? OF_AN_EARLIER_RUN : OF_THE_BOOK));
      if (!isCurrent) cell.note.textContent = "";
    }
  }

  // Without a `reply` that has an output, the cell shows the book's again.
  function show(cell, reply, sources) {
    const isNew = reply?.html !== undefined || reply?.error !== undefined;
    const content = make("template", { innerHTML: reply?.html ?? "" }).content; // escaped by markup.py
    content.querySelectorAll("table").forEach(table => {
      const frame = make("div", { className: "wide" });
      table.replaceWith(frame);
      frame.append(table);
    });
    if (reply?.error) content.append(make("pre", { className: "error" }, reply.error));
    cell.output.hidden = !content.childNodes.length;
    cell.ranWith = sources;
    bookOutput(cell.element)?.classList.toggle("replaced", isNew);
    cell.note.textContent = reply?.needs
      ? `This cell needs ${reply.needs}, which the page does not have, so it was not run.`
      : isNew && !reply.error ? "This cell has run." : "";
    fill(cell.output, content).then(() => InPage.watchWidths(cell.output));
  }

  async function run(last) {
    if (isRunning) return;
    const sources = sourcesUpTo(last), failed = [];
    let current;
    setRunning(true, "Starting Python in this page…");
    try {
      await python.ask([sources], reply => {
        current = cells[reply.cell];
        if (reply.running) {
          current.note.textContent = "Running…";
          return setRunning(true, `Running cell ${reply.cell + 1} of ${last + 1}…`);
        }
        if (reply.error) failed.push(reply.cell + 1);
        show(current, reply, sources.slice(0, reply.cell + 1));
        mark();
      });
      setRunning(false, failed.length ? `Done, with an error in cell ${failed[0]}.` : "Done.");
      if (current !== cells[last]) cells[last].note.textContent = `Not run, because of the error in cell ${failed.at(-1)}.`;
    } catch (error) {
      if (current?.note.textContent === "Running…") current.note.textContent = "Stopped before its end.";
      setRunning(false, error instanceof Python.Stopped ? "Stopped." : `Python stopped: ${error.message}.`);
    }
  }

  function setRunning(running, words) {
    isRunning = running;
    status.replaceChildren(...running ? [make("progress", { ariaHidden: "true" }), " "] : [], words);
    // Not `disabled`, which would take the keyboard's focus away.
    stopButton.ariaDisabled = !running;
    for (const { editor } of cells) editor.nextElementSibling.ariaDisabled = running;
  }

  async function reset() {
    python.stop();
    await new Promise(setTimeout); // lets a run that was stopped say so first
    unplaced.forEach(edit => edit.notice.remove());
    unplaced = [];
    for (const cell of cells) {
      cell.editor.value = cell.original;
      fit(cell.editor);
      show(cell, null, null);
    }
    store();
    mark();
    setRunning(false, "The cells are the book's again.");
  }

  function store() {
    const edits = cells.flatMap((cell, number) =>
      isEdited(cell) ? [{ number, original: cell.original, edited: cell.editor.value }] : []);
    edits.push(...unplaced.map(({ notice, ...edit }) => edit));
    try {
      if (edits.length) localStorage.setItem(InPage.storageKey, JSON.stringify(edits));
      else localStorage.removeItem(InPage.storageKey);
    } catch {
      status.textContent = "This browser does not let the page keep your edits, so download them before you leave.";
    }
  }

  // A later edition of the book may have moved or changed a cell.
  function restore(edit, bar) {
    const cell = [cells[edit.number], ...cells].find(cell => cell?.original === edit.original);
    if (cell) return cell.editor.value = edit.edited;
    const notice = make("div", { className: "inpage" },
      make("p", {}, "You edited a cell that the book has since changed. This was your text:"), make("pre", {}, edit.edited));
    bar.after(notice);
    unplaced.push({ ...edit, notice });
  }

  function save(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    make("a", { href, download: `${name}.ipynb` }).click();
  }

  async function saveEdits() {
    const notebook = JSON.parse((await InPage.chapter()).notebook);
    notebook.cells = notebook.cells.map(old => {
      const cell = old.id.startsWith("open-") && cells[Number(old.id.slice("open-".length))];
      if (!cell || !isEdited(cell)) return old;
      // The notebook's first cell defines these functions.
      const source = cell.editor.value.replace(/^from lotbook\.claims import (\([^)]*\)|.*)\n?/gm, "");
      return { id: old.id, cell_type: "code", source, metadata: {}, outputs: [], execution_count: null };
    });
    save(`${settings.chapter}-edited`, JSON.stringify(notebook, null, 1));
  }

  async function open(bar) {
    const { sources } = await InPage.chapter();
    const elements = article.querySelectorAll("div.cell:not(.tag_hide-input, .tag_hide-cell)");
    elements.forEach((element, number) => cells.push(editable(element, sources[number], number)));
    status = bar.querySelector("[role=status]");
    stopButton = button("Stop", () => isRunning && python.stop());
    status.before(button("Run all", () => run(cells.length - 1)), stopButton, button("Reset", reset), button("Download", saveEdits));
    bar.classList.add("opened");
    InPage.storedEdits().forEach(edit => restore(edit, bar));
    cells.forEach(cell => fit(cell.editor));
    mark();
    setRunning(false, cells.some(isEdited) ? "Your edits are back, and have not been run." : "");
  }

  InPage.run = {
    open: bar => opened ??= open(bar).catch(error => { opened = undefined; throw error; }),
    start() {
      if (!isRunning) status.textContent = "Edit any cell below, then press its Run button or Shift+Enter.";
      python.start(); // meanwhile; a run reports it if this fails
    },
    saveDerivations: async () => save(settings.chapter, (await InPage.chapter()).notebook),
  };
}
