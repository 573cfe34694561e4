import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";

/** The door of a forge, at which a test sees each request, and can answer it or cut it off. */
export class Front {
  requests = [];
  /** Given a request and a function that passes it on. Gives the reply, or undefined to drop the connection. */
  intercept = (_request, pass) => pass();
  faults = [];
  inFlight = new Set();

  constructor(answer) {
    this.server = createServer((incoming, outgoing) => {
      const serve = async () => {
        // A caller that was killed may have sent only a part.
        const body = await buffer(incoming).catch(() => undefined);
        if (!body) return;
        const { method, url, headers } = incoming;
        const isWrite = /^(PATCH|POST) \/api\/v\d/.test(`${method} ${url}`) || /"query":"mutation/.test(body);
        const request = { method, url, headers, body, isWrite };
        this.requests.push(request);
        const reply = await this.intercept(request, () => answer(request));
        if (reply) outgoing.writeHead(reply.status, reply.headers).end(reply.body);
        else outgoing.destroy();
      };
      const serving = serve().catch((error) => {
        this.faults.push(error);
        outgoing.writeHead(400).end();
      });
      this.inFlight.add(serving);
      serving.finally(() => this.inFlight.delete(serving));
    });
    // Closing an idle connection races with its next use.
    this.server.keepAliveTimeout = 0;
  }

  async listen(...where) {
    await once(this.server.listen(...where), "listening");
    return this.server.address();
  }

  /** Gives this reply to the next request that matches. */
  answerOnce(pattern, reply) {
    const before = this.intercept;
    let isUsed = false;
    this.intercept = (request, pass) => {
      if (isUsed || !pattern.test(`${request.method} ${request.url}`)) return before(request, pass);
      isUsed = true;
      return reply;
    };
  }

  async close() {
    this.server.close().closeAllConnections();
    await Promise.all(this.inFlight);
    if (this.faults.length > 0) throw this.faults[0];
  }
}
