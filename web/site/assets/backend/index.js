// The back end that this copy of the app speaks to.

export { browserBackend as backend } from "./browser/backend.js";
