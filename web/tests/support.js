// Starts the gamut binary, named by $GAMUT, and talks to it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import WebSocket from "ws";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const GAMUT = process.env.GAMUT ?? join(ROOT, "build/release/gamut");
export const FOLDER = mkdtempSync(join(tmpdir(), "gamut-"));
process.on("exit", () => rmSync(FOLDER, { recursive: true }));

export function modelFile(name, text) {
  writeFileSync(join(FOLDER, name), text);
  return join(FOLDER, name);
}

/** The server ends with the test. */
export async function startServer(test, args, env = {}) {
  const child = spawn(GAMUT, args, { cwd: FOLDER, env: { ...process.env, ...env } });
  const exited = once(child, "exit");
  test.after(() => child.kill("SIGKILL"));
  let said = "";
  const address = await new Promise((resolve, reject) => {
    child.stderr.on("data", (bytes) => {
      said += bytes;
      const found = /listening at (\S+)\n/.exec(said);
      if (found) resolve(new URL(found[1]));
    });
    exited.then(() => reject(new Error(said)));
  });
  return { address, exited, child };
}

export class Client {
  messages = [];
  count = 0;

  static async connect(address, options) {
    const client = new Client();
    client.socket = new WebSocket(address.href.replace(/^http/, "ws"), options);
    client.socket.on("message", (bytes, isBinary) => {
      const text = isBinary ? bytes.subarray(4, 4 + bytes.readUInt32LE(0)) : bytes;
      client.messages.push({ type: "frame", bytes: bytes.length, ...JSON.parse(text) });
    });
    await once(client.socket, "open");
    return client;
  }

  /** Takes the first message that fits, waiting for it if need be. */
  async next(fits) {
    const matches = typeof fits === "string" ? (message) => message.type === fits : fits;
    while (!this.messages.some(matches)) await once(this.socket, "message");
    return this.messages.splice(this.messages.findIndex(matches), 1)[0];
  }

  send(command) {
    this.socket.send(JSON.stringify({ exp_id: this.id, ...command }));
  }

  ask(command) {
    const ticket = this.count++;
    this.send({ ...command, ticket });
    return this.next((message) => message.command?.ticket === ticket);
  }

  /** The content of the answer, which must be a success. */
  async get(command) {
    const answer = await this.ask(command);
    if (answer.type !== "CommandExecutedSuccessfully") throw new Error(JSON.stringify(answer));
    return answer.content;
  }

  async load(model, more = {}) {
    this.id = await this.get({ type: "load", model, experiment: "main", ...more });
  }

  value(expr) {
    return this.get({ type: "expression", expr });
  }

  frame() {
    this.send({ type: "frame" });
    return this.next("frame");
  }
}
