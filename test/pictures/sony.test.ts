import { expect, test } from 'vitest';
import { freePort, isNear, LOOPBACK, RGB, type Rgb, until } from '../support/index.ts';
import { flat, liveviewPacket, mockSony, open, redAboveBlue, rgbAt } from './rigs.ts';

const packetOf = async (colour: Rgb) => liveviewPacket(await flat(colour).jpeg().toBuffer(), { padding: 3 });

test('pictures come top row first, past frame information, garbage and a damaged JPEG', async () => {
  const jpeg = await redAboveBlue().jpeg().toBuffer();
  const camera = await mockSony(liveviewPacket(jpeg.subarray(0, 100)));
  const { next, warnings } = open({ kind: 'sony', url: camera.url });
  await until(() => camera.clients.size === 1);
  camera.packet = Buffer.concat([
    liveviewPacket(jpeg),
    Buffer.from('garbage'),
    liveviewPacket(jpeg, { type: 2 }),
  ]);
  const picture = await next();
  expect(picture).toMatchObject({ width: 16, height: 32 });
  expect(rgbAt(picture)).toSatisfy((colour) => isNear(colour, RGB.red, 8));
  expect(camera.requests[0]).toBe('/liveview.JPG?!1234!http-get:*:image/jpeg:*!!!!!');
  expect(warnings).toEqual([]);
});

test('of a burst, the last picture is the one that stays', async () => {
  const camera = await mockSony();
  const { source, nextColoured } = open({ kind: 'sony', url: camera.url });
  const [red, green] = [await packetOf(RGB.red), await packetOf(RGB.green)];
  const client = await until(() => [...camera.clients][0]);
  client.write(Buffer.concat([...Array(500).fill(red), green]));
  await nextColoured(RGB.green);
  expect(source.take()).toBeUndefined();
});

test('a link that keeps dropping gives one warning, and is opened again each time', async () => {
  const camera = await mockSony(await packetOf(RGB.red));
  const { source, nextColoured, warnings } = open({ kind: 'sony', url: camera.url });
  for (const colour of [RGB.green, RGB.blue, RGB.red]) {
    await until(() => source.take());
    for (const client of camera.clients) client.destroy();
    camera.packet = await packetOf(colour);
    await nextColoured(colour);
  }
  expect(warnings).toEqual([expect.stringContaining('the link dropped')]);
  source.close();
  await until(() => camera.clients.size === 0);
});

test('a stream that stalls in the middle of a packet is given up for a new one', async () => {
  const camera = await mockSony();
  const { nextColoured, warnings } = open({ kind: 'sony', url: camera.url });
  const packet = await packetOf(RGB.green);
  (await until(() => [...camera.clients][0])).write(packet.subarray(0, 200));
  await until(() => camera.requests.length === 2);
  camera.packet = packet;
  await nextColoured(RGB.green);
  expect(warnings).toEqual([expect.stringContaining('no picture for 3 seconds')]);
});

test('a refusal names its cause, and stops a render', async () => {
  const camera = await mockSony();
  camera.status = 404;
  const seek = (url: string) => open({ kind: 'sony', url }, { live: false }).source.seek(0);
  await expect(seek(camera.url)).rejects.toThrow('HTTP status 404');
  await expect(seek(`http://${LOOPBACK}:${await freePort()}/`)).rejects.toThrow('refused the connection');
  await expect(seek('liveview')).rejects.toThrow('Invalid URL');
});
