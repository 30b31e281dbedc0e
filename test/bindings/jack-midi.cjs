// Stands in for the native half of @julusian/midi, which is built for ALSA alone, with the system's RtMidi on JACK.
const { dirname, join } = require('node:path');

const JACK = 3;
let library;

function call(name, result, types, ...args) {
  library ??= require('koffi').load('librtmidi.so.6');
  call[name] ??= library.func(`rtmidi_${name}`, result, types);
  return call[name](...args);
}

class Port {
  getPortCount() {
    return call('get_port_count', 'uint', ['void *'], this.handle);
  }

  getPortName(index) {
    const name = Buffer.alloc(512);
    call(
      'get_port_name',
      'int',
      ['void *', 'uint', 'void *', 'void *'],
      this.handle,
      index,
      name,
      Int32Array.of(512),
    );
    return name.toString('utf8', 0, name.indexOf(0));
  }

  open(index, name) {
    call('open_port', 'void', ['void *', 'uint', 'str'], this.handle, index, name);
  }
}

class Input extends Port {
  handle = call('in_create', 'void *', ['int', 'str', 'uint'], JACK, 'RtMidi Input Client', 1024);

  constructor(deliver) {
    super();
    this.deliver = deliver;
  }

  ignoreTypes(...kinds) {
    call('in_ignore_types', 'void', ['void *', 'bool', 'bool', 'bool'], this.handle, ...kinds);
  }

  openPort(index) {
    this.open(index, 'RtMidi Input');
    const read = () => {
      const [bytes, size] = [Buffer.alloc(16), BigUint64Array.of(16n)];
      call('in_get_message', 'double', ['void *', 'void *', 'void *'], this.handle, bytes, size);
      return size[0] > 0n && bytes.subarray(0, Number(size[0]));
    };
    this.timer = setInterval(() => {
      for (let bytes = read(); bytes; bytes = read()) this.deliver(0, bytes);
    }, 5);
  }

  destroy() {
    clearInterval(this.timer);
    call('in_free', 'void', ['void *'], this.handle);
  }
}

class Output extends Port {
  handle = call('out_create', 'void *', ['int', 'str'], JACK, 'RtMidi Output Client');

  openPort(index) {
    this.open(index, 'RtMidi Output');
  }

  sendMessage(bytes) {
    call('out_send_message', 'int', ['void *', 'void *', 'int'], this.handle, bytes, bytes.length);
  }

  destroy() {
    call('out_free', 'void', ['void *'], this.handle);
  }
}

const native = join(dirname(require.resolve('@julusian/midi')), 'native.js');
const replacement = { getNativeBinding: () => ({ Input, Output }), verifyLibraryLoaded: () => {} };
require.cache[native] = { id: native, filename: native, loaded: true, exports: replacement };
