// Stands in for the native half of @julusian/midi, since a test machine has no MIDI devices.
// Each file in the folder FAKE_MIDI_DIR is a port, and each line added to it a message, as a JSON array.
// What is sent to a port is added to the file of its name in FAKE_MIDI_OUT, which may be the same folder.
const { appendFileSync, readdirSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');

const folder = process.env.FAKE_MIDI_DIR;
const CLOCK = 0xf8;

class Input {
  // As in RtMidi, the clock is filtered out until it is asked for.
  ignoresClock = true;

  constructor(deliver) {
    if (!folder) {
      console.error('ALSA lib seq_hw.c: open /dev/snd/seq failed: No such file or directory');
      throw new Error('Failed to initialise RtMidi');
    }
    this.deliver = deliver;
  }

  getPortCount() {
    return readdirSync(folder).length;
  }

  getPortName(index) {
    return readdirSync(folder).sort()[index] ?? '';
  }

  ignoreTypes(_sysex, clock) {
    this.ignoresClock = clock;
  }

  openPort(index) {
    const path = join(folder, this.getPortName(index));
    let done = readMessages(path).length;
    this.timer = setInterval(() => {
      for (const bytes of readMessages(path).slice(done)) {
        done += 1;
        if (bytes[0] !== CLOCK || !this.ignoresClock) this.deliver(0, Buffer.from(bytes));
      }
    }, 2);
  }

  destroy() {
    clearInterval(this.timer);
  }
}

class Output extends Input {
  openPort(index) {
    this.path = join(process.env.FAKE_MIDI_OUT, this.getPortName(index));
  }

  sendMessage(bytes) {
    appendFileSync(this.path, `${JSON.stringify([...bytes])}\n`);
  }
}

function readMessages(path) {
  try {
    return readFileSync(path, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  } catch (error) {
    if (error.code === 'ENOENT') return [];
    throw error;
  }
}

const native = join(dirname(require.resolve('@julusian/midi')), 'native.js');
const replacement = { getNativeBinding: () => ({ Input, Output }), verifyLibraryLoaded: () => {} };
require.cache[native] = { id: native, filename: native, loaded: true, exports: replacement };
