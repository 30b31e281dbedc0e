// Loaded into a renderer, it notes each GL call on its way to the real driver. It can also give the driver
// a habit that Mesa's software one lacks: compiling at a program's first draw.
const { appendFileSync } = require('node:fs');

const { log, firstDrawMs } = JSON.parse(process.env.GL_SPY);
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const names = new Map();
const slow = { shaders: new Set(), programs: new Set(), current: 0 };
let calls = [];

function note(name, args) {
  // A fence that is only asked about, and a read into a buffer object, wait for nothing.
  const waits = (name === 'ClientWaitSync' && args[2] > 0) || (name === 'ReadPixels' && args[6] !== null);
  calls.push(waits ? `${name}:waiting` : name);
  if (name === 'ReadPixels') calls.push(`format:${args[4].toString(16)}`);
  if (name === 'ShaderSource' && args[2][0].includes('slowly')) slow.shaders.add(args[0]);
  if (name === 'AttachShader' && slow.shaders.delete(args[1])) slow.programs.add(args[0]);
  if (name === 'UseProgram') slow.current = args[0];
  if (name === 'DrawArrays' && slow.programs.delete(slow.current)) sleep(firstDrawMs);
}

function wrapLibraryCall(name, call) {
  return (...args) => {
    const result = call(...args);
    if (name.endsWith('GetProcAddress')) names.set(result, args[0].slice(2));
    if (name === 'glfwSwapBuffers') {
      appendFileSync(log, `${calls.join(' ')}\n`);
      calls = [];
    }
    return result;
  };
}

if (require('node:worker_threads').isMainThread && process.argv[1].endsWith('renderer.js')) {
  const koffi = require('koffi');
  const { load, decode } = koffi;
  koffi.load = (file) => {
    const library = load(file);
    if (file === null) return library;
    return { func: (name, ...types) => wrapLibraryCall(name, library.func(name, ...types)) };
  };
  koffi.decode = Object.assign((address, ...rest) => {
    const [name, decoded] = [names.get(address), decode(address, ...rest)];
    if (!name) return decoded;
    return (...args) => {
      note(name, args);
      return decoded(...args);
    };
  }, decode);
}
