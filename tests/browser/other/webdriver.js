// Firefox and WebKit as Debian has them, which Playwright cannot drive. This is the little of WebDriver that is needed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as pause } from "node:timers/promises";

const PATIENCE_MILLISECONDS = 120_000;

const BROWSERS = {
  Firefox: {
    command: (port) => ["geckodriver", "--port", port, "--websocket-port", "0"],
    capabilities: {
      "moz:firefoxOptions": {
        binary: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
        args: ["-headless"],
      },
    },
  },
  WebKit: {
    command: (port) => ["xvfb-run", "--auto-servernum", "WebKitWebDriver", `--port=${port}`],
    capabilities: {},
  },
};

export const NAMES = Object.keys(BROWSERS);

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** Tries `work` until it gives something true. */
async function until(what, work) {
  const end = Date.now() + PATIENCE_MILLISECONDS;
  for (let last; ; await pause(100)) {
    const result = await work().catch((error) => {
      last = error;
    });
    if (result) return result;
    if (Date.now() > end) throw new Error(`waited in vain for ${what} (${last?.message ?? "no error"})`);
  }
}

export class Browser {
  async start(name) {
    const [port, { command, capabilities }] = [await freePort(), BROWSERS[name]];
    const [program, ...flags] = command(port);
    this.driver = spawn(program, flags, { stdio: "ignore", detached: true });
    await once(this.driver, "spawn");
    this.address = `http://127.0.0.1:${port}`;
    await until(program, () => this.send("GET", "/status"));
    const { sessionId } = await this.send("POST", "/session", { capabilities: { alwaysMatch: capabilities } });
    this.address += `/session/${sessionId}`;
    return this;
  }

  async send(method, path, body) {
    const request = { method, headers: { "Content-Type": "application/json" }, body: body && JSON.stringify(body) };
    const { value } = await (await fetch(this.address + path, request)).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  async close() {
    await this.send("DELETE", "").catch(() => {});
    if (this.driver?.pid) process.kill(-this.driver.pid);
  }

  open(url) {
    return this.send("POST", "/url", { url });
  }

  /** Runs a function in the page, and waits for what it gives. */
  run(work, ...args) {
    return this.send("POST", "/execute/sync", { script: `return (${work})(...arguments)`, args });
  }

  until(work, ...args) {
    return until(`${work} of ${args}`, () => this.run(`(...given) => Boolean((${work})(...given))`, ...args));
  }

  /** Clicks the link or the button that shows these words. */
  tap(words) {
    const find = (words) =>
      [...document.querySelectorAll("a, button")].find(
        (one) => one.offsetParent && `${one.ariaLabel} ${one.textContent}`.includes(words),
      );
    return until(words, async () => {
      await this.send("POST", `/element/${Object.values(await this.run(find, words))[0]}/click`, {});
      return true;
    });
  }
}
