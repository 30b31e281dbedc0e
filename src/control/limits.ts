/** `m0` to `m98`, as in glslr. */
export const MAX_PARAMS = 99;
export const MAX_NAME_LENGTH = 128;
/** Numbers in one message, and elements in an array. */
export const MAX_VALUES = 1024;
/** Of a MIDI port's name. */
export const MAX_DEVICE_LENGTH = 256;
/** Names remembered while no shader uses them. An array element set by itself counts as one. */
export const MAX_NAMES = 2048;
export const MAX_FUDI_LENGTH = 65536;
export const MAX_TCP_CLIENTS = 64;
export const MAX_BUNDLE_DEPTH = 16;
/** OSC messages that wait for their timetag. */
export const MAX_SCHEDULED = 8192;
export const ORCA_CHANNELS = 36;
export const TIDAL_ORBITS = 16;
export const MAX_TIDAL_PARAMS = 256;
export const MAX_FADE_SECONDS = 3600;
export const MAX_BPM = 999;
