// The web build on a static host, with the calls that the tests make of `notegrade serve`.
// SITE names its folder, if that is not target/site.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Host } from "./host.js";

export const siteFolder = process.env.SITE ?? fileURLToPath(new URL("../../target/site", import.meta.url));

/** As little as a host might know. It does not know WebAssembly. */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const SUB_FOLDER = "/music/notegrade/";

/** Runs in the page: one of the routes of `serve`, through the back end that the page has. */
async function askBackend([route, base64]) {
  const { backend } = await window.appModule("backend/index.js");
  const { taskOfQuery } = await window.appModule("task.js");
  const [path, query = ""] = route.split("?");
  const [kind, id, part] = path.split("/");
  if (base64 === undefined) return backend[part ?? (id ? kind.replace(/(?<=ss)es$|s$/, "") : kind)](id);
  const given = new URLSearchParams(query);
  const file = new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], given.get("name"));
  const time = given.has("time") ? Number(given.get("time")) : undefined;
  const how = { task: taskOfQuery(query.replace(/\bbars=(\d+)(?=&|$)/, "bars=$1-$1")), key: given.get("key"), time };
  if (!id) return { id: await backend.addPiece(file, {}) };
  return { id: await backend[part === "takes" ? "addTake" : "addClass"](id, file, how) };
}

export class Site extends Host {
  port = 0;
  /** May change a file on its way out. */
  edit = (path, content) => content;

  async start() {
    this.host = createServer((request, response) => {
      const { pathname } = new URL(request.url, "http://host");
      try {
        if (!pathname.startsWith(SUB_FOLDER) || request.method !== "GET") throw new Error("not on this host");
        const path = pathname.slice(SUB_FOLDER.length) || "index.html";
        const content = this.read(path);
        response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(content);
      } catch {
        response.writeHead(404).end();
      }
    }).listen(this.port, "127.0.0.1");
    await once(this.host, "listening");
    this.port = this.host.address().port;
    this.address = new URL(`http://127.0.0.1:${this.port}${SUB_FOLDER}`);
    return this;
  }

  read(path) {
    return this.edit(path, readFileSync(join(siteFolder, path)));
  }

  /** As if the network had gone. */
  async kill() {
    if (!this.host.listening) return;
    const closed = once(this.host.close(), "close");
    this.host.closeAllConnections();
    await closed;
  }

  close() {
    return this.kill();
  }

  /** The library is in the browser, so this asks one of the pages of `context`. */
  api(path, body) {
    const page = this.context.pages().findLast((page) => page.url().startsWith(this.address.href));
    return page.evaluate(askBackend, [path, body && Buffer.from(body).toString("base64")]);
  }
}
