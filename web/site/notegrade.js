// The npm package. `notegrade.d.ts` describes it.

/** @import {Options, Report} from "./notegrade.js" */
import { Engine, EngineError, compile } from "./assets/backend/wasm/engine.js";

/** The parameter that each option is. */
const PARAMETERS = new Map(
  Object.entries({
    bars: "bars",
    parts: "part",
    instrument: "instrument",
    movement: "movement",
    tempo: "tempo",
    transpose: "transpose",
    countRests: "count_rests",
  }),
);

export class GradingError extends Error {
  /**
   * @param {string} message
   * @param {string} code
   */
  constructor(message, code) {
    super(message);
    this.name = "GradingError";
    this.code = code;
  }
}

/** @param {[string, unknown]} option */
function parametersOf([option, value]) {
  const name = PARAMETERS.get(option);
  if (!name) throw new GradingError(`there is no option \`${option}\`; see notegrade.d.ts`, "invalid");
  /** @type {unknown[]} */
  const values = Array.isArray(value) ? value : [value];
  // [5, 8] might be two bars or four.
  if (option === "bars" && values.length > 1 && values.some((one) => typeof one === "number"))
    throw new GradingError(
      'cannot read `bars`; give a range as "5-8" or [[5, 8]], and single bars as "5,8"',
      "invalid",
    );
  return values.map((one) => [name, Array.isArray(one) ? one.join("-") : String(one ?? "")]);
}

const engine = new Engine(compile);

/**
 * @param {Uint8Array} piece
 * @param {Uint8Array} take
 * @param {Options} [options]
 * @returns {Promise<Report>}
 */
export async function grade(piece, take, options) {
  const { pieceName = "piece", takeName = "take", ...task } = options ?? {};
  if (![piece, take].every((file) => ArrayBuffer.isView(file) && file.length === file.byteLength))
    throw new GradingError("the piece or the take is not a file's bytes; give each as a Uint8Array", "invalid");
  const parameters = JSON.stringify(Object.entries(task).flatMap(parametersOf));
  try {
    /** @type {unknown} */
    const report = JSON.parse(
      await engine.run(takeName, (bindings) => bindings.grade(pieceName, piece, takeName, take, parameters)),
    );
    return /** @type {Report} */ (report);
  } catch (error) {
    throw error instanceof EngineError ? new GradingError(error.message, error.failure.code ?? "internal") : error;
  }
}
