// A worker: it does one of the operations at a time.

/** @import {Answer, Job} from "./messages.js" */
/** @import {Bindings} from "../wasm/engine.js" */
import { Engine, EngineError } from "../wasm/engine.js";
import { operations } from "./operations.js";

/** @type {Engine | undefined} */
let engine;

/** @param {Answer} answer */
const tell = (answer) => postMessage(answer);

addEventListener("message", async (/** @type {MessageEvent<Job>} */ { data: { name, input, fileName, program } }) => {
  engine ??= new Engine(async () => program);
  const operation = /** @type {(bindings: Bindings, input: unknown, tell: (news: unknown) => void) => unknown} */ (
    operations[name]
  );
  try {
    tell({ result: await engine.run(fileName, (bindings) => operation(bindings, input, (news) => tell({ news }))) });
  } catch (error) {
    if (error instanceof EngineError) return tell({ failure: error.failure, isPanic: error.isPanic });
    const words = "The device has too little memory free for notegrade. Close some other tabs or apps, and try again.";
    tell({ failure: { error: words, code: "io", remedy: null }, isPanic: true });
  }
});
