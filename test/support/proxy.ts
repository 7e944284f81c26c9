import net from 'node:net';
import { onTestFinished } from 'vitest';

/** A TCP proxy on loopback to this port. `wire` joins each client to its server. Gives its own port. */
export async function tcpProxy(port, wire) {
  const proxy = net.createServer((client) => {
    const server = net.connect(typeof port === 'function' ? port() : port, '127.0.0.1');
    for (const [one, other] of [
      [client, server],
      [server, client],
    ])
      one.on('error', () => undefined).on('close', () => other.destroy());
    wire(client, server);
  });
  await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => proxy.close());
  return proxy.address().port;
}
