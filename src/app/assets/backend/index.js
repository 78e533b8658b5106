// The back end that this copy of the app speaks to.

export { httpBackend as backend } from "./http.js";
