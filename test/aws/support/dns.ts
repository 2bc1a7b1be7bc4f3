import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { freePort } from '../../support/network.js';

/** Answers for A records on loopback, as Cloud Map does in a VPC. */
export async function startDns(lookUp: (name: string) => string[]) {
  const socket = createSocket('udp4').on('message', (query, { port, address }) => {
    const labels = [];
    let at = 12;
    for (; query[at] > 0; at += query[at] + 1)
      labels.push(query.toString('ascii', at + 1, at + 1 + query[at]));
    const found = lookUp(labels.join('.').toLowerCase());
    const header = [query[0], query[1], 0x85, 0x80, 0, 1, 0, found.length, 0, 0, 0, 0];
    const records = found.flatMap((ip) => [
      0xc0,
      12,
      0,
      1,
      0,
      1,
      0,
      0,
      0,
      1,
      0,
      4,
      ...ip.split('.').map(Number),
    ]);
    socket.send(Buffer.from([...header, ...query.subarray(12, at + 5), ...records]), port, address);
  });
  socket.bind(await freePort(), '127.0.0.1');
  await once(socket, 'listening');
  return { address: `127.0.0.1:${socket.address().port}`, stop: () => socket.close() };
}
