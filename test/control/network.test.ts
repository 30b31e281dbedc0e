import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { MAX_TCP_CLIENTS } from '../../src/control/limits.ts';
import { UserError } from '../../src/errors.ts';
import { freePort, runOk, tcpClient, udpSender, until } from '../support/index.ts';
import { oscBundle, oscMessage } from './osc-packets.ts';
import { listen, params, set, startPd } from './support.ts';

const UDP = { fudi: { port: 0, tcp: false } };
const TCP = { fudi: { port: 0, tcp: true } };

describe('listening', () => {
  test('is on loopback, and each line says how to change that', async () => {
    const { lines } = await listen({ ...TCP, oscPort: 0, orcaPort: 0 });
    expect(lines).toEqual(
      ['FUDI: .*TCP', 'OSC: .*UDP', 'ORCA: .*UDP'].map((start) =>
        expect.stringMatching(`^${start} 127.0.0.1:\\d+ .*loopback.*--host`),
      ),
    );
  });

  test.each([false, true])('a busy port names its flag (TCP: %s)', async (tcp) => {
    const { port } = await listen({ fudi: { port: 0, tcp } });
    const second = listen({ fudi: { port, tcp } });
    await expect(second).rejects.toThrow(UserError);
    await expect(second).rejects.toThrow(new RegExp(`port ${port} is already in use.*--port`));
  });

  test('when one protocol fails, the others are closed again', async () => {
    const port = await freePort();
    await expect(listen({ fudi: { port, tcp: false }, oscPort: port })).rejects.toThrow('--osc');
    expect((await listen({ oscPort: port })).port).toBe(port);
  });

  test("an address that is not this machine's names --host", async () => {
    await expect(listen({ ...UDP, host: '203.0.113.1' })).rejects.toThrow(
      '--host 203.0.113.1 is not an address',
    );
  });
});

describe('FUDI', () => {
  test('the end of a datagram ends a message, and OSC is sent elsewhere', async () => {
    const { port, received, warnings } = await listen(UDP);
    const send = udpSender(port);
    for (const datagram of ['a 1; b 2', oscMessage('/c', [3]), '4']) send(datagram);
    expect(await received(3)).toEqual([set('a', 1), set('b', 2), params(4)]);
    expect(warnings).toEqual([expect.stringContaining('--osc')]);
  });

  test("TCP clients don't mix, even in the middle of a character", async () => {
    const { port, received } = await listen(TCP);
    const [first, second] = [await tcpClient(port), await tcpClient(port)];
    const bytes = Buffer.from('a 1; glisten scene é;');
    first.write(bytes.subarray(0, -2));
    await received(1);
    second.write('b 2;');
    await received(2);
    first.write(bytes.subarray(-2));
    expect((await received(3)).at(-1)).toEqual({ type: 'command', command: { name: 'scene', scene: 'é' } });
  });

  test('a burst arrives whole and in order', async () => {
    const { port, received } = await listen(TCP);
    const numbers = Array.from({ length: 20_000 }, (_, index) => index);
    (await tcpClient(port)).write(numbers.map((number) => `n ${number};\n`).join(''));
    expect(await received(numbers.length)).toEqual(numbers.map((number) => set('n', number)));
  });

  test('a client too many is refused, and one that resets frees its place', async () => {
    const { port, events, warnings } = await listen(TCP);
    const clients = await Promise.all(Array.from({ length: MAX_TCP_CLIENTS }, () => tcpClient(port)));
    await once(await tcpClient(port), 'close');
    expect(warnings).toEqual([expect.stringContaining('refused a client')]);
    clients[0]?.resetAndDestroy();
    await until(async () => (await tcpClient(port)).end('a 1;') && events().length > 0);
  });

  test('a web request is turned away, with the commands in its body', async () => {
    const { port, events, warnings } = await listen(TCP);
    const request = fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body: ';glisten blackout 1;' });
    await expect(request).rejects.toThrow();
    expect(events()).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('web request')]);
  });

  test.each(['udp', 'tcp'])("Pd's [netsend] over %s", async (transport) => {
    const { port, received, warnings } = await listen(transport === 'tcp' ? TCP : UDP);
    startPd('test/control/patches/fudi.pd', `${transport} ${port}`);
    expect(await received(5)).toEqual([
      params(0.1, 0.00001, -3),
      set('tint', 1, 0, 0.5),
      set('gain', 1e6),
      { type: 'command', command: { name: 'scene', scene: 'my set', cue: 'bar' } },
      set('done', 1),
    ]);
    expect(warnings).toEqual([expect.stringContaining('"inf" for gain')]);
  });

  test.each(['udp', 'tcp'])('the example patch finds a restarted listener over %s', async (transport) => {
    const first = await listen(transport === 'tcp' ? TCP : UDP);
    const pd = startPd(
      'examples/pd/controls.pd',
      `target ${transport} 127.0.0.1 ${first.port}`,
      'm1 0.25',
      'pulse 1',
    );
    expect((await first.received(1))[0]).toEqual({
      type: 'params',
      values: [expect.closeTo(0.5), 0.25, expect.closeTo(0.5), expect.any(Number)],
    });
    first.close();
    if (transport === 'tcp') await pd.waitForLine(/refused/i);

    const { events } = await listen({ fudi: { port: first.port, tcp: transport === 'tcp' } });
    const envelope = () => events().map((event) => (event.type === 'params' && event.values[3]) || 0);
    await pd.until(() => Math.max(...envelope()) > 0.8 && envelope().includes(0));
    expect(pd.stderr).not.toMatch(/couldn't create|no method|connection failed/);
  });
});

describe('OSC', () => {
  test("liblo's oscsend, with every type that is a number", async () => {
    const { port, received } = await listen({ oscPort: 0 });
    await runOk('oscsend', ['127.0.0.1', `${port}`, '/v', 'ihfdTFS', '-3', '5000000000', '0.5', '0.1', '7']);
    expect(await received(1)).toEqual([set('v', -3, 5e9, 0.5, 0.1, 1, 0, 7)]);
  });

  test("Pd's [oscformat]", async () => {
    const { port, received } = await listen({ oscPort: 0 });
    startPd('test/control/patches/osc.pd', `port ${port}`);
    expect(await received(5)).toEqual([
      params(0.25, 0.5),
      { ...set('osc_1_fader1', 0.75), address: '/1/fader1' },
      { type: 'command', command: { name: 'scene', scene: 2 } },
      set('flash'),
      set('done', 1, 2.5),
    ]);
  });

  test('a bundle is delivered as one, and not before its time', async () => {
    const { port, batches, received } = await listen({ oscPort: 0 });
    const due = Date.now() + 300;
    udpSender(port)(oscBundle(due, oscMessage('/a', [1]), oscMessage('/b', [2])));
    await received(1);
    expect(Date.now()).toBeGreaterThanOrEqual(due);
    expect(batches).toEqual([[set('a', 1), set('b', 2)]]);
  });
});
