// Printing the page that a frame shows. A browser prints only as much of a frame as is in view, so
// a copy of its content stands in for it meanwhile.

import { html } from "../dom.js";

/** @param {Document} page */
function stylesOf(page) {
  const sheet = new CSSStyleSheet();
  const rules = [...page.styleSheets].flatMap(({ cssRules }) => [...cssRules].map(({ cssText }) => cssText));
  sheet.replaceSync(rules.join("\n"));
  return sheet;
}

/** @param {HTMLElement} content */
function copyOf(content) {
  /** @type {(node: Node) => Node} The app's policy allows no style in markup, so each is set by itself. */
  const copy = (node) => {
    if (node.nodeType !== Node.ELEMENT_NODE)
      return document.createTextNode(node.nodeType === Node.TEXT_NODE ? (node.nodeValue ?? "") : "");
    const original = /** @type {HTMLElement} */ (node);
    if (original.matches("style, audio, details, .narrow")) return document.createTextNode("");
    const made = /** @type {HTMLElement} */ (document.createElementNS(original.namespaceURI, original.localName));
    for (const { namespaceURI, name, value } of original.attributes) {
      if (name === "style") made.style.cssText = value;
      else if (!name.startsWith("xmlns")) made.setAttributeNS(namespaceURI, name, value);
    }
    if (made instanceof HTMLCanvasElement && made.width && made.height)
      made.getContext("2d")?.drawImage(/** @type {HTMLCanvasElement} */ (original), 0, 0);
    for (const child of original.childNodes) made.append(copy(child));
    return made;
  };
  return copy(content);
}

/**
 * @param {HTMLIFrameElement} frame
 * @param {AbortSignal} signal
 */
export function printInPlaceOf(frame, signal) {
  const printout = html("div", { id: "printout" });
  const root = printout.attachShadow({ mode: "open" });
  const lay = () => {
    const page = frame.isConnected ? frame.contentDocument : null;
    const content = page?.querySelector("main");
    if (!page || !content) return;
    // It draws its charts for paper on this, and for the screen again on the next.
    frame.contentWindow?.dispatchEvent(new Event("beforeprint"));
    root.adoptedStyleSheets = [stylesOf(page)];
    root.replaceChildren(copyOf(content));
    frame.contentWindow?.dispatchEvent(new Event("afterprint"));
    document.body.append(printout);
  };
  const clear = () => {
    printout.remove();
    root.replaceChildren();
  };
  addEventListener("beforeprint", lay, { signal });
  addEventListener("afterprint", clear, { signal });
  signal.addEventListener("abort", clear);
}
