// Runs compile.py under Node, in a folder that holds Pyodide, and replaces the archives there.
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL("pyodide.mjs"));
const python = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
const archives = ["python_stdlib.zip", "libraries.zip"];
for (const name of archives) python.FS.writeFile(name, readFileSync(name));
python.runPython(readFileSync(new URL("compile.py", import.meta.url), "utf8"));
for (const name of archives) writeFileSync(name, python.FS.readFile(name));
