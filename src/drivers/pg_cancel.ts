import { CANCEL_TIMEOUT_MS } from "./driver.ts";

/** What a cancel needs of a pg client. */
export interface Cancellable {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly connection: object;
}

interface Connection {
  readonly stream: { destroy(): void };
  connect(portOrPath: number | string, host?: string): void;
  cancel(processId: number, secretKey: number): void;
  on(event: string, listener: () => void): void;
}

/**
 * Sends the protocol's cancel request, which needs no login and no place in the pool. `stream` is the pool's option of
 * that name, which makes its sockets, perhaps through a tunnel.
 */
export function cancel({ connection, host, port, processID, secretKey }: Cancellable, stream: unknown): Promise<void> {
  return new Promise((resolve) => {
    // A socket that was handed in ready-made cannot carry a second connection.
    const config = typeof stream === "function" ? { stream } : {};
    const second = new (connection.constructor as new (config: object) => Connection)(config);
    const finish = (): void => {
      clearTimeout(timer);
      resolve();
      second.stream.destroy();
    };
    const timer = setTimeout(finish, CANCEL_TIMEOUT_MS);
    second.on("connect", () => second.cancel(processID, secretKey));
    second.on("error", finish);
    second.on("end", finish);
    if (host.startsWith("/")) second.connect(`${host}/.s.PGSQL.${port}`);
    else second.connect(port, host);
  });
}
