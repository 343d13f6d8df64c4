/** A proxy on loopback, between a test's drivers and its server, that can lose what passes through it. */
import { connect, createServer } from "node:net";

const ignore = () => {};

/** Starts one for `address`, and gives its own `address`. Each fault hits one connection, and later ones work. */
export async function startProxy(address) {
  const target = new URL(address), links = new Set();
  let lastUsed, onRequest, rewriting;

  const server = createServer((client) => {
    const upstream = connect(+target.port, target.hostname), rewrite = rewriting ?? ((bytes) => bytes);
    const link = {
      request: (bytes) => upstream.write(bytes),
      answer: (bytes) => client.write(rewrite(bytes)),
      cut() {
        links.delete(link);
        client.destroy();
        upstream.destroy();
      },
    };
    links.add(link);
    client.on("data", (bytes) => {
      lastUsed = link;
      onRequest?.(link, bytes.toString("latin1"));
      link.request(bytes);
    });
    upstream.on("data", (bytes) => link.answer(bytes));
    for (const socket of [client, upstream]) socket.setNoDelay(true).on("error", ignore).on("close", link.cut);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));

  /** Changes the link that next carries `text` to the server, and settles then. */
  const when = (text, change) =>
    new Promise((resolve) => {
      onRequest = (link, request) => {
        if (!request.includes(text)) return;
        onRequest = undefined;
        change(link);
        resolve();
      };
    });

  return {
    address: Object.assign(new URL(address), { host: `127.0.0.1:${server.address().port}` }).href,
    /** Cuts the connection in place of passing `text` on. */
    cutBefore: (text) => when(text, (link) => link.request = link.cut),
    /** Passes `text` on, and cuts the connection in place of the answer. */
    cutAfter: (text) => when(text, (link) => link.answer = link.cut),
    /** Passes `text` on, and from then on loses every answer on that connection, which stays open. */
    silenceAfter: (text) => when(text, (link) => link.answer = ignore),
    /** Has `change` rewrite the answers on connections that are opened from now on. Without one, it stops that. */
    rewriteAnswers: (change) => rewriting = change,
    cutLastUsed: () => lastUsed.cut(),
    close() {
      for (const link of links) link.cut();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

/** Makes a test's body that is also given a `proxy`, and whose `connect` goes through that. */
export const throughProxy = (body) => async (t) => {
  const proxy = await startProxy(t.address), opened = [];
  async function connectThrough({ settings, ...options } = {}) {
    // postgres.js would wait longer after each connection that it loses.
    if (t.name.startsWith("postgres.js")) settings = { backoff: () => 0, ...settings };
    opened.push(await t.connect({ ...options, settings, at: proxy.address }));
    return opened.at(-1);
  }
  try {
    await body({ ...t, proxy, connect: connectThrough, connectDirectly: t.connect });
  } finally {
    const closing = Promise.all(opened.map((each) => each.close()));
    await Promise.all([proxy.close(), closing]);
  }
};
