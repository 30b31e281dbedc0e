// Glisten's Link node as a program, for the rig. It reads `BPM [BEAT]` lines, and prints each change as JSON.
import { readlinkSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { openLink } from '../../src/control/link/link.ts';
import { openNetwork } from '../../src/control/link/network.ts';

const { outside, ppm = 0, loss = 0 } = JSON.parse(process.argv[2]);
if (!outside || readlinkSync('/proc/self/ns/net') === outside) throw new Error('start this through the rig');

const seconds = () => Number(process.hrtime.bigint()) / 1e9;
const rate = 1 + ppm / 1e6;
const link = openLink(
  {
    now: () => seconds() * rate,
    onChange: (state) => console.log(JSON.stringify({ ...state, at: seconds() })),
    warn: console.error,
  },
  (receive, warn) => openNetwork((...packet) => Math.random() >= loss && receive(...packet), warn),
);
createInterface({ input: process.stdin }).on('line', (line) => {
  const [bpm, beat] = line.split(' ').map(Number);
  link.setTempo(bpm, beat);
});
process.on('SIGTERM', () => link.close().then(() => process.exit()));
console.error('open');
