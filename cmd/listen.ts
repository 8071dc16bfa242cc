import { createServer, type IncomingMessage, type RequestListener } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { codeOf, messageOf, ZassetsError } from "../src/errors.js";

/** Starts a server, and returns its URL and the way to stop it. */
export async function listen(
  listener: RequestListener,
  host: string,
  port: number,
  upgrade?: (req: IncomingMessage, socket: Socket, head: Buffer) => void,
): Promise<{ url: string; close(): void }> {
  const server = createServer(listener);
  // The server lets go of a socket once it is upgraded.
  const upgraded = new Set<Socket>();
  if (upgrade) {
    server.on("upgrade", (req, socket: Socket, head) => {
      upgraded.add(socket.once("close", () => upgraded.delete(socket)));
      upgrade(req, socket, head);
    });
  }
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) => reject(explain(error, host, port))).listen(port, host, resolve);
  });
  const shown = host.includes(":") ? `[${host}]` : host;
  return {
    url: `http://${shown}:${(server.address() as AddressInfo).port}/`,
    close() {
      server.close().closeAllConnections();
      for (const socket of upgraded) socket.destroy();
    },
  };
}

function explain(error: Error, host: string, port: number): ZassetsError {
  const causes: Record<string, string> = {
    EADDRINUSE: `Port ${port} on ${host} is already in use. Stop the program that has it, or choose another with --port.`,
    EACCES: `Port ${port} needs more rights than this user has. Choose one above 1023 with --port.`,
  };
  return new ZassetsError(
    "ERR_IO",
    causes[codeOf(error) ?? ""] ?? `Cannot listen on ${host} (${messageOf(error)}). Check --host.`,
  );
}
