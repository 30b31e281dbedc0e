import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { UserError } from '../../src/errors.ts';
import { invitation } from '../../src/panel/invitation.ts';
import { openPanel } from '../../src/panel/server.ts';
import { defer, until } from '../support/index.ts';
import { userUniform } from './support.ts';

/** A panel in front of a show that only notes what it is asked. */
async function startPanel(port = 0) {
  const state = {
    ...{ scenes: [{ name: 'a & b', revision: 1, ready: true }], fade: 0, blackout: false, saving: false },
    ...{ fps: 60, scale: 1, uniforms: [userUniform('speed', [1])], meters: {}, errors: [] },
  };
  const seen = { events: [], asked: 0, previews: 0, lines: [], warnings: [] };
  const show = {
    state: () => ++seen.asked && state,
    send: (event) => seen.events.push(event),
    preview: async () => Buffer.alloc(1 << 20, ++seen.previews),
    thumbnail: async (scene) => Buffer.from(`picture of ${scene}`),
  };
  const say = { info: (line) => seen.lines.push(line), warn: (line) => seen.warnings.push(line) };
  const panel = await openPanel({ port }, show, say);
  defer(() => panel.close());
  const url = new URL(/http:\S+/.exec(seen.lines[0])[0]);
  return { state, seen, url };
}

async function get(url, path, headers = {}, method = 'GET') {
  const options = { host: url.hostname, port: url.port, path, headers, method };
  const [response] = await once(request(options).end(), 'response');
  const body = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, body };
}

async function connect(url, { query = url.search, headers = {} } = {}) {
  const socket = new WebSocket(`ws://${url.host}/live${query}`, { headers });
  defer(() => socket.terminate());
  await once(socket, 'open');
  const send = (message) => socket.send(JSON.stringify(message));
  const ask = async (type) => {
    send({ type });
    return (await once(socket, 'message'))[0];
  };
  return { socket, send, ask };
}

describe('who gets in', () => {
  test('it listens on loopback, with a new token each time', async () => {
    const [first, second] = [await startPanel(), await startPanel()];
    expect(first.url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
    expect(second.url.search).not.toBe(first.url.search);
  });

  test('every address needs the token', async () => {
    const { url } = await startPanel();
    for (const path of ['/?', '/app.js?', '/app.css?', '/thumbnail?scene=a+%26+b&']) {
      expect((await get(url, path + url.search.slice(1))).status).toBe(200);
      for (const query of ['', 'token=', `token=${'0'.repeat(32)}`, `token=${'%C3%A9'.repeat(32)}`]) {
        expect((await get(url, path + query)).status).toBe(403);
      }
    }
    await expect(connect(url, { query: '' })).rejects.toThrow('403');
  });

  test.each([
    { Host: 'other.example' },
    { Host: 'localhost.other.example' },
    { Host: 'other.example@localhost' },
    { Host: '192.0.2.1' },
    { Origin: 'http://other.example' },
    { Origin: 'http://127.0.0.1:1' },
    { Origin: 'null' },
  ])('%o is refused even with the token', async (headers) => {
    const { url } = await startPanel();
    expect((await get(url, `/${url.search}`, headers)).status).toBe(403);
    await expect(connect(url, { headers })).rejects.toThrow('403');
  });

  test('a tunnel to another local port works', async () => {
    const { url } = await startPanel();
    const headers = { Host: 'localhost:9000', Origin: 'http://localhost:9000' };
    expect((await get(url, `/${url.search}`, headers)).status).toBe(200);
  });

  test('no address reaches another file', async () => {
    const { url } = await startPanel();
    for (const path of ['/../package.json?', '/%2e%2e/glisten.js?', '/thumbnail?scene=../x&']) {
      expect((await get(url, path + url.search.slice(1))).status).toBe(404);
    }
    expect((await get(url, `/${url.search}`, {}, 'POST')).status).toBe(405);
  });

  test('the 33rd page is turned away', async () => {
    const { url } = await startPanel();
    await Promise.all(Array.from({ length: 32 }, () => connect(url)));
    await expect(connect(url)).rejects.toThrow('503');
  });

  test('a busy port names the flag that mends it', async () => {
    const { url } = await startPanel();
    const failure = await startPanel(Number(url.port)).catch((error) => error);
    expect(failure).toBeInstanceOf(UserError);
    expect(failure.message).toMatch(/already in use.* --panel-port/);
  });

  test('a QR code is printed where a phone could use it', () => {
    const printed = (address) => invitation({ address, port: 8666, family: 'IPv4' }, 'abc');
    expect(printed('192.0.2.7')).toMatch(/^Panel: http:\/\/192\.0\.2\.7:8666\/\?token=abc\n█{20}/);
    expect(printed('::1')).toMatch(/^Panel: http:\/\/\[::1\]:8666\/\?token=abc\n.*--host[^█]*$/);
  });
});

describe('a connected page', () => {
  test('gets everything once, then only changes', async () => {
    const { url, state } = await startPanel();
    const page = await connect(url);
    expect(JSON.parse(await page.ask('update'))).toMatchObject({ fps: 60, scene: null, values: [[1]] });
    state.uniforms[0].value = [0.25];
    expect(JSON.parse(await page.ask('update'))).toEqual({ values: [[0.25]] });
  });

  test('costs the show nothing until it asks', async () => {
    const { url, seen } = await startPanel();
    const page = await connect(url);
    page.send({ type: 'command', command: { name: 'tap' } });
    await until(() => seen.events.length);
    expect(seen).toMatchObject({ asked: 0, previews: 0 });
  });

  test('sets only uniforms that have a control', async () => {
    const { url, seen } = await startPanel();
    const page = await connect(url);
    page.send({ type: 'set', name: '__proto__', values: [1] });
    page.send({ type: 'set', name: 'speed', values: [2], extra: true });
    await page.ask('update');
    expect(seen.events).toEqual([{ type: 'set', name: 'speed', values: [2] }]);
  });

  test.each([
    ['text that is no JSON', ['{'], 1008],
    ['bytes', [Buffer.from('{"type":"update"}')], 1008],
    ['a command that the page lacks', ['{"type":"command","command":{"name":"sony"}}'], 1008],
    ['a huge message', [' '.repeat(100_000)], 1009],
    ['a flood', Array(50_000).fill('{"type":"update"}'), 1008],
  ])('is closed with one warning after %s, and others go on', async (_, messages, code) => {
    const { url, seen } = await startPanel();
    const [bad, good] = [await connect(url), await connect(url)];
    for (const message of messages) bad.socket.send(message);
    expect((await once(bad.socket, 'close'))[0]).toBe(code);
    expect(JSON.parse(await good.ask('update')).fps).toBe(60);
    expect(seen.events).toEqual([]);
    expect(seen.warnings).toHaveLength(1);
  });

  test('that never reads is dropped, while another gets its previews', async () => {
    const { url, seen } = await startPanel();
    const [stalled, good] = [await connect(url), await connect(url)];
    stalled.socket.pause();
    let received = 0;
    while (stalled.socket.readyState === WebSocket.OPEN && received < 200) {
      stalled.send({ type: 'preview' });
      expect(await good.ask('preview')).toHaveLength(1 << 20);
      received++;
    }
    expect(received).toBeLessThan(200);
    expect(seen.previews).toBeLessThan(received * 1.5);
  });
});
