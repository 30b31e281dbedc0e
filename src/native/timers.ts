import { koffi } from './library.ts';

const THIS_PROCESS = -1;
const POWER_THROTTLING = 4;
/** Version 1; of execution speed and timer resolution; neither is to be throttled. */
const NEVER_THROTTLE = Uint32Array.of(1, 0x5, 0);

/** Makes this process's timers tick each millisecond. Windows gives 15.6 ms unless it is asked. */
export function useFineTimers(): void {
  koffi.load('winmm.dll').func('uint __stdcall timeBeginPeriod(uint)')(1);
  // Windows 11 ignores that for a process with no window in view.
  const setInformation = koffi
    .load('kernel32.dll')
    .func('int __stdcall SetProcessInformation(intptr_t, int, void *, uint)');
  setInformation(THIS_PROCESS, POWER_THROTTLING, NEVER_THROTTLE, NEVER_THROTTLE.byteLength);
}
