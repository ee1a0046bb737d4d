import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type Server } from 'node:http';
import { isIP, type AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { LimitlineError, messageOf } from '../../src/errors.js';
import { JSON_SUBPROTOCOL, type Command } from '../../src/protocol/messages.js';
import { Allowance } from './allowance.js';
import type { Broadcast } from './broadcast.js';
import { Client } from './client.js';
import { refuseStranger, refuseWithoutToken, targetOf, type Refusal } from './guard.js';
import { routes } from './routes.js';

const MAX_CLIENTS = 256;
const MAX_CONNECTIONS = 512;
const MAX_MESSAGE_BYTES = 4096;
const NEW_CLIENTS_PER_SECOND = 100;
const HTTP_TIMEOUT_MS = 20_000;
/** On closing, clients have this long to read the last result. */
const FAREWELL_MS = 500;

export interface ServerOptions {
  readonly port: number;
  readonly host: string;
  readonly token?: string;
  onCommand(command: Command): void;
  onWarning(message: string): void;
}

function cannotListen(error: unknown, { host, port }: ServerOptions): LimitlineError {
  const message =
    (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
      ? `Port ${port} is in use, perhaps by another limitline. Choose another with --port; 0 picks a free one.`
      : `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Check --host and --port.`;
  return new LimitlineError(message, { cause: error });
}

/** The port: HTTP, and the WebSocket at /ws, whose clients it hands to a broadcast. */
export class LiveServer {
  private readonly http: Server;
  private readonly arrivals = new Allowance(NEW_CLIENTS_PER_SECOND, 2 * MAX_CLIENTS);
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    // One message for each turn of the event loop, so that samples are read in between.
    allowSynchronousEvents: false,
    handleProtocols: (offered) => offered.has(JSON_SUBPROTOCOL) && JSON_SUBPROTOCOL,
  });
  private droppedClients = 0;

  constructor(
    private readonly broadcast: Broadcast,
    private readonly options: ServerOptions,
  ) {
    const listener = routes({
      ...options,
      readings: () => ({
        results: broadcast.shown,
        health: broadcast.health,
        clients: broadcast.clients.size,
        droppedClients: this.droppedClients,
      }),
    });
    this.http = createServer(listener)
      .setTimeout(HTTP_TIMEOUT_MS)
      .on('upgrade', (request, wire, head) => this.upgrade(request, wire, head));
    this.http.maxConnections = MAX_CONNECTIONS;
  }

  /** Resolves to the dashboard's address, with the token if there is one. */
  async listen(): Promise<string> {
    const { port, host, token, onWarning } = this.options;
    try {
      await once(this.http.listen(port, host), 'listening');
    } catch (error) {
      throw cannotListen(error, this.options);
    }
    this.http.on('error', (error) => onWarning(`A connection failed: ${messageOf(error)}.`));
    const everywhere = host === '0.0.0.0' || host === '::';
    const name = everywhere ? hostname() : isIP(host) === 6 ? `[${host}]` : host;
    const query = token === undefined ? '' : `?token=${encodeURIComponent(token)}`;
    return `http://${name}:${(this.http.address() as AddressInfo).port}/${query}`;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.http.close(resolve));
    for (const client of this.broadcast.clients) client.close();
    const deadline = setTimeout(() => {
      this.http.closeAllConnections();
      for (const socket of this.sockets.clients) socket.terminate();
    }, FAREWELL_MS);
    await closed;
    clearTimeout(deadline);
  }

  private refuse(request: IncomingMessage): Refusal | undefined {
    const { host, token } = this.options;
    const refusal = refuseStranger(request, host) ?? refuseWithoutToken(request, token);
    if (refusal) return refusal;
    if (targetOf(request)?.pathname !== '/ws') return { status: 404, message: 'Connect to /ws.' };
    if (this.sockets.clients.size >= MAX_CLIENTS) {
      return { status: 503, message: `There are ${MAX_CLIENTS} clients already. Close one.` };
    }
    return this.arrivals.take() ? undefined : { status: 429, message: 'Try again in a moment.' };
  }

  private upgrade(request: IncomingMessage, wire: Duplex, head: Buffer): void {
    wire.on('error', () => wire.destroy());
    const refusal = this.refuse(request);
    if (refusal) {
      const { status, message } = refusal;
      const reply = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${message}\n`;
      wire.end(reply, () => wire.destroy());
    } else {
      this.sockets.handleUpgrade(request, wire, head, (socket) => this.admit(socket, request));
    }
  }

  private admit(socket: WebSocket, { socket: wire }: IncomingMessage): void {
    const name = `${wire.remoteAddress}:${wire.remotePort}`;
    const client = new Client(socket, wire, {
      onCommand: this.options.onCommand,
      onDrop: (reason) => {
        this.droppedClients++;
        this.options.onWarning(`Dropped the client at ${name}: ${reason}.`);
      },
    });
    socket.on('close', () => this.broadcast.clients.delete(client));
    this.broadcast.join(client);
  }
}
