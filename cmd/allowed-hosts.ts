import type { IncomingMessage, RequestListener } from "node:http";
import { isIP } from "node:net";

/**
 * Refuses requests for other hosts. Any web page can point a name of its own at 127.0.0.1, and then read the sources
 * and errors that a development server sends. A name that begins with a dot allows its subdomains too.
 */
export function onlyForHosts(names: readonly string[], listener: RequestListener): RequestListener {
  return (req, res) => {
    if (isAllowedHost(names, req)) return listener(req, res);
    const name = hostName(req.headers.host ?? "");
    res.writeHead(403, { "Content-Type": "text/plain; charset=utf-8", "X-Content-Type-Options": "nosniff" });
    res.end(`This server does not answer for the host "${name}". To let it, add --allow-host ${name}\n`);
  };
}

/** Whether a request is for this machine, or for one of `names`. */
export function isAllowedHost(names: readonly string[], { headers }: IncomingMessage): boolean {
  const name = hostName(headers.host ?? "localhost");
  const allowed = [".localhost", ...names].map(hostName);
  return isIP(name) !== 0 || allowed.some((each) => (each.startsWith(".") ? `.${name}`.endsWith(each) : name === each));
}

/** Whether only this machine can reach an address. */
export function isLoopback(host: string): boolean {
  return /^(?:localhost|(?:::ffff:)?127\.[\d.]+|[0:]+1)$/i.test(host);
}

function hostName(field: string): string {
  const bracketed = /^\[(.*)\](?::\d*)?$/.exec(field)?.[1];
  return (bracketed ?? field.replace(/\.?(?::\d*)?$/, "")).toLowerCase();
}
