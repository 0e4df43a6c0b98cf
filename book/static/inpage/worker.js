// The worker. Its first message brings Pyodide's files, and each later one is a request for Python.
let answer;

async function start({ files, module }) {
  // Pyodide fetches its files, and gets those that the page has loaded. Nothing else can be fetched.
  self.fetch = async address => {
    const name = String(address).split("/").pop();
    if (!files[name]) throw new Error(`${name} is not part of the book`);
    return new Response(files[name], { headers: { "content-type": "application/wasm" } });
  };
  const imported = name => import(URL.createObjectURL(new Blob([files[name]], { type: "text/javascript" })));
  const { loadPyodide } = await imported("pyodide.mjs");
  const python = await loadPyodide({
    indexURL: "file:///pyodide/",
    packageBaseUrl: "file:///pyodide/",
    lockFileContents: new TextDecoder().decode(files["pyodide-lock.json"]),
    createPyodideModule: (await imported("pyodide.asm.mjs")).default,
    jsglobals: {},
    stdin: () => null,
  });
  python.FS.writeFile("/libraries.zip", new Uint8Array(files["libraries.zip"]));
  python.unpackArchive(files["lotbook.zip"], "zip", { extractDir: "/book" });
  files = {};
  answer = python.runPython(`
import gc, json, sys

gc.disable()  # imports make many objects and no garbage
sys.path[:0] = ["/book", "/libraries.zip"]
from lotbook.inpage.browser.${module} import replies
gc.freeze()
gc.set_threshold(100_000)  # SymPy makes many small objects, and keeps most of them
gc.enable()

def answer(values, post):
    for reply in replies(*json.loads(values)):
        post(json.dumps(reply))

answer`);
}

onmessage = async ({ data }) => {
  try {
    if (data.files) await start(data);
    else answer(JSON.stringify(data.values), reply => postMessage({ reply: JSON.parse(reply) }));
    postMessage({});
  } catch (error) {
    postMessage({ failure: String(error.message ?? error).trim().split("\n").pop() || "Python failed" });
  }
};
