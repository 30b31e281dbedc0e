import { GL } from '../../native/constants.ts';
import { type Gl, outputOf } from '../../native/gl-functions.ts';
import { type ActiveUniform, RENAMED } from '../../protocol/program.ts';

export interface ValueUniform extends ActiveUniform {
  set(values: readonly number[]): void;
}

/** A sampler or an image, or an array of them, on consecutive units. */
export interface UnitUniform {
  name: string;
  kind: 'sampler1D' | 'sampler2D' | 'volume' | 'cube' | 'image' | 'other';
  unit: number;
  length: number;
}

export interface Uniforms {
  values: ValueUniform[];
  units: UnitUniform[];
}

type ValueType = [scalar: ActiveUniform['scalar'], components: number, setter: keyof Gl];

// biome-ignore format: a table
const VALUE_TYPES: Record<number, ValueType> = {
  5126: ['float', 1, 'Uniform1fv'], 35664: ['float', 2, 'Uniform2fv'], 35665: ['float', 3, 'Uniform3fv'], 35666: ['float', 4, 'Uniform4fv'],
  5124: ['int', 1, 'Uniform1iv'], 35667: ['int', 2, 'Uniform2iv'], 35668: ['int', 3, 'Uniform3iv'], 35669: ['int', 4, 'Uniform4iv'],
  5125: ['uint', 1, 'Uniform1uiv'], 36294: ['uint', 2, 'Uniform2uiv'], 36295: ['uint', 3, 'Uniform3uiv'], 36296: ['uint', 4, 'Uniform4uiv'],
  35670: ['bool', 1, 'Uniform1fv'], 35671: ['bool', 2, 'Uniform2fv'], 35672: ['bool', 3, 'Uniform3fv'], 35673: ['bool', 4, 'Uniform4fv'],
  35674: ['float', 4, 'UniformMatrix2fv'], 35675: ['float', 9, 'UniformMatrix3fv'], 35676: ['float', 16, 'UniformMatrix4fv'],
};
const ARRAYS = { float: Float32Array, bool: Float32Array, int: Int32Array, uint: Uint32Array } as const;

const SAMPLER_1D = 0x8b5d;
/** In the order of their numbers, from that one on. */
const SAMPLERS = ['sampler1D', 'sampler2D', 'volume', 'cube'] as const;
const IMAGES = [0x904c, 0x906c] as const;
/** Doubles and matrices that are not square. They keep their initialisers. */
const UNSET = [
  [0x140a, 0x140a],
  [0x8b65, 0x8b6a],
  [0x8f46, 0x8f4e],
  [0x8ffc, 0x8ffe],
] as const;

const within = (type: number, [first, last]: readonly [number, number]): boolean =>
  type >= first && type <= last;

function unitKind(type: number): UnitUniform['kind'] {
  return SAMPLERS[type - SAMPLER_1D] ?? (within(type, IMAGES) ? 'image' : 'other');
}

function valueUniform(gl: Gl, program: number, name: string, length: number, type: ValueType): ValueUniform {
  const [scalar, components, setter] = type;
  const location = gl.GetUniformLocation(program, name);
  const element = new Float32Array(components);
  const initial: number[] = [];
  for (let index = 0; index < length; index++) {
    gl.GetUniformfv(program, index ? gl.GetUniformLocation(program, `${name}[${index}]`) : location, element);
    initial.push(...element);
  }
  const data = new ARRAYS[scalar](initial.length);
  const isMatrix = setter.startsWith('UniformMatrix');
  const set = (values: readonly number[]): void => {
    for (let index = 0; index < data.length; index++) data[index] = values[index] ?? initial[index] ?? 0;
    if (isMatrix) gl[setter](location, length, false, data);
    else gl[setter](location, length, data);
  };
  return { name: name.replaceAll(RENAMED, ''), scalar, components, length, initial, set };
}

/** Asks a linked program what it uses, and gives each of its samplers and images a unit. */
export function reflect(gl: Gl, program: number): Uniforms {
  const uniforms: Uniforms = { values: [], units: [] };
  const text = Buffer.alloc(1024);
  const [written, size, type] = [new Int32Array(1), new Int32Array(1), new Int32Array(1)];
  const nextUnit = { texture: 0, image: 0 };
  const count = outputOf((out) => gl.GetProgramiv(program, GL.ACTIVE_UNIFORMS, out));
  gl.UseProgram(program);
  for (let index = 0; index < count; index++) {
    gl.GetActiveUniform(program, index, text.length, written, size, type, text);
    const name = text.toString('latin1', 0, written[0]).replace(/\[0\]$/, '');
    const [length = 1, code = 0] = [size[0], type[0]];
    const location = gl.GetUniformLocation(program, name);
    // Members of uniform blocks have no location.
    if (location < 0 || UNSET.some((range) => within(code, range))) continue;
    const valueType = VALUE_TYPES[code];
    if (valueType) {
      uniforms.values.push(valueUniform(gl, program, name, length, valueType));
      continue;
    }
    const kind = unitKind(code);
    const pool = kind === 'image' ? 'image' : 'texture';
    const unit = nextUnit[pool];
    nextUnit[pool] += length;
    const units = Int32Array.from({ length }, (_, element) => unit + element);
    gl.Uniform1iv(location, length, units);
    uniforms.units.push({ name: name.replaceAll(RENAMED, ''), kind, unit, length });
  }
  return uniforms;
}
