import { koffi } from './library.ts';

const WAVE_MAPPER = 0xffff_ffff;
const GET_PREFERRED_DEVICE = 0x2015;
/** A WAVEINCAPSW: eight bytes, a name of 32 characters, and eight more. */
const CAPS_BYTES = 80;

/** The name of Windows' default microphone, cut to 31 characters. DirectShow does not tell which that is. */
export function defaultInputName(): string | undefined {
  const winmm = koffi.load('winmm.dll');
  // This also makes it list them, and until then it prefers none.
  if (winmm.func('uint __stdcall waveInGetNumDevs()')() === 0) return undefined;
  const message = winmm.func('uint __stdcall waveInMessage(uintptr_t, uint, void *, void *)');
  const describe = winmm.func('uint __stdcall waveInGetDevCapsW(uintptr_t, void *, uint)');
  const [device, status, caps] = [new Uint32Array(1), new Uint32Array(1), Buffer.alloc(CAPS_BYTES)];
  // Where that fails it stays 0, which Windows gives to the default.
  message(WAVE_MAPPER, GET_PREFERRED_DEVICE, device, status);
  if (describe(device[0], caps, CAPS_BYTES) !== 0) return undefined;
  return caps.toString('utf16le', 8, 72).split('\0')[0];
}
