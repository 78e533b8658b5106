// What the top of the page says of takes that wait, or that were saved out of sight.

import { button, html, icon, named } from "../dom.js";
import { takeLink } from "../links.js";
import { confirmThen } from "../parts/menu.js";

export class WaitingBanner {
  /**
   * @param {File} file
   * @param {{retry: () => void, discard: () => Promise<unknown>}} actions
   */
  constructor(file, { retry, discard }) {
    const question = {
      title: ["Discard this take?"],
      body: html("p", {}, "It is not saved anywhere else."),
      verb: "Discard",
      classes: "danger",
    };
    this.address = URL.createObjectURL(file);
    this.words = html("p");
    this.element = html(
      "div",
      "unsent",
      this.words,
      button("", retry, "Try again"),
      html("a", { className: "button", href: this.address, download: file.name }, icon("download"), "Download"),
      button("quiet", () => confirmThen(question, discard), "Discard"),
    );
    element("#outbox").append(this.element);
  }

  /** @param {string} text A screen reader hears it only if it is new. */
  say(text) {
    if (this.words.textContent !== text) this.words.textContent = text;
  }

  remove() {
    this.element.remove();
    URL.revokeObjectURL(this.address);
  }
}

/**
 * @param {string} name Of a take that is saved.
 * @param {string} words What follows the name.
 * @param {string} id
 */
export function announce(name, words, id) {
  const close = () => banner.remove();
  const banner = html(
    "div",
    "unsent sent",
    html("p", {}, named(name), words),
    html("a", { href: takeLink(id), className: "button", onclick: close }, "See how it went"),
    button("quiet", close, "Close"),
  );
  element("#outbox").append(banner);
}
